# The Gaussian model, on the main test of Miller et al.: a million simulated stars in smooth dust.
#
#   in a cluster:  kubectl apply -f clouds.yaml
#   on a laptop:   dustmap fit -f clouds.yaml --out maps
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
  name: clouds
spec:
  catalog:
    simulated: {field: Clouds, stars: 1000000, noise: 0.005, seed: 1}
  grid:
    min: [-250, -250, -50]
    max: [250, 250, 50]
    points: [16, 16, 4]
  storage:
    url: file:///maps/clouds
  pods:
    claims:
      - {claimName: dust-maps, mountPath: /maps}
