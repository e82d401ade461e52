# No stored keys: trainers take the cloud identity of a service account. Put in your own role and URLs.
#
#          the account's annotation             URLs        also
#   EKS    eks.amazonaws.com/role-arn           s3://
#   GKE    iam.gke.io/gcp-service-account       gs://
#   AKS    azure.workload.identity/client-id    azblob://   pods.labels: {azure.workload.identity/use: "true"}
#                                                           and AZURE_STORAGE_ACCOUNT in pods.env
apiVersion: v1
kind: ServiceAccount
metadata:
  name: dust-trainer
  annotations:
    eks.amazonaws.com/role-arn: arn:aws:iam::YOUR-ACCOUNT:role/dust-trainer
---
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata:
  name: keyless
spec:
  model: LogNormal
  catalog:
    url: s3://YOUR-BUCKET/stars/part-1.csv?region=eu-west-1
    distanceUnit: pc
  test:
    require: {maxWorsening: 0.1, maxStarLoss: 0.2}
  storage:
    url: s3://YOUR-BUCKET/maps/keyless?region=eu-west-1
  pods:
    serviceAccountName: dust-trainer
