image:
  repository: science/dustmap
  tag: "1.10"
  digest: sha256:0000000000000000000000000000000000000000000000000000000000000000
  pullPolicy: Always
imagePullSecrets: [{name: pull}]
watchNamespaces: [values]
replicas: 2
logLevel: debug
resources: {limits: {memory: 1Gi}}
podLabels: {team: "true", app.kubernetes.io/name: ignored}
podAnnotations: {note: "a: b"}
nodeSelector: {pool: system}
tolerations: [{key: spot, operator: Exists}]
affinity:
  podAntiAffinity:
    requiredDuringSchedulingIgnoredDuringExecution: [{topologyKey: zone, labelSelector: {matchLabels: {a: b}}}]
priorityClassName: high
commonLabels: {owner: sky}
extraArgs: ["--retry-delay=10s"]
extraEnv: [{name: GOGC, value: "50"}]
trainers: {assignedIDs: true}
topologySpreadConstraints: [{topologyKey: rack, maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}]
podSecurityContext: {runAsUser: 1000620000}
securityContext: {readOnlyRootFilesystem: false}
podDisruptionBudget: {enabled: true, minAvailable: 50%}
serviceAccount: {name: runner, annotations: {role: "a: b"}}
crds: {install: false}
rbac: {userRoles: false}
metrics:
  readers: [{namespace: monitoring, name: prometheus}]
  certificateSecret: tls
serviceMonitor: {enabled: true, labels: {release: a}, interval: 1m}
alerts: {enabled: true, labels: {release: b}, staleAfter: 3d, heldUpAfter: 2h, suspendedAfter: 2w, catalogQuietDays: 90}
networkPolicy:
  enabled: true
  metricsFrom: [{podSelector: {matchLabels: {app: prometheus}}}]
  apiServerTo: [{ipBlock: {cidr: 192.0.2.0/24}}]
  apiServerPorts: [8444]
