# A catalog and a map in Google Cloud Storage, with a key file from a Secret. Put in your own URLs, and
# create the Secret:
#
#   kubectl create secret generic gcs-key --from-file=key.json
#
# A private certificate authority is mounted alike, with configMaps, and named in SSL_CERT_FILE.
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata:
  name: keyed
spec:
  model: LogNormal
  catalog:
    url: gs://YOUR-BUCKET/stars/part-1.csv
    distanceUnit: pc
  test:
    require: {maxWorsening: 0.1, maxStarLoss: 0.2}
  storage:
    url: gs://YOUR-BUCKET/maps/keyed
  pods:
    secrets:
      - {name: gcs-key, mountPath: /keys}
    env:
      - {name: GOOGLE_APPLICATION_CREDENTIALS, value: /keys/key.json}
