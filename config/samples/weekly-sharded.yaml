# A growing catalog of many files, read by four pods and refitted every Monday. A refit that scores
# badly is not published, and two servers answer for the map that is, at http://weekly.NAMESPACE.svc.
# Put in your own URLs; the Secret is that of s3-secret.yaml.
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata:
  name: weekly
spec:
  model: LogNormal
  catalog:
    url: s3://YOUR-BUCKET/stars/part-*.csv?region=eu-west-1
    distanceUnit: pc
  # With a fixed box, a refit starts from the published map as it is.
  grid:
    min: [-250, -250, -50]
    max: [250, 250, 50]
  test:
    # Against the published map: at most a tenth worse, and at most a fifth fewer stars.
    require: {maxWorsening: 0.1, maxStarLoss: 0.2, minStars: 1000, maxChi2: 2}
  schedule: {cron: "0 3 * * 1", timeZone: UTC}
  timeout: 12h
  shards: 4
  serve: {replicas: 2}
  storage:
    url: s3://YOUR-BUCKET/maps/weekly?region=eu-west-1
    keep: 8
  pods:
    envFrom:
      - secretRef: {name: map-store}
    resources:
      requests: {cpu: 1, memory: 4Gi}
      limits: {memory: 4Gi}
