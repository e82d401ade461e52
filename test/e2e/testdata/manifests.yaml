# Each row's fields replace those of a small valid spec. A row without `refused` must be accepted by
# both the API server and the command, with the same defaults. A row with it must be refused by both,
# and both messages must hold that text.

- spec: {}
- {spec: {kernal: {}}, refused: kernal}

# model
- spec: {model: Gaussian, kernel: {type: Auto}}
- spec: {model: LogNormal, catalog: {url: a.csv}, grid: {resolution: 0.5, min: [-1, -1, -1]}, training: {seed: 3}}
- spec: {model: LogNormal, catalog: {simulated: {field: Galaxy, stars: 1, fieldSeed: 2}}, grid: {}}
- {spec: {model: Poisson}, refused: spec.model}
- {spec: {kernel: {type: Cascade}}, refused: spec.kernel.type}
- {spec: {grid: {resolution: 1}}, refused: model Gaussian has no use for grid.resolution}
- {spec: {model: LogNormal, catalog: {url: a.csv}, grid: {resolution: 0}}, refused: resolution above 0}
- {spec: {model: LogNormal, catalog: {url: a.csv}, grid: {max: [1, 1]}}, refused: needs three dimensions}
- {spec: {model: LogNormal, catalog: {simulated: {field: Paper2D, stars: 1}}}, refused: needs three dimensions}
- {spec: {model: LogNormal, catalog: {url: a.csv, columns: {density: rho, densityError: e}}}, refused: no use for catalog.columns.density}
- {spec: {catalog: {simulated: {field: Clouds, stars: 1, fieldSeed: 2}}}, refused: only the field Galaxy}
- {spec: {model: LogNormal, kernel: {type: Matern32}}, refused: no use for kernel.type}
- {spec: {model: LogNormal, kernel: {lengthScale: 5}}, refused: no use for kernel.lengthScale}
- {spec: {model: LogNormal, kernel: {variance: 1}}, refused: no use for kernel.variance}
- {spec: {model: LogNormal, kernel: {stretch: [1, 1, 2]}}, refused: no use for kernel.stretch}
- {spec: {model: LogNormal, kernel: {learn: false}}, refused: no use for kernel.learn}
- {spec: {model: LogNormal, kernel: {mean: Zero}}, refused: no use for kernel.mean}
- {spec: {model: LogNormal, grid: {points: [4, 4, 4]}}, refused: no use for grid.points}
- {spec: {model: LogNormal, training: {solver: Direct}}, refused: no use for training.solver}
- {spec: {model: LogNormal, training: {samples: 14}}, refused: no use for training.samples}
- {spec: {model: LogNormal, training: {epochs: 1}}, refused: no use for training.epochs}
- {spec: {model: LogNormal, training: {batchSize: 1}}, refused: no use for training.batchSize}
- {spec: {model: LogNormal, training: {stepSize: 0.1}}, refused: no use for training.stepSize}
- {spec: {model: LogNormal, training: {kernelStepSize: 0.1}}, refused: no use for training.kernelStepSize}
- {spec: {model: LogNormal, training: {decay: 0.5}}, refused: no use for training.decay}
- {spec: {model: LogNormal, training: {raySamples: 5}}, refused: no use for training.raySamples}
- {spec: {model: LogNormal, training: {parameterization: Standard}}, refused: no use for training.parameterization}

# catalog
- spec: {catalog: {url: "s3://surveys/part-*.csv", band: V, distanceUnit: kpc, format: CSV}}
- spec: {catalog: {url: a.csv, cuts: [{column: ruwe, max: 1.4}], columns: {l: GLON, b: GLAT, distance: d}}}
- spec: {catalog: {simulated: {field: Clouds, stars: 1000000, noise: 0.005, seed: 1}}}
- {spec: {catalog: {}}, refused: set either url}
- {spec: {catalog: {url: a.csv, simulated: {field: Clouds, stars: 1}}}, refused: and not both}
- {spec: {catalog: {url: a.csv, format: Excel}}, refused: spec.catalog.format}
- {spec: {catalog: {url: a.csv, distanceUnit: ly}}, refused: spec.catalog.distanceUnit}
- {spec: {catalog: {url: a.csv, cuts: [{column: ruwe}]}}, refused: "give min, max or both"}
- {spec: {catalog: {url: a.csv, cuts: [{column: ruwe, min: 2, max: 1.5}]}}, refused: not above max}
- spec: {catalog: {url: a.fits, table: 2, frame: B1950, units: {ra: hourangle}, parallaxZeroPoint: -0.017}}
- spec: {catalog: {url: a.fits, table: STARS, columns: {reddening: E(B-V), reddeningError: e}, reddeningFactor: 3}}
- spec: {catalog: {url: a.csv, cuts: [{column: e_Av, above: 0, below: 1}, {column: flag, equals: [A, ""], notEquals: ["<"]}]}}
- {spec: {catalog: {url: a.fits, table: 0}}, refused: its number from 1}
- {spec: {catalog: {url: a.csv, units: {radius: pc}}}, refused: name roles as in columns}
- {spec: {catalog: {url: a.csv, reddeningFactor: 0}}, refused: factor above 0}
- {spec: {catalog: {url: a.csv, columns: {reddening: e, extinctionError: s}}}, refused: either an extinction or a reddening}
- {spec: {catalog: {url: a.csv, cuts: [{column: ruwe, above: 1, below: 1}]}}, refused: less than below}
- {spec: {catalog: {url: a.csv, cuts: [{column: flag, equals: []}]}}, refused: equals}
- {spec: {catalog: {simulated: {field: Fog, stars: 1}}}, refused: spec.catalog.simulated.field}
- {spec: {catalog: {simulated: {field: Clouds, stars: 0}}}, refused: spec.catalog.simulated.stars}
- {spec: {catalog: {simulated: {field: Clouds, stars: 1, noise: 0}}}, refused: noise above 0}
- {spec: {catalog: {simulated: {field: Clouds, stars: 1, seed: 1.0e+19}}}, refused: seed}

# kernel
- spec: {kernel: {}}
- spec: {kernel: {learn: false, lengthScale: 40, variance: 1.0e-9, mean: Zero}}
- {spec: {kernel: {learn: false, lengthScale: 40}}, refused: set both lengthScale and variance}
- {spec: {kernel: {lengthScale: 0}}, refused: lengthScale above 0}
- {spec: {kernel: {variance: -1.5}}, refused: variance above 0}
- {spec: {kernel: {lengthScale: "40"}}, refused: lengthScale}
- {spec: {kernel: {type: Linear}}, refused: spec.kernel.type}
- spec: {kernel: {type: Auto, stretch: [1, 1, 0.5]}}
- {spec: {kernel: {stretch: [1, 0]}}, refused: larger than 0}
- {spec: {kernel: {stretch: [1]}}, refused: spec.kernel.stretch}

# noise
- spec: {noise: {likelihood: StudentT, degreesOfFreedom: 2.5, scatter: 0, distanceErrors: false}}
- {spec: {noise: {likelihood: Cauchy}}, refused: spec.noise.likelihood}
- {spec: {noise: {degreesOfFreedom: 0.5}}, refused: spec.noise.degreesOfFreedom}
- {spec: {noise: {scatter: -0.1}}, refused: 0 mag or more}

# grid
- spec: {grid: {min: [-250, -250.5, 0], max: [250, 0, 50], points: [16, 16, 4]}}
- {spec: {grid: {min: [1, -1], max: [2, 1]}}, refused: must contain the Sun}
- {spec: {grid: {min: [0, -1], max: [0, 1]}}, refused: make max larger than min}
- {spec: {grid: {min: [-1, -1], max: [1, 1, 1]}}, refused: the same number of values}
- {spec: {grid: {min: [-1, -1], points: [4, 4, 4]}}, refused: as many values}
- {spec: {grid: {points: [1, 4]}}, refused: from 2 to 4096}
- {spec: {grid: {points: [4]}}, refused: spec.grid.points}

# training and test
- spec: {training: {solver: Direct}, test: {stars: 0}}
- {spec: {training: {solver: Magic}}, refused: spec.training.solver}
- spec: {training: {solver: Stochastic, epochs: 1, batchSize: 1, stepSize: 1, kernelStepSize: 0.01, decay: 1, raySamples: 20, parameterization: Standard}}
- spec: {training: {solver: Iterative, samples: 14, seed: -3}}
- {spec: {training: {epochs: 0}}, refused: spec.training.epochs}
- {spec: {training: {stepSize: 1.5}}, refused: at most 1}
- {spec: {training: {decay: 0}}, refused: above 0}
- {spec: {training: {parameterization: Natural}}, refused: spec.training.parameterization}
- {spec: {training: {samples: 0}}, refused: spec.training.samples}
- spec: {test: {require: {maxRMSE: 0.1, maxChi2: 2}}, storage: {url: maps, keep: 1}}
- {spec: {test: {stars: -1}}, refused: spec.test.stars}
- {spec: {test: {stars: 0, require: {maxChi2: 2}}}, refused: require needs test stars}
- {spec: {test: {require: {maxRMSE: 0}}}, refused: maxRMSE above 0}
- spec: {test: {require: {maxWorsening: 0, maxStarLoss: 1, minStars: 1000}}, pin: map-3-7f2c, storage: {url: maps, takeOverFrom: astro/old.1}}
- spec: {test: {stars: 0, require: {maxStarLoss: 0.2}}}
- {spec: {test: {stars: 0, require: {maxWorsening: 0.1}}}, refused: require needs test stars}
- {spec: {test: {require: {maxWorsening: -0.1}}}, refused: 0 or more}
- {spec: {test: {require: {maxStarLoss: 20}}}, refused: spec.test.require.maxStarLoss}
- {spec: {test: {require: {minStars: 0}}}, refused: spec.test.require.minStars}
- {spec: {pin: "s3://maps/runs/a"}, refused: the name of a run}
- {spec: {storage: {url: maps, takeOverFrom: a/b/c}}, refused: name a DustMap}
- {spec: {storage: {url: maps, keep: 0}}, refused: spec.storage.keep}
- {spec: {storage: {url: "s4://maps/a"}}, refused: "file, s3, gs or azblob URL"}
- {spec: {catalog: {url: "s4://stars/a"}}, refused: spec.catalog.url}
- {spec: {storage: {url: "file:///var/tmp/maps"}}, refused: goes with the pod}

# schedule and shards
- spec: {schedule: {cron: "0 3 * * 1"}, suspend: true, shards: 1000}
- spec: {schedule: {cron: "@daily", timeZone: Europe/Paris}}
- {spec: {schedule: {}}, refused: spec.schedule.cron}
- spec: {schedule: {cron: "*/15 0-23/2,05 1,31 Jan-dec MON-fri", timeZone: Etc/GMT+5}}
- spec: {schedule: {cron: " 59 23 ? 12 6 "}}
- {spec: {schedule: {cron: every monday}}, refused: such as 0 3 * * 1}
- {spec: {schedule: {cron: "60 3 * * 1"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "0 24 * * 1"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "0 3 0 * 1"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "0 3 * 13 1"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "0 3 * * 7"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "0 0 3 * * 1"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "@every 1h"}}, refused: spec.schedule.cron}
- {spec: {schedule: {cron: "@daily", timeZone: Europe/Pariss}}, refused: give an IANA name}
- {spec: {schedule: {cron: "@daily", timeZone: Local}}, refused: give an IANA name}
- {spec: {schedule: {cron: "@daily", timeZone: "+01:00"}}, refused: give an IANA name}
- spec: {timeout: 1h30m}
- {spec: {timeout: 0s}, refused: such as 90m or 12h}
- {spec: {timeout: 2d}, refused: such as 90m or 12h}
- {spec: {timeout: 12}, refused: spec.timeout}
- {spec: {shards: 0}, refused: spec.shards}
- {spec: {shards: 1001}, refused: spec.shards}

# pods
- spec:
    pods:
      resources: {requests: {cpu: 2, memory: 1Gi}, limits: {nvidia.com/gpu: 1}}
      nodeSelector: {pool: spot}
      tolerations: [{key: spot, operator: Exists, effect: NoSchedule}]
      serviceAccountName: reader
      priorityClassName: low
      labels: {team: dust}
      annotations: {note: hello}
      env: [{name: A, value: b}, {name: C, valueFrom: {secretKeyRef: {name: s3, key: c}}}]
      envFrom: [{secretRef: {name: s3}}, {prefix: X_, configMapRef: {name: site, optional: true}}]
      claims: [{claimName: a, mountPath: /data/dr3.1/, readOnly: true}, {claimName: a, mountPath: /usr2}]
- {spec: {pods: {image: mine}}, refused: image}
- {spec: {pods: {volumes: [{hostPath: {path: /}}]}}, refused: volumes}
- {spec: {pods: {resources: {requests: {memory: lots}}}}, refused: spec.pods.resources.requests.memory}
- {spec: {pods: {resources: {limits: {memory: "1e1.5"}}}}, refused: spec.pods.resources.limits.memory}
- spec: {pods: {resources: {requests: {cpu: "0.5", memory: 8589934592}, limits: {cpu: 1500m, memory: "129e8"}}}}
- {spec: {pods: {tolerations: [{tolerationSeconds: 1.0e+19}]}}, refused: tolerationSeconds}
- {spec: {pods: {annotations: {container.apparmor.security.beta.kubernetes.io/trainer: unconfined}}}, refused: AppArmor}
- {spec: {pods: {env: [{name: ""}]}}, refused: "spec.pods.env[0].name"}
- {spec: {pods: {env: [{name: A, valueFrom: {}}]}}, refused: either secretKeyRef or configMapKeyRef}
- {spec: {pods: {envFrom: [{}]}}, refused: either secretRef or configMapRef}
- {spec: {pods: {claims: [{claimName: a, mountPath: maps}]}}, refused: give an absolute path}
- {spec: {pods: {claims: [{claimName: a, mountPath: /}]}}, refused: give an absolute path}
- {spec: {pods: {claims: [{claimName: a, mountPath: /a/../usr}]}}, refused: give an absolute path}
- {spec: {pods: {claims: [{claimName: a, mountPath: /usr/local/bin}]}}, refused: mount it outside}
- {spec: {pods: {claims: [{claimName: a, mountPath: /m}, {claimName: b, mountPath: /m}]}}, refused: "spec.pods.claims[1]"}
- spec:
    pods:
      secrets: [{name: key, mountPath: /keys}]
      configMaps: [{name: ca, mountPath: /etc/ca}]
      imagePullSecrets: [{name: registry}]
      runAsUser: 1000620000
      fsGroup: 0
      affinity: {nodeAffinity: {requiredDuringSchedulingIgnoredDuringExecution: {nodeSelectorTerms: [{matchExpressions: [{key: a, operator: Exists}]}]}}}
      topologySpreadConstraints: [{topologyKey: zone, maxSkew: 1, whenUnsatisfiable: ScheduleAnyway}]
- {spec: {pods: {runAsUser: 0}}, refused: spec.pods.runAsUser}
- {spec: {pods: {fsGroup: -1}}, refused: spec.pods.fsGroup}
- {spec: {pods: {secrets: [{name: a, mountPath: /maps}]}}, refused: a mountPath of its own}
- {spec: {pods: {configMaps: [{name: a, mountPath: /maps}]}}, refused: a mountPath}
- {spec: {pods: {secrets: [{name: a, mountPath: /usr/local/bin}]}}, refused: mount it outside}
- {spec: {pods: {resources: {limits: {memory: 512m}}}}, refused: such as 512Mi}
- {spec: {pods: {resources: {requests: {memory: 512m}}}}, refused: such as 512Mi}
- spec: {pods: {resources: {requests: {memory: 1288490188800m}}}}

# serve
- spec: {serve: {}}
- spec: {serve: {replicas: 100, resources: {limits: {cpu: 2, memory: 1Gi}}}}
- {spec: {serve: {replicas: 0}}, refused: spec.serve.replicas}
- {spec: {serve: {resources: {requests: {cpu: lots}}}}, refused: spec.serve.resources.requests.cpu}
- {spec: {serve: {resources: {limits: {memory: 512m}}}}, refused: such as 512Mi}
