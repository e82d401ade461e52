# A first try that needs no catalog and no bucket: 100,000 simulated stars, and a claim for the map.
#
#   in a cluster:  kubectl apply -f galaxy.yaml
#   on a laptop:   dustmap fit -f galaxy.yaml --out maps
apiVersion: v1
kind: PersistentVolumeClaim
metadata:
  name: dust-maps
spec:
  accessModes: [ReadWriteOnce]
  resources:
    requests:
      storage: 1Gi
---
apiVersion: astro.dustmap.dev/v1alpha1
kind: DustMap
metadata:
  name: galaxy
spec:
  model: LogNormal
  catalog:
    simulated: {field: Galaxy, stars: 100000, seed: 1}
  storage:
    url: file:///maps/galaxy
  pods:
    claims:
      - {claimName: dust-maps, mountPath: /maps}
