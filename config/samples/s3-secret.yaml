# A catalog and a map in S3, with keys from a Secret. Put in your own URLs, and create the Secret:
#
#   kubectl create secret generic map-store \
#     --from-literal=AWS_ACCESS_KEY_ID=... --from-literal=AWS_SECRET_ACCESS_KEY=...
#
# For another S3 store, such as MinIO, add &endpoint=https://HOST:PORT to both URLs.
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata:
  name: nearby
spec:
  model: LogNormal
  catalog:
    url: s3://YOUR-BUCKET/stars/part-1.csv?region=eu-west-1
    distanceUnit: pc
  test:
    require: {maxWorsening: 0.1, maxStarLoss: 0.2}
  storage:
    url: s3://YOUR-BUCKET/maps/nearby?region=eu-west-1
  pods:
    envFrom:
      - secretRef: {name: map-store}
