# The image of the operator, which trainers run too. None is published: push your own with
# `make image IMAGE=REGISTRY/dustmap:TAG`.
image:
  # Its name, without a tag.
  repository: dustmap
  # Its tag. Empty means the chart's appVersion.
  tag: ""
  # A digest (sha256:...) that pins it.
  digest: ""
  # Always, IfNotPresent or Never.
  pullPolicy: IfNotPresent

# Replaces "dustmap" in names, and in the label app.kubernetes.io/name.
nameOverride: ""
# The name of the Deployment, and the start of the other names.
fullnameOverride: ""
# More labels for every object.
commonLabels: {}

# Pull secrets, as [{name: NAME}]. Trainers use the same names, so create the Secrets in each
# namespace that has DustMaps too.
imagePullSecrets: []

# Namespaces to serve, which must exist; the operator gets a Role in each. Empty means all, with a
# ClusterRole.
watchNamespaces: []

# Copies of the operator. They elect a leader, and the others stand by.
replicas: 1

# debug, info or error.
logLevel: info

# More arguments for the operator, such as [--retry-delay=10s].
extraArgs: []
# More variables for it, as in a container's `env`.
extraEnv: []

trainers:
  # Leave their user and group to the cluster, as OpenShift demands. Otherwise their fsGroup is 65532.
  assignedIDs: false

# The operator's resources. Those of trainers are set in each DustMap.
resources:
  requests:
    cpu: 10m
    memory: 64Mi
  limits:
    memory: 256Mi

# More labels for the operator's pods.
podLabels: {}
# Their annotations.
podAnnotations: {}
# Labels that their nodes must have.
nodeSelector: {}
# Taints that they tolerate.
tolerations: []
# Their affinity.
affinity: {}
# Their priority class.
priorityClassName: ""
# How they spread. A constraint without a labelSelector counts the operator's pods.
topologySpreadConstraints: []
# Fields of their security context, and of their container's. These replace the chart's own of the same
# name, which pass the restricted Pod Security level and fix no user or group.
podSecurityContext: {}
securityContext: {}

podDisruptionBudget:
  # Limit how many of them a drain may evict at once.
  enabled: false
  # Set one of these, to a number or a percentage. With neither, one may be unavailable.
  minAvailable: ""
  maxUnavailable: ""

serviceAccount:
  # Create the operator's service account. Otherwise the one named must exist.
  create: true
  # Its name. Empty means that of the Deployment.
  name: ""
  # Its annotations.
  annotations: {}

crds:
  # Install the CRD and upgrade it with the release. Uninstalling always keeps it. Turn this off in
  # every release but one.
  install: true

rbac:
  # Create roles and bindings. Otherwise grant the rules of config/rbac yourself.
  create: true
  # Add DustMaps to the built-in view, edit and admin roles. Whoever may create a DustMap can run a
  # trainer with the Secrets of its namespace.
  userRoles: true

metrics:
  # Serve metrics on port 8443, behind a Service.
  enabled: true
  # Serve them over HTTPS, and only to readers. This needs a ClusterRole, to review tokens.
  secure: true
  # Service accounts that may read them, as [{namespace: NAMESPACE, name: NAME}].
  readers: []
  # A Secret with tls.crt, tls.key and ca.crt for the Service's name. Empty means a self-signed
  # certificate, which the ServiceMonitor does not verify.
  certificateSecret: ""

serviceMonitor:
  # Have the Prometheus Operator scrape the metrics. List its Prometheus in metrics.readers.
  enabled: false
  # Labels by which that Prometheus selects ServiceMonitors.
  labels: {}
  # The time between scrapes.
  interval: 30s

alerts:
  # Create a PrometheusRule with the alerts.
  enabled: false
  # Labels by which Prometheus selects rules.
  labels: {}
  # How long a refit may be due without success before DustMapStale fires.
  staleAfter: 24h
  # How long a first fit may be held up before DustMapFirstFitHeldUp fires.
  heldUpAfter: 1h
  # How long a DustMap may be suspended before DustMapSuspended fires.
  suspendedAfter: 7d
  # For how many days a scheduled DustMap's catalog may stay the same before DustMapCatalogQuiet fires.
  catalogQuietDays: 30

networkPolicy:
  # Let the operator reach only DNS, the API server and trainers, and be reached only for metrics.
  enabled: false
  # Peers that may reach the metrics, as in a NetworkPolicy's `from`. Empty means any.
  metricsFrom: []
  # Peers that are the API server, as in a NetworkPolicy's `to`. Empty means any.
  apiServerTo: []
  # The API server's ports.
  apiServerPorts: [443, 6443]
