---
apiVersion: apiextensions.k8s.io/v1
kind: CustomResourceDefinition
metadata:
  annotations:
    controller-gen.kubebuilder.io/version: v0.23.0
  name: dustmaps.astro.dustmap.dev
spec:
  group: astro.dustmap.dev
  names:
    kind: DustMap
    listKind: DustMapList
    plural: dustmaps
    shortNames:
    - dm
    singular: dustmap
  scope: Namespaced
  versions:
  - additionalPrinterColumns:
    - jsonPath: .status.conditions[?(@.type=="Ready")].status
      name: Ready
      type: string
    - jsonPath: .status.summary.state
      name: State
      type: string
    - jsonPath: .status.activeRun.progress.stage
      name: Stage
      type: string
    - jsonPath: .status.result.stars.train
      name: Stars
      type: integer
    - jsonPath: .status.summary.elbo
      name: ELBO
      type: string
    - jsonPath: .status.summary.testRMSE
      name: Test RMSE
      type: string
    - jsonPath: .status.lastPublishTime
      name: Map Age
      type: date
    - jsonPath: .status.summary.nextRunTime
      name: Next Run
      type: string
    - jsonPath: .status.summary.reason
      name: Reason
      priority: 1
      type: string
    - jsonPath: .status.lastCatalogChangeTime
      name: Catalog Age
      priority: 1
      type: date
    - jsonPath: .status.serveURL
      name: URL
      priority: 1
      type: string
    - jsonPath: .metadata.creationTimestamp
      name: Age
      type: date
    name: v1alpha1
    schema:
      openAPIV3Schema:
        description: |-
          DustMap fits a map of interstellar dust density, with error bars, to the extinctions of a catalog
          of stars. Lengths are parsecs in heliocentric Galactic axes: +x towards l=0, +y towards l=90
          degrees, +z north.
        properties:
          apiVersion:
            description: |-
              APIVersion defines the versioned schema of this representation of an object.
              Servers should convert recognized schemas to the latest internal value, and
              may reject unrecognized values.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#resources
            type: string
          kind:
            description: |-
              Kind is a string value representing the REST resource this object represents.
              Servers may infer this from the endpoint the client submits requests to.
              Cannot be updated.
              In CamelCase.
              More info: https://git.k8s.io/community/contributors/devel/sig-architecture/api-conventions.md#types-kinds
            type: string
          metadata:
            type: object
          spec:
            description: Spec says what to fit and where to store it. Only catalog
              and storage are required.
            properties:
              catalog:
                description: 'Catalog names the stars: a table to read, or a simulation.'
                properties:
                  band:
                    description: |-
                      Band names the photometric band of the extinctions, such as V or G. It is carried into every
                      output, and lets queries give other bands. The default is what the column's name says.
                    maxLength: 32
                    type: string
                  columns:
                    description: Columns says which column fills each role. A role
                      that is left out is found by its usual names.
                    properties:
                      b:
                        description: B is the Galactic latitude, in degrees.
                        maxLength: 256
                        minLength: 1
                        type: string
                      cartesian:
                        description: |-
                          Cartesian is the heliocentric Galactic x, y and z, in distanceUnit. Two names make a
                          two-dimensional map.
                        items:
                          description: |-
                            ColumnName is the name of a column of the catalog. NAME[3] is an element of a column of vectors,
                            counted from 0. In YAML, put quotes around "y" and "n".
                          maxLength: 256
                          minLength: 1
                          type: string
                        maxItems: 3
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                      dec:
                        description: Dec is the declination, in degrees or as degrees,
                          minutes and seconds.
                        maxLength: 256
                        minLength: 1
                        type: string
                      density:
                        description: |-
                          Density is a measurement of the density at the star, in mag per distanceUnit. It is used only
                          when named, alone or beside extinctions.
                        maxLength: 256
                        minLength: 1
                        type: string
                      densityError:
                        description: DensityError is the standard error of the density.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distance:
                        description: |-
                          Distance is the distance from the Sun, in distanceUnit. Unless it is named, a row that lacks it
                          falls back on its parallax.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distanceError:
                        description: DistanceError is the standard error of the distance.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distanceLower:
                        description: DistanceLower is the 16th percentile of the distance,
                          or its error downwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distanceModulus:
                        description: DistanceModulus is 5 log10(distance / 10 pc),
                          free of extinction.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distanceModulusError:
                        description: DistanceModulusError is the standard error of
                          the distance modulus.
                        maxLength: 256
                        minLength: 1
                        type: string
                      distanceUpper:
                        description: DistanceUpper is the 84th percentile of the distance,
                          or its error upwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      extinction:
                        description: Extinction is the measured extinction between
                          the Sun and the star, in mag.
                        maxLength: 256
                        minLength: 1
                        type: string
                      extinctionError:
                        description: ExtinctionError is the standard error of the
                          extinction.
                        maxLength: 256
                        minLength: 1
                        type: string
                      extinctionLower:
                        description: ExtinctionLower is the 16th percentile of the
                          extinction, or its error downwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      extinctionUpper:
                        description: ExtinctionUpper is the 84th percentile of the
                          extinction, or its error upwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      id:
                        description: ID identifies a star. It decides which stars
                          are held out, and reveals repeated rows.
                        maxLength: 256
                        minLength: 1
                        type: string
                      l:
                        description: L is the Galactic longitude, in degrees.
                        maxLength: 256
                        minLength: 1
                        type: string
                      parallax:
                        description: Parallax is in mas. One that is not positive
                          gives no distance.
                        maxLength: 256
                        minLength: 1
                        type: string
                      parallaxError:
                        description: ParallaxError is the standard error of the parallax.
                        maxLength: 256
                        minLength: 1
                        type: string
                      ra:
                        description: RA is the right ascension, in degrees or as hours,
                          minutes and seconds.
                        maxLength: 256
                        minLength: 1
                        type: string
                      reddening:
                        description: |-
                          Reddening is a colour excess such as E(B-V), in mag, in place of an extinction. It is multiplied
                          by reddeningFactor.
                        maxLength: 256
                        minLength: 1
                        type: string
                      reddeningError:
                        description: ReddeningError is the standard error of the reddening.
                        maxLength: 256
                        minLength: 1
                        type: string
                      reddeningLower:
                        description: ReddeningLower is the 16th percentile of the
                          reddening, or its error downwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      reddeningUpper:
                        description: ReddeningUpper is the 84th percentile of the
                          reddening, or its error upwards.
                        maxLength: 256
                        minLength: 1
                        type: string
                      trueDensity:
                        description: TrueDensity is the density without noise, in
                          mag per distanceUnit. It is used only for scores.
                        maxLength: 256
                        minLength: 1
                        type: string
                      trueExtinction:
                        description: TrueExtinction is the extinction without noise,
                          in mag. It is used only for scores.
                        maxLength: 256
                        minLength: 1
                        type: string
                    type: object
                    x-kubernetes-validations:
                    - message: name both l and b, or neither
                      rule: has(self.l) == has(self.b)
                    - message: name both ra and dec, or neither
                      rule: has(self.ra) == has(self.dec)
                    - message: 'name one kind of position: l and b, ra and dec, or
                        cartesian'
                      rule: '[has(self.l), has(self.ra), has(self.cartesian)].filter(x,
                        x).size() <= 1'
                    - message: 'name one source of distances: distance, parallax,
                        distanceModulus or cartesian'
                      rule: '[has(self.distance), has(self.parallax), has(self.distanceModulus),
                        has(self.cartesian)].filter(x, x).size() <= 1'
                    - message: name both distanceLower and distanceUpper, or neither
                      rule: has(self.distanceLower) == has(self.distanceUpper)
                    - message: 'name one error of distances: distanceError, distanceLower
                        and distanceUpper, parallaxError or distanceModulusError'
                      rule: '[has(self.distanceError), has(self.distanceLower), has(self.parallaxError),
                        has(self.distanceModulusError)].filter(x, x).size() <= 1'
                    - message: name both extinctionLower and extinctionUpper, or neither
                      rule: has(self.extinctionLower) == has(self.extinctionUpper)
                    - message: name either extinctionError, or extinctionLower and
                        extinctionUpper
                      rule: '!(has(self.extinctionError) && has(self.extinctionLower))'
                    - message: name both reddeningLower and reddeningUpper, or neither
                      rule: has(self.reddeningLower) == has(self.reddeningUpper)
                    - message: name either reddeningError, or reddeningLower and reddeningUpper
                      rule: '!(has(self.reddeningError) && has(self.reddeningLower))'
                    - message: name either an extinction or a reddening, with its
                        own errors
                      rule: '!((has(self.extinction) || has(self.extinctionError)
                        || has(self.extinctionLower)) && (has(self.reddening) || has(self.reddeningError)
                        || has(self.reddeningLower)))'
                    - message: name density as well as densityError
                      rule: has(self.density) || !has(self.densityError)
                  cuts:
                    description: Cuts keep only the rows that pass them all.
                    items:
                      description: |-
                        Cut keeps the rows whose value in a column meets every condition that is given. A row without a
                        value fails any bound.
                      properties:
                        above:
                          description: Above keeps the values that are greater than
                            it.
                          type: number
                        below:
                          description: Below keeps the values that are less than it.
                          type: number
                        column:
                          description: Column is any column. For a bound, true counts
                            as 1 and false as 0.
                          maxLength: 256
                          minLength: 1
                          type: string
                        equals:
                          description: Equals keeps the cells that hold one of these
                            texts, or the same number. "" is an empty cell.
                          items:
                            type: string
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                        max:
                          description: Max is the highest value kept, in the column's
                            own unit.
                          type: number
                        min:
                          description: Min is the lowest value kept, in the column's
                            own unit.
                          type: number
                        notEquals:
                          description: NotEquals keeps the cells that hold none of
                            these.
                          items:
                            type: string
                          minItems: 1
                          type: array
                          x-kubernetes-list-type: atomic
                      required:
                      - column
                      type: object
                      x-kubernetes-validations:
                      - message: give min, max or both; or above, below, equals or
                          notEquals
                        rule: has(self.min) || has(self.max) || has(self.above) ||
                          has(self.below) || has(self.equals) || has(self.notEquals)
                      - message: give a min that is not above max
                        rule: '!has(self.min) || !has(self.max) || self.min <= self.max'
                      - message: give an above that is less than below
                        rule: '!has(self.above) || !has(self.below) || self.above
                          < self.below'
                    maxItems: 64
                    type: array
                    x-kubernetes-list-type: atomic
                  distanceUnit:
                    description: |-
                      DistanceUnit is the unit of distance and cartesian columns; densities are in mag per this
                      unit. When it is left out, the table must settle it: by its units, or by a parallax or a
                      distance modulus beside the distance.
                    enum:
                    - pc
                    - kpc
                    type: string
                  format:
                    description: |-
                      Format is the table's format. The default, Auto, tells it by the content. Compression with
                      gzip or zstd is always detected.
                    enum:
                    - Auto
                    - CSV
                    - TSV
                    - Whitespace
                    - ECSV
                    - IPAC
                    - MRT
                    - FITS
                    - VOTable
                    - Parquet
                    type: string
                  frame:
                    description: |-
                      Frame is that of ra and dec in a table that states none: an equinox such as B1950 or J1975, or
                      Ecliptic. The default is ICRS.
                    maxLength: 64
                    type: string
                  parallaxZeroPoint:
                    description: ParallaxZeroPoint, in mas, is subtracted from every
                      parallax. For Gaia DR3 it is about -0.017.
                    type: number
                  reddeningFactor:
                    description: |-
                      ReddeningFactor is extinction over reddening. For E(B-V) the default is 3.1, which gives
                      extinctions in V. Other colours have no default.
                    type: number
                    x-kubernetes-validations:
                    - message: give a factor above 0
                      rule: self > 0.0
                  simulated:
                    description: |-
                      Simulated draws stars from a known field, in place of url. The result then also holds scores
                      against the truth.
                    properties:
                      field:
                        description: |-
                          Field is Galaxy, turbulent dust in a disc of 800 x 800 x 400 pc; Clouds, 300 round clouds in a
                          box of 500 x 500 x 100 pc; or Paper2D, the two-dimensional test of Miller et al. on [-2, 2] squared.
                        enum:
                        - Paper2D
                        - Clouds
                        - Galaxy
                        type: string
                      fieldSeed:
                        description: FieldSeed picks the clouds of Galaxy.
                        format: int64
                        type: integer
                      noise:
                        description: |-
                          Noise is the standard deviation of each extinction, in mag. The default is 2 for Paper2D and
                          0.005 for Clouds. For Galaxy it is the median of errors that differ, 0.06 by default.
                        type: number
                        x-kubernetes-validations:
                        - message: give a noise above 0 mag, or leave it out
                          rule: self > 0.0
                      seed:
                        description: Seed picks the stars and their noise. The field
                          is the same for every seed.
                        format: int64
                        type: integer
                      stars:
                        description: Stars is how many stars to draw in the field's
                          box. Those of Galaxy thin out with height and distance.
                        format: int64
                        maximum: 100000000000
                        minimum: 1
                        type: integer
                    required:
                    - field
                    - stars
                    type: object
                    x-kubernetes-validations:
                    - message: 'only the field Galaxy takes a fieldSeed: remove it'
                      rule: '!has(self.fieldSeed) || self.fieldSeed == 0 || self.field
                        == ''Galaxy'''
                  table:
                    anyOf:
                    - type: integer
                    - type: string
                    description: |-
                      Table is the number, from 1, or the name of one table in a FITS file, a VOTable or an export
                      of VizieR. The default is the first that holds stars.
                    x-kubernetes-int-or-string: true
                    x-kubernetes-validations:
                    - message: give a table's name, or its number from 1
                      rule: 'type(self) == int ? self >= 1 : self != '''''
                  units:
                    additionalProperties:
                      description: Unit is a unit as VOTable, CDS or FITS write it,
                        such as kpc, 0.01mag or [pc].
                      maxLength: 64
                      minLength: 1
                      type: string
                    description: |-
                      Units has the unit of each role whose column states none, such as {ra: hourangle, parallax: arcsec}.
                      Roles are named as in columns. An error has the unit of its value unless it is given its own.
                    maxProperties: 32
                    type: object
                    x-kubernetes-validations:
                    - message: name roles as in columns, such as ra or distanceError
                      rule: self.all(role, role in ['l', 'b', 'ra', 'dec', 'cartesian',
                        'distance', 'distanceError', 'distanceLower', 'distanceUpper',
                        'parallax', 'parallaxError', 'distanceModulus', 'distanceModulusError',
                        'extinction', 'extinctionError', 'extinctionLower', 'extinctionUpper',
                        'reddening', 'reddeningError', 'reddeningLower', 'reddeningUpper',
                        'density', 'densityError', 'trueExtinction', 'trueDensity'])
                  url:
                    description: |-
                      URL is the table of stars: a path, or a file, s3, gs, azblob, http or https URL. Except over
                      HTTP, it may be a pattern for many files, such as s3://surveys/gaia/part-*.parquet, or a
                      folder of Parquet files.
                    maxLength: 2048
                    minLength: 1
                    type: string
                    x-kubernetes-validations:
                    - message: give a path, or a file, s3, gs, azblob, http or https
                        URL
                      optionalOldSelf: true
                      rule: oldSelf == optional.of(self) || !self.matches('^[A-Za-z][A-Za-z0-9+.-]*://')
                        || self.matches('^(?i)(file|s3|gs|azblob|https?):')
                type: object
                x-kubernetes-validations:
                - message: set either url (a table of stars) or simulated, and not
                    both
                  rule: has(self.url) != has(self.simulated)
              grid:
                description: |-
                  Grid is the box that the map covers and its resolution. Whatever is left out is chosen from
                  the stars.
                properties:
                  max:
                    description: Max is the box's highest corner [x, y, z], in pc.
                    items:
                      type: number
                    maxItems: 3
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: 'the box must contain the Sun: make every value of
                        max 0 or more'
                      rule: self.all(v, v >= 0.0)
                  min:
                    description: Min is the box's lowest corner [x, y, z], in pc.
                    items:
                      type: number
                    maxItems: 3
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: 'the box must contain the Sun: make every value of
                        min 0 or less'
                      rule: self.all(v, v <= 0.0)
                  points:
                    description: |-
                      Points is the Gaussian model's number of inducing points along each axis, both ends included. The map resolves
                      nothing much smaller than their spacing.
                    items:
                      format: int32
                      type: integer
                    maxItems: 3
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: give every axis from 2 to 4096 points
                      rule: self.all(n, n >= 2 && n <= 4096)
                  resolution:
                    description: |-
                      Resolution is the LogNormal model's angle between sight lines, in degrees. The mesh may be a little
                      finer. Left out, it is chosen from the stars.
                    type: number
                    x-kubernetes-validations:
                    - message: give a resolution above 0 and at most 90 degrees, or
                        leave it out
                      rule: self > 0.0 && self <= 90.0
                type: object
                x-kubernetes-validations:
                - message: 'give min and max the same number of values: three, or
                    two for a 2-D map'
                  rule: '!has(self.min) || !has(self.max) || size(self.min) == size(self.max)'
                - message: 'give points as many values as min and max: three, or two
                    for a 2-D map'
                  rule: '!has(self.points) || ((!has(self.min) || size(self.min) ==
                    size(self.points)) && (!has(self.max) || size(self.max) == size(self.points)))'
                - message: make max larger than min along every axis
                  rule: '!has(self.min) || !has(self.max) || [0, 1, 2].all(i, i >=
                    size(self.min) || i >= size(self.max) || self.min[i] < self.max[i])'
              kernel:
                default: {}
                description: Kernel is the Gaussian model's prior on the dust density.
                properties:
                  learn:
                    default: true
                    description: Learn fits the length scale and the variance to the
                      stars. With false they are used as given.
                    type: boolean
                  lengthScale:
                    description: |-
                      LengthScale is the distance over which the density stays correlated, in pc. When the kernel
                      is learned it is only one more value to try.
                    type: number
                    x-kubernetes-validations:
                    - message: give a lengthScale above 0 pc, or leave it out
                      rule: self > 0.0
                  mean:
                    default: Constant
                    description: |-
                      Mean is the density expected where no star tells otherwise: Constant, which is always
                      learned, or Zero.
                    enum:
                    - Constant
                    - Zero
                    type: string
                  stretch:
                    description: |-
                      Stretch is the length scale along each axis, as a multiple of lengthScale: [1, 1, 0.5] expects
                      clouds half as thick in z. It is used as given.
                    items:
                      type: number
                    maxItems: 3
                    minItems: 2
                    type: array
                    x-kubernetes-list-type: atomic
                    x-kubernetes-validations:
                    - message: make every value of stretch larger than 0
                      rule: self.all(v, v > 0.0)
                  type:
                    default: SquaredExponential
                    description: |-
                      Type is the family of covariance functions: from smooth to rough, SquaredExponential,
                      Matern52, Matern32, Matern12, and Gneiting, which is zero beyond its length scale. Auto fits
                      all five and keeps the highest ELBO.
                    enum:
                    - SquaredExponential
                    - Matern12
                    - Matern32
                    - Matern52
                    - Gneiting
                    - Auto
                    type: string
                  variance:
                    description: |-
                      Variance is the prior variance of the density, in (mag/pc)^2. When the kernel is learned it
                      is at most a starting point.
                    type: number
                    x-kubernetes-validations:
                    - message: give a variance above 0, or leave it out
                      rule: self > 0.0
                type: object
                x-kubernetes-validations:
                - message: 'with learn: false, set both lengthScale and variance'
                  rule: '!has(self.learn) || self.learn || (has(self.lengthScale)
                    && has(self.variance))'
              model:
                description: |-
                  Model is LogNormal, for real dust: positive, in a disc, and with structure at every scale. Left
                  out, it is Gaussian, the stationary Gaussian process of Miller et al. LogNormal refuses the settings
                  of kernel, grid.points, catalog.columns.density and all of training but seed; Gaussian, grid.resolution.
                enum:
                - Gaussian
                - LogNormal
                type: string
              noise:
                default: {}
                description: Noise says how far to trust the catalog's errors.
                properties:
                  degreesOfFreedom:
                    description: DegreesOfFreedom is that of StudentT; the default
                      is 4. Fewer give wild values less weight.
                    maximum: 1000
                    minimum: 1
                    type: number
                  distanceErrors:
                    default: true
                    description: |-
                      DistanceErrors widens each extinction's error by what the error of the star's distance implies,
                      where the catalog has one.
                    type: boolean
                  likelihood:
                    default: Gaussian
                    description: Likelihood is Gaussian, or StudentT for a catalog
                      with some wild values.
                    enum:
                    - Gaussian
                    - StudentT
                    type: string
                  scatter:
                    description: |-
                      Scatter is added in quadrature to each extinction's error, in mag. It is learned when left out;
                      0 takes the errors as stated.
                    type: number
                    x-kubernetes-validations:
                    - message: give a scatter of 0 mag or more, or leave it out to
                        learn it
                      rule: self >= 0.0
                type: object
              pin:
                description: Pin names a stored run to keep published, as dustmap
                  runs lists it. Nothing is fitted meanwhile.
                maxLength: 200
                type: string
                x-kubernetes-validations:
                - message: give the name of a run, as dustmap runs lists it
                  rule: self.matches('^([A-Za-z0-9][A-Za-z0-9._-]*)?$')
              pods:
                description: |-
                  Pods says where the trainer's pods run and what they are given. An edit applies to the next Job,
                  and replaces one that is held up or failing. The dustmap command ignores it.
                properties:
                  affinity:
                    description: Affinity draws the pods to nodes and to other pods,
                      or keeps them away, as in a Pod.
                    properties:
                      nodeAffinity:
                        description: NodeAffinity chooses nodes by their labels.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: Preferred is what it should.
                            items:
                              description: PreferredNodes is a wish for some nodes.
                              properties:
                                preference:
                                  description: Preference matches the nodes.
                                  properties:
                                    matchExpressions:
                                      description: MatchExpressions are about a node's
                                        labels.
                                      items:
                                        description: NodeRequirement compares a label
                                          or field of a node with values.
                                        properties:
                                          key:
                                            description: Key names the label or field.
                                            type: string
                                          operator:
                                            description: Operator is In, NotIn, Exists,
                                              DoesNotExist, Gt or Lt.
                                            type: string
                                          values:
                                            description: Values are what it is compared
                                              with.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: MatchFields are about its fields.
                                      items:
                                        description: NodeRequirement compares a label
                                          or field of a node with values.
                                        properties:
                                          key:
                                            description: Key names the label or field.
                                            type: string
                                          operator:
                                            description: Operator is In, NotIn, Exists,
                                              DoesNotExist, Gt or Lt.
                                            type: string
                                          values:
                                            description: Values are what it is compared
                                              with.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                weight:
                                  description: Weight is from 1 to 100.
                                  format: int32
                                  type: integer
                              required:
                              - preference
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: Required is what a node must match.
                            properties:
                              nodeSelectorTerms:
                                description: NodeSelectorTerms are alternatives.
                                items:
                                  description: NodeSelectorTerm matches the nodes
                                    that meet all its requirements.
                                  properties:
                                    matchExpressions:
                                      description: MatchExpressions are about a node's
                                        labels.
                                      items:
                                        description: NodeRequirement compares a label
                                          or field of a node with values.
                                        properties:
                                          key:
                                            description: Key names the label or field.
                                            type: string
                                          operator:
                                            description: Operator is In, NotIn, Exists,
                                              DoesNotExist, Gt or Lt.
                                            type: string
                                          values:
                                            description: Values are what it is compared
                                              with.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchFields:
                                      description: MatchFields are about its fields.
                                      items:
                                        description: NodeRequirement compares a label
                                          or field of a node with values.
                                        properties:
                                          key:
                                            description: Key names the label or field.
                                            type: string
                                          operator:
                                            description: Operator is In, NotIn, Exists,
                                              DoesNotExist, Gt or Lt.
                                            type: string
                                          values:
                                            description: Values are what it is compared
                                              with.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                  type: object
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - nodeSelectorTerms
                            type: object
                        type: object
                      podAffinity:
                        description: PodAffinity places the pods near others.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: Preferred are those that should.
                            items:
                              description: PreferredPods is a wish about other pods.
                              properties:
                                podAffinityTerm:
                                  description: PodAffinityTerm matches the pods.
                                  properties:
                                    labelSelector:
                                      description: LabelSelector matches the pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: MatchLabelKeys are labels whose
                                        values they must share with the trainer.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: MismatchLabelKeys are labels whose
                                        values they must not.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: NamespaceSelector matches more
                                        namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: Namespaces are where they are sought;
                                        by default in the DustMap's own.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: TopologyKey is the label that nodes
                                        share if they are near each other.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: Weight is from 1 to 100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: Required are the terms that must hold.
                            items:
                              description: PodAffinityTerm matches pods, and says
                                what counts as near them.
                              properties:
                                labelSelector:
                                  description: LabelSelector matches the pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: MatchLabelKeys are labels whose values
                                    they must share with the trainer.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: MismatchLabelKeys are labels whose
                                    values they must not.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: NamespaceSelector matches more namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: Namespaces are where they are sought;
                                    by default in the DustMap's own.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: TopologyKey is the label that nodes
                                    share if they are near each other.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                      podAntiAffinity:
                        description: PodAntiAffinity places the pods away from others.
                        properties:
                          preferredDuringSchedulingIgnoredDuringExecution:
                            description: Preferred are those that should.
                            items:
                              description: PreferredPods is a wish about other pods.
                              properties:
                                podAffinityTerm:
                                  description: PodAffinityTerm matches the pods.
                                  properties:
                                    labelSelector:
                                      description: LabelSelector matches the pods.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    matchLabelKeys:
                                      description: MatchLabelKeys are labels whose
                                        values they must share with the trainer.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    mismatchLabelKeys:
                                      description: MismatchLabelKeys are labels whose
                                        values they must not.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    namespaceSelector:
                                      description: NamespaceSelector matches more
                                        namespaces.
                                      properties:
                                        matchExpressions:
                                          description: matchExpressions is a list
                                            of label selector requirements. The requirements
                                            are ANDed.
                                          items:
                                            description: |-
                                              A label selector requirement is a selector that contains values, a key, and an operator that
                                              relates the key and values.
                                            properties:
                                              key:
                                                description: key is the label key
                                                  that the selector applies to.
                                                type: string
                                              operator:
                                                description: |-
                                                  operator represents a key's relationship to a set of values.
                                                  Valid operators are In, NotIn, Exists and DoesNotExist.
                                                type: string
                                              values:
                                                description: |-
                                                  values is an array of string values. If the operator is In or NotIn,
                                                  the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                                  the values array must be empty. This array is replaced during a strategic
                                                  merge patch.
                                                items:
                                                  type: string
                                                type: array
                                                x-kubernetes-list-type: atomic
                                            required:
                                            - key
                                            - operator
                                            type: object
                                          type: array
                                          x-kubernetes-list-type: atomic
                                        matchLabels:
                                          additionalProperties:
                                            type: string
                                          description: |-
                                            matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                            map is equivalent to an element of matchExpressions, whose key field is "key", the
                                            operator is "In", and the values array contains only "value". The requirements are ANDed.
                                          type: object
                                      type: object
                                      x-kubernetes-map-type: atomic
                                    namespaces:
                                      description: Namespaces are where they are sought;
                                        by default in the DustMap's own.
                                      items:
                                        type: string
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    topologyKey:
                                      description: TopologyKey is the label that nodes
                                        share if they are near each other.
                                      type: string
                                  required:
                                  - topologyKey
                                  type: object
                                weight:
                                  description: Weight is from 1 to 100.
                                  format: int32
                                  type: integer
                              required:
                              - podAffinityTerm
                              - weight
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                          requiredDuringSchedulingIgnoredDuringExecution:
                            description: Required are the terms that must hold.
                            items:
                              description: PodAffinityTerm matches pods, and says
                                what counts as near them.
                              properties:
                                labelSelector:
                                  description: LabelSelector matches the pods.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                matchLabelKeys:
                                  description: MatchLabelKeys are labels whose values
                                    they must share with the trainer.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                mismatchLabelKeys:
                                  description: MismatchLabelKeys are labels whose
                                    values they must not.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                namespaceSelector:
                                  description: NamespaceSelector matches more namespaces.
                                  properties:
                                    matchExpressions:
                                      description: matchExpressions is a list of label
                                        selector requirements. The requirements are
                                        ANDed.
                                      items:
                                        description: |-
                                          A label selector requirement is a selector that contains values, a key, and an operator that
                                          relates the key and values.
                                        properties:
                                          key:
                                            description: key is the label key that
                                              the selector applies to.
                                            type: string
                                          operator:
                                            description: |-
                                              operator represents a key's relationship to a set of values.
                                              Valid operators are In, NotIn, Exists and DoesNotExist.
                                            type: string
                                          values:
                                            description: |-
                                              values is an array of string values. If the operator is In or NotIn,
                                              the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                              the values array must be empty. This array is replaced during a strategic
                                              merge patch.
                                            items:
                                              type: string
                                            type: array
                                            x-kubernetes-list-type: atomic
                                        required:
                                        - key
                                        - operator
                                        type: object
                                      type: array
                                      x-kubernetes-list-type: atomic
                                    matchLabels:
                                      additionalProperties:
                                        type: string
                                      description: |-
                                        matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                        map is equivalent to an element of matchExpressions, whose key field is "key", the
                                        operator is "In", and the values array contains only "value". The requirements are ANDed.
                                      type: object
                                  type: object
                                  x-kubernetes-map-type: atomic
                                namespaces:
                                  description: Namespaces are where they are sought;
                                    by default in the DustMap's own.
                                  items:
                                    type: string
                                  type: array
                                  x-kubernetes-list-type: atomic
                                topologyKey:
                                  description: TopologyKey is the label that nodes
                                    share if they are near each other.
                                  type: string
                              required:
                              - topologyKey
                              type: object
                            type: array
                            x-kubernetes-list-type: atomic
                        type: object
                    type: object
                  annotations:
                    additionalProperties:
                      type: string
                    description: Annotations go on the Jobs and their pods.
                    maxProperties: 64
                    type: object
                    x-kubernetes-validations:
                    - message: 'remove the AppArmor annotation: trainers keep the
                        default profile'
                      rule: self.all(key, !key.startsWith('container.apparmor.security.beta.kubernetes.io/'))
                  claims:
                    description: |-
                      Claims mounts PersistentVolumeClaims, so that catalog.url and storage.url can be paths in them.
                      With shards on several nodes, a claim must be ReadWriteMany.
                    items:
                      description: Claim mounts a PersistentVolumeClaim.
                      properties:
                        claimName:
                          description: ClaimName names a claim in the DustMap's namespace.
                          minLength: 1
                          type: string
                        mountPath:
                          description: MountPath is the folder at which the trainer
                            sees it, such as /maps.
                          maxLength: 256
                          type: string
                          x-kubernetes-validations:
                          - message: give an absolute path of letters, digits, '_',
                              '.' and '-', such as /maps
                            rule: self.matches('^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$')
                          - message: mount it outside /dev, /proc, /sys, /usr and
                              /var/tmp, which the trainer needs
                            rule: '!self.matches(''^/(dev|proc|sys|usr|var/tmp)(/|$)'')'
                        readOnly:
                          description: ReadOnly keeps the trainer from writing to
                            it.
                          type: boolean
                      required:
                      - claimName
                      - mountPath
                      type: object
                    maxItems: 16
                    type: array
                    x-kubernetes-list-map-keys:
                    - mountPath
                    x-kubernetes-list-type: map
                  configMaps:
                    description: ConfigMaps mounts ConfigMaps as files, such as the
                      certificate authority that SSL_CERT_FILE names.
                    items:
                      description: Files mounts a Secret or ConfigMap as a read-only
                        folder, with a file for each key.
                      properties:
                        mountPath:
                          description: MountPath is the folder at which the trainer
                            sees it, such as /keys.
                          maxLength: 256
                          type: string
                          x-kubernetes-validations:
                          - message: give an absolute path of letters, digits, '_',
                              '.' and '-', such as /maps
                            rule: self.matches('^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$')
                          - message: mount it outside /dev, /proc, /sys, /usr and
                              /var/tmp, which the trainer needs
                            rule: '!self.matches(''^/(dev|proc|sys|usr|var/tmp)(/|$)'')'
                        name:
                          description: Name names the object, in the DustMap's namespace.
                          minLength: 1
                          type: string
                      required:
                      - mountPath
                      - name
                      type: object
                    maxItems: 16
                    type: array
                    x-kubernetes-list-map-keys:
                    - mountPath
                    x-kubernetes-list-type: map
                  env:
                    description: Env sets environment variables.
                    items:
                      description: EnvVar is an environment variable.
                      properties:
                        name:
                          description: Name is the name of the variable.
                          minLength: 1
                          type: string
                        value:
                          description: Value is its value, in which $(NAME) stands
                            for an earlier variable.
                          type: string
                        valueFrom:
                          description: ValueFrom takes the value from a Secret or
                            ConfigMap instead.
                          properties:
                            configMapKeyRef:
                              description: ConfigMapKeyRef is a key of a ConfigMap.
                              properties:
                                key:
                                  description: Key is the key of the value.
                                  type: string
                                name:
                                  description: Name is the name of the object.
                                  type: string
                                optional:
                                  description: Optional lets the pods start without
                                    it.
                                  type: boolean
                              required:
                              - key
                              - name
                              type: object
                            secretKeyRef:
                              description: SecretKeyRef is a key of a Secret.
                              properties:
                                key:
                                  description: Key is the key of the value.
                                  type: string
                                name:
                                  description: Name is the name of the object.
                                  type: string
                                optional:
                                  description: Optional lets the pods start without
                                    it.
                                  type: boolean
                              required:
                              - key
                              - name
                              type: object
                          type: object
                          x-kubernetes-validations:
                          - message: set either secretKeyRef or configMapKeyRef, and
                              not both
                            rule: has(self.secretKeyRef) != has(self.configMapKeyRef)
                      required:
                      - name
                      type: object
                    maxItems: 128
                    type: array
                    x-kubernetes-list-type: atomic
                  envFrom:
                    description: 'EnvFrom sets a variable for each key of a Secret
                      or ConfigMap: the way to give storage credentials.'
                    items:
                      description: EnvFromSource is a set of variables.
                      properties:
                        configMapRef:
                          description: ConfigMapRef is a ConfigMap.
                          properties:
                            name:
                              description: Name is the name of the object.
                              type: string
                            optional:
                              description: Optional lets the pods start without it.
                              type: boolean
                          required:
                          - name
                          type: object
                        prefix:
                          description: Prefix goes before each key to make the variable's
                            name.
                          type: string
                        secretRef:
                          description: SecretRef is a Secret.
                          properties:
                            name:
                              description: Name is the name of the object.
                              type: string
                            optional:
                              description: Optional lets the pods start without it.
                              type: boolean
                          required:
                          - name
                          type: object
                      type: object
                      x-kubernetes-validations:
                      - message: set either secretRef or configMapRef, and not both
                        rule: has(self.secretRef) != has(self.configMapRef)
                    maxItems: 32
                    type: array
                    x-kubernetes-list-type: atomic
                  fsGroup:
                    description: |-
                      FSGroup is the group that may write to claims. The default is 65532, unless the operator is set to
                      leave it to the cluster. On OpenShift it must be in the namespace's range.
                    format: int64
                    maximum: 2147483647
                    minimum: 0
                    type: integer
                  imagePullSecrets:
                    description: ImagePullSecrets are Secrets for pulling the trainer's
                      image, besides those that the operator names.
                    items:
                      description: PullSecret names a Secret with credentials for
                        a registry.
                      properties:
                        name:
                          description: Name names the Secret, in the DustMap's namespace.
                          type: string
                      required:
                      - name
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  labels:
                    additionalProperties:
                      type: string
                    description: Labels go on the Jobs and their pods. kueue.x-k8s.io/queue-name
                      hands the Jobs to Kueue.
                    type: object
                  nodeSelector:
                    additionalProperties:
                      type: string
                    description: NodeSelector holds the labels that a node must have.
                    type: object
                  priorityClassName:
                    description: PriorityClassName is the priority class of the pods.
                    type: string
                  resources:
                    description: |-
                      Resources are those of each trainer. One that is given no memory asks for an estimate from the
                      spec, and one that is given no CPU asks for one core.
                    properties:
                      limits:
                        additionalProperties:
                          description: 'Quantity is an amount as a Pod writes it:
                            an integer, or a string such as 500m, "0.5" or 2Gi.'
                          pattern: ^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$
                          x-kubernetes-int-or-string: true
                        description: Limits is what a pod may use at most.
                        type: object
                        x-kubernetes-validations:
                        - message: 'm means thousandths of a byte: give memory in
                            Mi or Gi, such as 512Mi'
                          optionalOldSelf: true
                          rule: '!(''memory'' in self) || type(self[''memory'']) !=
                            string || !self[''memory''].matches(''^[0-9]{1,9}([.][0-9]+)?m$'')
                            || (oldSelf.hasValue() && ''memory'' in oldSelf.value()
                            && oldSelf.value()[''memory''] == self[''memory''])'
                      requests:
                        additionalProperties:
                          description: 'Quantity is an amount as a Pod writes it:
                            an integer, or a string such as 500m, "0.5" or 2Gi.'
                          pattern: ^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$
                          x-kubernetes-int-or-string: true
                        description: Requests is what a node must have free.
                        type: object
                        x-kubernetes-validations:
                        - message: 'm means thousandths of a byte: give memory in
                            Mi or Gi, such as 512Mi'
                          optionalOldSelf: true
                          rule: '!(''memory'' in self) || type(self[''memory'']) !=
                            string || !self[''memory''].matches(''^[0-9]{1,9}([.][0-9]+)?m$'')
                            || (oldSelf.hasValue() && ''memory'' in oldSelf.value()
                            && oldSelf.value()[''memory''] == self[''memory''])'
                    type: object
                  runAsUser:
                    description: RunAsUser is the trainer's user ID. The default is
                      the image's, 65532, unless the cluster assigns one.
                    format: int64
                    maximum: 2147483647
                    minimum: 1
                    type: integer
                  secrets:
                    description: Secrets mounts Secrets as files, such as the key
                      that GOOGLE_APPLICATION_CREDENTIALS names.
                    items:
                      description: Files mounts a Secret or ConfigMap as a read-only
                        folder, with a file for each key.
                      properties:
                        mountPath:
                          description: MountPath is the folder at which the trainer
                            sees it, such as /keys.
                          maxLength: 256
                          type: string
                          x-kubernetes-validations:
                          - message: give an absolute path of letters, digits, '_',
                              '.' and '-', such as /maps
                            rule: self.matches('^(/[A-Za-z0-9_][A-Za-z0-9_.-]*)+/?$')
                          - message: mount it outside /dev, /proc, /sys, /usr and
                              /var/tmp, which the trainer needs
                            rule: '!self.matches(''^/(dev|proc|sys|usr|var/tmp)(/|$)'')'
                        name:
                          description: Name names the object, in the DustMap's namespace.
                          minLength: 1
                          type: string
                      required:
                      - mountPath
                      - name
                      type: object
                    maxItems: 16
                    type: array
                    x-kubernetes-list-map-keys:
                    - mountPath
                    x-kubernetes-list-type: map
                  serviceAccountName:
                    description: |-
                      ServiceAccountName is the account of the pods, for workload identity. They get no token for
                      the Kubernetes API.
                    type: string
                  tolerations:
                    description: Tolerations let the pods run on tainted nodes, such
                      as preemptible ones.
                    items:
                      description: Toleration matches a taint of a node.
                      properties:
                        effect:
                          description: Effect is NoSchedule, PreferNoSchedule or NoExecute;
                            empty matches all.
                          type: string
                        key:
                          description: Key is the key of the taint; empty matches
                            all.
                          type: string
                        operator:
                          description: Operator is Equal, the default, or Exists.
                          type: string
                        tolerationSeconds:
                          description: TolerationSeconds is how long a pod stays after
                            a NoExecute taint appears.
                          format: int64
                          type: integer
                        value:
                          description: Value is the value of the taint.
                          type: string
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                  topologySpreadConstraints:
                    description: TopologySpreadConstraints spread the shards of a
                      run over nodes or zones, as in a Pod.
                    items:
                      description: TopologySpreadConstraint spreads pods evenly.
                      properties:
                        labelSelector:
                          description: LabelSelector matches the pods that are counted;
                            by default those of the same run.
                          properties:
                            matchExpressions:
                              description: matchExpressions is a list of label selector
                                requirements. The requirements are ANDed.
                              items:
                                description: |-
                                  A label selector requirement is a selector that contains values, a key, and an operator that
                                  relates the key and values.
                                properties:
                                  key:
                                    description: key is the label key that the selector
                                      applies to.
                                    type: string
                                  operator:
                                    description: |-
                                      operator represents a key's relationship to a set of values.
                                      Valid operators are In, NotIn, Exists and DoesNotExist.
                                    type: string
                                  values:
                                    description: |-
                                      values is an array of string values. If the operator is In or NotIn,
                                      the values array must be non-empty. If the operator is Exists or DoesNotExist,
                                      the values array must be empty. This array is replaced during a strategic
                                      merge patch.
                                    items:
                                      type: string
                                    type: array
                                    x-kubernetes-list-type: atomic
                                required:
                                - key
                                - operator
                                type: object
                              type: array
                              x-kubernetes-list-type: atomic
                            matchLabels:
                              additionalProperties:
                                type: string
                              description: |-
                                matchLabels is a map of {key,value} pairs. A single {key,value} in the matchLabels
                                map is equivalent to an element of matchExpressions, whose key field is "key", the
                                operator is "In", and the values array contains only "value". The requirements are ANDed.
                              type: object
                          type: object
                          x-kubernetes-map-type: atomic
                        matchLabelKeys:
                          description: MatchLabelKeys are labels whose values they
                            must share with the trainer.
                          items:
                            type: string
                          type: array
                          x-kubernetes-list-type: atomic
                        maxSkew:
                          description: MaxSkew is by how many pods two domains may
                            differ.
                          format: int32
                          type: integer
                        minDomains:
                          description: MinDomains is the least number of domains.
                          format: int32
                          type: integer
                        nodeAffinityPolicy:
                          description: NodeAffinityPolicy is Honor or Ignore.
                          type: string
                        nodeTaintsPolicy:
                          description: NodeTaintsPolicy is Honor or Ignore.
                          type: string
                        topologyKey:
                          description: TopologyKey is the label of nodes whose values
                            are the domains, such as zones.
                          type: string
                        whenUnsatisfiable:
                          description: WhenUnsatisfiable is DoNotSchedule or ScheduleAnyway.
                          type: string
                      required:
                      - maxSkew
                      - topologyKey
                      - whenUnsatisfiable
                      type: object
                    type: array
                    x-kubernetes-list-type: atomic
                type: object
                x-kubernetes-validations:
                - message: give each claim, Secret and ConfigMap a mountPath of its
                    own
                  rule: '!has(self.secrets) || self.secrets.all(s, (!has(self.claims)
                    || self.claims.all(c, c.mountPath != s.mountPath)) && (!has(self.configMaps)
                    || self.configMaps.all(c, c.mountPath != s.mountPath)))'
                - message: give each ConfigMap a mountPath that no claim has
                  rule: '!has(self.configMaps) || !has(self.claims) || self.configMaps.all(m,
                    self.claims.all(c, c.mountPath != m.mountPath))'
              schedule:
                description: Schedule refits the map at set times. The dustmap command
                  ignores it.
                properties:
                  cron:
                    description: |-
                      Cron is five fields (minute, hour, day of the month, month, day of the week) as in a CronJob,
                      such as "0 3 * * 1" for Mondays at 03:00, or one of @hourly, @daily, @weekly, @monthly, @yearly.
                    maxLength: 256
                    minLength: 1
                    type: string
                    x-kubernetes-validations:
                    - message: give minute (0-59), hour (0-23), day (1-31), month
                        (1-12) and weekday (0-6), such as 0 3 * * 1, or a name such
                        as @weekly
                      optionalOldSelf: true
                      rule: oldSelf == optional.of(self) || self.matches(r'^\s*(@(hourly|daily|midnight|weekly|monthly|yearly|annually)|([*?,+-]|/[+]?[0-9]+|(0*[1-5]?[0-9])\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*(1?[0-9]|2[0-3]))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*([1-9]|[12][0-9]|3[01]))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*([1-9]|1[0-2])|(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec))\b)+\s+([*?,+-]|/[+]?[0-9]+|(0*[0-6]|(?i:sun|mon|tue|wed|thu|fri|sat))\b)+)\s*$')
                  timeZone:
                    default: UTC
                    description: TimeZone is the IANA name of the zone in which cron
                      is read, such as Europe/Paris.
                    maxLength: 64
                    type: string
                    x-kubernetes-validations:
                    - message: give an IANA name, such as Europe/Paris
                      optionalOldSelf: true
                      rule: oldSelf == optional.of(self) || (self != 'Local' && !self.contains(':')
                        && timestamp(0).getHours(self) >= 0)
                required:
                - cron
                type: object
              serve:
                description: |-
                  Serve keeps a Deployment and a Service of the DustMap's name, which answer for the published map
                  over HTTP, without authentication. Their pods are as pods says, but only read claims. Turning it
                  on or off refits nothing. The dustmap command ignores it.
                properties:
                  replicas:
                    default: 1
                    description: Replicas is the number of servers.
                    format: int32
                    maximum: 100
                    minimum: 1
                    type: integer
                  resources:
                    description: |-
                      Resources are those of each server, in place of pods.resources. One that is given no memory asks
                      for 512Mi, and one that is given no CPU for 100m.
                    properties:
                      limits:
                        additionalProperties:
                          description: 'Quantity is an amount as a Pod writes it:
                            an integer, or a string such as 500m, "0.5" or 2Gi.'
                          pattern: ^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$
                          x-kubernetes-int-or-string: true
                        description: Limits is what a pod may use at most.
                        type: object
                        x-kubernetes-validations:
                        - message: 'm means thousandths of a byte: give memory in
                            Mi or Gi, such as 512Mi'
                          optionalOldSelf: true
                          rule: '!(''memory'' in self) || type(self[''memory'']) !=
                            string || !self[''memory''].matches(''^[0-9]{1,9}([.][0-9]+)?m$'')
                            || (oldSelf.hasValue() && ''memory'' in oldSelf.value()
                            && oldSelf.value()[''memory''] == self[''memory''])'
                      requests:
                        additionalProperties:
                          description: 'Quantity is an amount as a Pod writes it:
                            an integer, or a string such as 500m, "0.5" or 2Gi.'
                          pattern: ^[0-9]{1,18}(\.[0-9]{1,9})?([mkMGTPE]|[KMGTPE]i|e[0-9]{1,2})?$
                          x-kubernetes-int-or-string: true
                        description: Requests is what a node must have free.
                        type: object
                        x-kubernetes-validations:
                        - message: 'm means thousandths of a byte: give memory in
                            Mi or Gi, such as 512Mi'
                          optionalOldSelf: true
                          rule: '!(''memory'' in self) || type(self[''memory'']) !=
                            string || !self[''memory''].matches(''^[0-9]{1,9}([.][0-9]+)?m$'')
                            || (oldSelf.hasValue() && ''memory'' in oldSelf.value()
                            && oldSelf.value()[''memory''] == self[''memory''])'
                    type: object
                type: object
              shards:
                default: 1
                description: Shards is the number of pods that read the catalog side
                  by side. It does not change the map.
                format: int32
                maximum: 1000
                minimum: 1
                type: integer
              storage:
                description: Storage is where maps are kept. The dustmap command can
                  do without it.
                properties:
                  keep:
                    description: |-
                      Keep is how many finished runs stay in storage; the default is 5. The published run always does.
                      Rejected runs are counted apart.
                    format: int32
                    maximum: 1000
                    minimum: 1
                    type: integer
                  takeOverFrom:
                    description: |-
                      TakeOverFrom is the DustMap that the location belongs to so far, as NAMESPACE/NAME or NAME. This
                      one takes its place, and keeps its runs.
                    maxLength: 317
                    type: string
                    x-kubernetes-validations:
                    - message: name a DustMap, as in astro/old-name
                      rule: self.matches('^([a-z0-9-]+/)?[a-z0-9.-]+$')
                  url:
                    description: |-
                      URL is a bucket and a prefix in it (s3://maps/local-bubble?region=eu-west-1, gs://...,
                      azblob://...) or a folder (file:///maps/local-bubble). A location belongs to the first DustMap
                      that uses it. Deleting the DustMap leaves its maps.
                    maxLength: 2048
                    minLength: 1
                    type: string
                    x-kubernetes-validations:
                    - message: give a path, or a file, s3, gs or azblob URL
                      optionalOldSelf: true
                      rule: oldSelf == optional.of(self) || !self.matches('^[A-Za-z][A-Za-z0-9+.-]*://')
                        || self.matches('^(?i)(file|s3|gs|azblob):')
                    - message: '/var/tmp goes with the pod: give a bucket, or a folder
                        in one of pods.claims'
                      optionalOldSelf: true
                      rule: oldSelf == optional.of(self) || !self.matches('^(file:(//localhost)?)?/*var/tmp(/|$)')
                required:
                - url
                type: object
              suspend:
                description: |-
                  Suspend holds back new runs; one under way goes on. What fell due meanwhile starts as one run
                  when it is lifted.
                type: boolean
              test:
                default: {}
                description: Test holds stars out of the fit to score it.
                properties:
                  require:
                    description: |-
                      Require holds the gates that a fit must pass. One that misses any is stored but not published,
                      and the earlier map stays.
                    properties:
                      maxChi2:
                        description: |-
                          MaxChi2 is the highest mean squared z-score allowed. Honest error bars give about 1. A refit must
                          also meet it with the noise of the published run, so that a larger scatter cannot hide bad data.
                        type: number
                        x-kubernetes-validations:
                        - message: give a maxChi2 above 0, or leave it out
                          rule: self > 0.0
                      maxRMSE:
                        description: MaxRMSE is the highest root mean square error
                          allowed, in mag.
                        type: number
                        x-kubernetes-validations:
                        - message: give a maxRMSE above 0 mag, or leave it out
                          rule: self > 0.0
                      maxStarLoss:
                        description: |-
                          MaxStarLoss is by what share the training stars may be fewer than the published run's: 0.2
                          allows a fifth.
                        maximum: 1
                        minimum: 0
                        type: number
                      maxWorsening:
                        description: |-
                          MaxWorsening is by what share the RMSE on the published run's test stars may exceed that run's
                          own: 0.1 allows a tenth.
                        type: number
                        x-kubernetes-validations:
                        - message: give a maxWorsening of 0 or more, such as 0.1
                          rule: self >= 0.0
                      minStars:
                        description: MinStars is the least number of training stars.
                        format: int64
                        maximum: 1000000000000
                        minimum: 1
                        type: integer
                    type: object
                  stars:
                    default: 2000
                    description: |-
                      Stars is how many stars to hold out, and never more than a fifth of them; 0 trains on all.
                      They are those with the lowest hash of their id, else of their position, so the choice does
                      not depend on the order of the catalog.
                    format: int32
                    maximum: 1000000
                    minimum: 0
                    type: integer
                type: object
                x-kubernetes-validations:
                - message: 'require needs test stars: raise stars, or remove require'
                  rule: '!has(self.require) || !has(self.stars) || self.stars > 0
                    || !(has(self.require.maxRMSE) || has(self.require.maxChi2) ||
                    has(self.require.maxWorsening))'
              timeout:
                description: |-
                  Timeout is how long one run may take, waiting included, such as 12h. A run that exceeds it is
                  stopped, and tried again later. Without it there is no limit. The dustmap command ignores it.
                maxLength: 32
                type: string
                x-kubernetes-validations:
                - message: give a duration of a second or more, such as 90m or 12h
                  rule: duration(self) >= duration('1s')
              training:
                default: {}
                description: Training chooses the solver.
                properties:
                  batchSize:
                    description: BatchSize is the most stars in one of Stochastic's
                      minibatches; the default is 1000.
                    format: int32
                    maximum: 10000000
                    minimum: 1
                    type: integer
                  decay:
                    description: Decay multiplies Stochastic's step sizes after each
                      epoch; the default is 0.95.
                    type: number
                    x-kubernetes-validations:
                    - message: give a value above 0 and at most 1
                      rule: self > 0.0 && self <= 1.0
                  epochs:
                    description: Epochs is how often Stochastic goes through the stars;
                      the default is 50.
                    format: int32
                    maximum: 100000
                    minimum: 1
                    type: integer
                  kernelStepSize:
                    description: |-
                      KernelStepSize is about how far one of Stochastic's first steps moves the logarithms of length
                      scale and variance; the default lets a whole epoch move them by twice stepSize.
                    type: number
                    x-kubernetes-validations:
                    - message: give a value above 0 and at most 1
                      rule: self > 0.0 && self <= 1.0
                  parameterization:
                    description: |-
                      Parameterization is what Stochastic holds fixed while the kernel moves: the Whitened inducing
                      values (the default), or the Standard ones.
                    enum:
                    - Whitened
                    - Standard
                    type: string
                  raySamples:
                    description: |-
                      RaySamples makes Stochastic estimate each ray's integral from that many evenly spaced points,
                      as the paper does. Left out, the integrals are exact, which is also faster.
                    format: int32
                    maximum: 1000
                    minimum: 1
                    type: integer
                  samples:
                    description: |-
                      Samples is how many posterior samples give Iterative's error bars, which are then good to one
                      part in the root of twice that. The default is 30. It is rounded up to 14, 30, 46, 62 and so on.
                    format: int32
                    maximum: 1024
                    minimum: 1
                    type: integer
                  seed:
                    description: Seed starts the solver's random numbers.
                    format: int64
                    type: integer
                  solver:
                    default: Auto
                    description: |-
                      Solver is one of these. Direct finds the best variational posterior in closed form, after one
                      pass over the stars. Stochastic is the minibatch algorithm of Miller et al.; it holds every star
                      in memory, up to 10 million. Exact has no inducing points, and takes up to 8,000 stars. Iterative
                      forms no matrix, and takes grids of millions of points. Auto picks the best for the size.
                    enum:
                    - Auto
                    - Direct
                    - Stochastic
                    - Exact
                    - Iterative
                    type: string
                  stepSize:
                    description: StepSize is Stochastic's first natural-gradient step;
                      the default is 0.1.
                    type: number
                    x-kubernetes-validations:
                    - message: give a value above 0 and at most 1
                      rule: self > 0.0 && self <= 1.0
                type: object
            required:
            - catalog
            - storage
            type: object
            x-kubernetes-validations:
            - message: 'model LogNormal has no use for kernel.type: remove it, or
                set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.type) || self.kernel.type == ''SquaredExponential'''
            - message: 'model LogNormal has no use for kernel.lengthScale: remove
                it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.lengthScale)'
            - message: 'model LogNormal has no use for kernel.variance: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.variance)'
            - message: 'model LogNormal has no use for kernel.stretch: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.stretch)'
            - message: 'model LogNormal has no use for kernel.learn: remove it, or
                set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.learn) || self.kernel.learn'
            - message: 'model LogNormal has no use for kernel.mean: remove it, or
                set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.kernel)
                || !has(self.kernel.mean) || self.kernel.mean == ''Constant'''
            - message: 'model LogNormal has no use for grid.points: remove it, or
                set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.grid)
                || !has(self.grid.points)'
            - message: 'model LogNormal has no use for training.solver: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.solver) || self.training.solver == ''Auto'''
            - message: 'model LogNormal has no use for training.samples: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.samples)'
            - message: 'model LogNormal has no use for training.epochs: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.epochs)'
            - message: 'model LogNormal has no use for training.batchSize: remove
                it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.batchSize)'
            - message: 'model LogNormal has no use for training.stepSize: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.stepSize)'
            - message: 'model LogNormal has no use for training.kernelStepSize: remove
                it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.kernelStepSize)'
            - message: 'model LogNormal has no use for training.decay: remove it,
                or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.decay)'
            - message: 'model LogNormal has no use for training.raySamples: remove
                it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.raySamples)'
            - message: 'model LogNormal has no use for training.parameterization:
                remove it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.training)
                || !has(self.training.parameterization)'
            - message: 'model LogNormal has no use for catalog.columns.density: remove
                it, or set model to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || !has(self.catalog.columns)
                || !has(self.catalog.columns.density)'
            - message: 'model LogNormal needs three dimensions: give grid.min and
                grid.max three values and a field other than Paper2D, or set model
                to Gaussian'
              rule: '!has(self.model) || self.model != ''LogNormal'' || ((!has(self.catalog.simulated)
                || self.catalog.simulated.field != ''Paper2D'') && (!has(self.grid)
                || ((!has(self.grid.min) || size(self.grid.min) == 3) && (!has(self.grid.max)
                || size(self.grid.max) == 3))))'
            - message: 'model Gaussian has no use for grid.resolution: use grid.points,
                or set model to LogNormal'
              rule: (has(self.model) && self.model == 'LogNormal') || !has(self.grid)
                || !has(self.grid.resolution)
          status:
            default:
              observedGeneration: -1
            description: Status reports the run under way and the published map.
            properties:
              activeRun:
                description: ActiveRun is the run under way, if any.
                properties:
                  evictions:
                    description: Evictions counts the pods of the present step that
                      were evicted, preempted or lost with their node.
                    format: int32
                    type: integer
                  job:
                    description: 'Job is the run''s latest Job: the one to give to
                      kubectl logs.'
                    type: string
                  lastEvictionTime:
                    description: LastEvictionTime is when the latest of them was.
                    format: date-time
                    type: string
                  memory:
                    description: Memory is how many bytes that Job's trainer could
                      use.
                    format: int64
                    type: integer
                  name:
                    description: Name is the name of the run, and of its folder in
                      storage.
                    type: string
                  podsHash:
                    description: PodsHash identifies the spec.pods that its latest
                      Job was given.
                    type: string
                  problem:
                    description: Problem is what holds the run up, or why it failed.
                    properties:
                      message:
                        description: Message says what happened and what to do.
                        type: string
                      reason:
                        description: Reason names the kind of problem, as in a condition.
                        type: string
                    required:
                    - message
                    - reason
                    type: object
                  progress:
                    description: Progress is how far the trainer has come.
                    properties:
                      elbo:
                        description: ELBO is the solver's evidence lower bound so
                          far.
                        type: number
                      mesh:
                        description: Mesh describes the sight lines that LogNormal
                          is working on.
                        type: string
                      percent:
                        description: Percent is the part of the stage that is done.
                        format: int32
                        type: integer
                      secondsLeft:
                        description: |-
                          SecondsLeft estimates how long LogNormal still needs, at its pace so far, if it converges in time
                          on each mesh that it plans.
                        format: int64
                        type: integer
                      stage:
                        description: Stage is Pending, Reading, Solving, Scoring or
                          Publishing.
                        type: string
                      stars:
                        description: Stars is the number of stars read so far.
                        format: int64
                        type: integer
                      testRMSE:
                        description: TestRMSE is that of LogNormal's map so far, in
                          mag.
                        type: number
                    type: object
                  restarts:
                    description: Restarts is how often the operator has replaced a
                      Job of the run.
                    format: int32
                    type: integer
                  specHash:
                    description: SpecHash identifies the spec that is fitted.
                    type: string
                  startTime:
                    description: StartTime is when the run started.
                    format: date-time
                    type: string
                  step:
                    description: Step is the number of the run's Jobs that have finished.
                    format: int32
                    type: integer
                  trigger:
                    description: Trigger is SpecChanged, Schedule, Request or Retry.
                    type: string
                required:
                - job
                - name
                - specHash
                - startTime
                - trigger
                type: object
              conditions:
                description: |-
                  Conditions are Ready; Serving, with spec.serve; and, only while they are true, Reconciling, Stalled
                  and RefitFailed.
                items:
                  description: Condition contains details for one aspect of the current
                    state of this API Resource.
                  properties:
                    lastTransitionTime:
                      description: |-
                        lastTransitionTime is the last time the condition transitioned from one status to another.
                        This should be when the underlying condition changed.  If that is not known, then using the time when the API field changed is acceptable.
                      format: date-time
                      type: string
                    message:
                      description: |-
                        message is a human readable message indicating details about the transition.
                        This may be an empty string.
                      maxLength: 32768
                      type: string
                    observedGeneration:
                      description: |-
                        observedGeneration represents the .metadata.generation that the condition was set based upon.
                        For instance, if .metadata.generation is currently 12, but the .status.conditions[x].observedGeneration is 9, the condition is out of date
                        with respect to the current state of the instance.
                      format: int64
                      minimum: 0
                      type: integer
                    reason:
                      description: |-
                        reason contains a programmatic identifier indicating the reason for the condition's last transition.
                        Producers of specific condition types may define expected values and meanings for this field,
                        and whether the values are considered a guaranteed API.
                        The value should be a CamelCase string.
                        This field may not be empty.
                      maxLength: 1024
                      minLength: 1
                      pattern: ^[A-Za-z]([A-Za-z0-9_,:]*[A-Za-z0-9_])?$
                      type: string
                    status:
                      description: status of the condition, one of True, False, Unknown.
                      enum:
                      - "True"
                      - "False"
                      - Unknown
                      type: string
                    type:
                      description: type of condition in CamelCase or in foo.example.com/CamelCase.
                      maxLength: 316
                      pattern: ^([a-z0-9]([-a-z0-9]*[a-z0-9])?(\.[a-z0-9]([-a-z0-9]*[a-z0-9])?)*/)?(([A-Za-z0-9][-A-Za-z0-9_.]*)?[A-Za-z0-9])$
                      type: string
                  required:
                  - lastTransitionTime
                  - message
                  - reason
                  - status
                  - type
                  type: object
                type: array
                x-kubernetes-list-map-keys:
                - type
                x-kubernetes-list-type: map
              failures:
                description: Failures counts the runs of this spec that have failed
                  in a row.
                format: int32
                type: integer
              history:
                description: History holds the last ten runs that ended, the newest
                  first. Retries that fail alike share one entry.
                items:
                  description: FinishedRun is a run that has ended.
                  properties:
                    elbo:
                      description: ELBO is the evidence lower bound of the map.
                      type: number
                    endTime:
                      description: EndTime is when the run ended.
                      format: date-time
                      type: string
                    job:
                      description: 'Job is the run''s latest Job: the one to give
                        to kubectl logs.'
                      type: string
                    memory:
                      description: Memory is how many bytes that Job's trainer could
                        use.
                      format: int64
                      type: integer
                    name:
                      description: Name is the name of the run, and of its folder
                        in storage.
                      type: string
                    outcome:
                      description: Outcome is Published, Unchanged (the published
                        map was up to date), Failed or Cancelled.
                      type: string
                    podsHash:
                      description: PodsHash identifies the spec.pods that its latest
                        Job was given.
                      type: string
                    problem:
                      description: Problem is what holds the run up, or why it failed.
                      properties:
                        message:
                          description: Message says what happened and what to do.
                          type: string
                        reason:
                          description: Reason names the kind of problem, as in a condition.
                          type: string
                      required:
                      - message
                      - reason
                      type: object
                    specHash:
                      description: SpecHash identifies the spec that is fitted.
                      type: string
                    startTime:
                      description: StartTime is when the run started.
                      format: date-time
                      type: string
                    testRMSE:
                      description: TestRMSE is the error of the map on the held-out
                        stars, in mag.
                      type: number
                    trigger:
                      description: Trigger is SpecChanged, Schedule, Request or Retry.
                      type: string
                  required:
                  - endTime
                  - job
                  - name
                  - outcome
                  - specHash
                  - startTime
                  - trigger
                  type: object
                type: array
                x-kubernetes-list-type: atomic
              lastCatalogChangeTime:
                description: LastCatalogChangeTime is when a run last found a file
                  of the catalog added, changed or removed.
                format: date-time
                type: string
              lastHandledReconcileAt:
                description: |-
                  LastHandledReconcileAt echoes the annotation reconcile.fluxcd.io/requestedAt once the run that
                  it asked for has started.
                type: string
              lastPublishTime:
                description: LastPublishTime is when the map of result was published.
                format: date-time
                type: string
              lastScheduleTime:
                description: LastScheduleTime is the latest scheduled time for which
                  a run was started.
                format: date-time
                type: string
              lastSuccessTime:
                description: LastSuccessTime is when a run last published a map or
                  found the published one up to date.
                format: date-time
                type: string
              nextRetryTime:
                description: NextRetryTime is when the last run, which failed, is
                  tried again.
                format: date-time
                type: string
              nextScheduleTime:
                description: |-
                  NextScheduleTime is when the next scheduled run is due. It lies in the past while that run
                  waits for the one under way, or for suspend to be lifted.
                format: date-time
                type: string
              observedGeneration:
                description: ObservedGeneration is the generation of the spec that
                  the conditions describe.
                format: int64
                type: integer
              result:
                description: Result describes the published map. It stays while a
                  newer run is under way or has failed.
                properties:
                  alarm:
                    description: |-
                      Alarm is set if the first warning needs someone's attention: WorseThanBefore for a map that is
                      clearly worse than the one that it replaced, and LocationEmptied if that one had vanished.
                    type: string
                  band:
                    description: Band is the catalog's photometric band.
                    type: string
                  elbo:
                    description: |-
                      ELBO is the evidence lower bound of the training stars, in nats. Higher is better, among fits
                      to the same stars. For the Exact solver it is the log evidence itself, and under LogNormal that
                      of the model linearised at the map.
                    type: number
                  elboError:
                    description: ELBOError is the standard error of elbo, which the
                      Iterative solver estimates from samples.
                    type: number
                  grid:
                    description: |-
                      Grid is the box and the inducing points that were used. Under LogNormal it has the resolution,
                      and its points are those of a regular grid with an eighth as many as the mesh has segments.
                    properties:
                      max:
                        description: Max is the box's highest corner [x, y, z], in
                          pc.
                        items:
                          type: number
                        maxItems: 3
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: 'the box must contain the Sun: make every value
                            of max 0 or more'
                          rule: self.all(v, v >= 0.0)
                      min:
                        description: Min is the box's lowest corner [x, y, z], in
                          pc.
                        items:
                          type: number
                        maxItems: 3
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: 'the box must contain the Sun: make every value
                            of min 0 or less'
                          rule: self.all(v, v <= 0.0)
                      points:
                        description: |-
                          Points is the Gaussian model's number of inducing points along each axis, both ends included. The map resolves
                          nothing much smaller than their spacing.
                        items:
                          format: int32
                          type: integer
                        maxItems: 3
                        minItems: 2
                        type: array
                        x-kubernetes-list-type: atomic
                        x-kubernetes-validations:
                        - message: give every axis from 2 to 4096 points
                          rule: self.all(n, n >= 2 && n <= 4096)
                      resolution:
                        description: |-
                          Resolution is the LogNormal model's angle between sight lines, in degrees. The mesh may be a little
                          finer. Left out, it is chosen from the stars.
                        type: number
                        x-kubernetes-validations:
                        - message: give a resolution above 0 and at most 90 degrees,
                            or leave it out
                          rule: self > 0.0 && self <= 90.0
                    type: object
                    x-kubernetes-validations:
                    - message: 'give min and max the same number of values: three,
                        or two for a 2-D map'
                      rule: '!has(self.min) || !has(self.max) || size(self.min) ==
                        size(self.max)'
                    - message: 'give points as many values as min and max: three,
                        or two for a 2-D map'
                      rule: '!has(self.points) || ((!has(self.min) || size(self.min)
                        == size(self.points)) && (!has(self.max) || size(self.max)
                        == size(self.points)))'
                    - message: make max larger than min along every axis
                      rule: '!has(self.min) || !has(self.max) || [0, 1, 2].all(i,
                        i >= size(self.min) || i >= size(self.max) || self.min[i]
                        < self.max[i])'
                  kernel:
                    description: Kernel is the prior, as learned or as given.
                    properties:
                      lengthScale:
                        description: LengthScale is in pc. Under LogNormal it is the
                          middle of the learned spectrum.
                        type: number
                      mean:
                        description: Mean is the prior mean density, in mag/pc. Under
                          LogNormal it is the map's mean density at the stars.
                        type: number
                      stretch:
                        description: Stretch is the length scale along each axis as
                          a multiple of lengthScale, if one was given.
                        items:
                          type: number
                        type: array
                        x-kubernetes-list-type: atomic
                      type:
                        description: Type is the family of covariance functions, or
                          Cascade under LogNormal.
                        type: string
                      variance:
                        description: Variance is in (mag/pc)^2. Under LogNormal it
                          is that of the map's density at the stars.
                        type: number
                    required:
                    - lengthScale
                    - mean
                    - type
                    - variance
                    type: object
                  memoryLimited:
                    description: MemoryLimited says that the map's size was cut for
                      lack of memory. More memory refits it.
                    type: boolean
                  model:
                    description: Model is the model that ran. A result without one
                      is Gaussian.
                    enum:
                    - Gaussian
                    - LogNormal
                    type: string
                  run:
                    description: Run is the name of the run that made the map.
                    type: string
                  scatter:
                    description: Scatter is the noise that was added in quadrature
                      to each extinction's error, in mag.
                    type: number
                  solver:
                    description: Solver is the solver that ran. That of LogNormal
                      is Iterative.
                    enum:
                    - Auto
                    - Direct
                    - Stochastic
                    - Exact
                    - Iterative
                    type: string
                  stars:
                    description: Stars counts the catalog's rows by what became of
                      them.
                    properties:
                      read:
                        description: Read is the number of rows.
                        format: int64
                        type: integer
                      skipped:
                        description: Skipped is the number of rows left out.
                        format: int64
                        type: integer
                      skippedBy:
                        additionalProperties:
                          format: int64
                          type: integer
                        description: SkippedBy splits skipped by reason.
                        type: object
                      test:
                        description: Test is the number of stars held out.
                        format: int64
                        type: integer
                      train:
                        description: Train is the number of stars fitted.
                        format: int64
                        type: integer
                    required:
                    - read
                    - skipped
                    - test
                    - train
                    type: object
                  test:
                    description: |-
                      Test scores the map on the held-out stars, against their measured extinctions, or their
                      densities if they have none.
                    properties:
                      baselineRMSE:
                        description: 'BaselineRMSE is the RMSE of the best uniform
                          density: what the map must beat.'
                        type: number
                      byTenth:
                        description: |-
                          ByTenth scores the error bars in each tenth of the stars, from the least predicted dust to the
                          most. It needs 100 stars.
                        properties:
                          chi2:
                            description: Chi2 is the mean squared z-score, ideally
                              1.
                            items:
                              type: number
                            type: array
                            x-kubernetes-list-type: atomic
                          twoSigma:
                            description: TwoSigma is the share of z-scores within
                              2, ideally 0.955.
                            items:
                              type: number
                            type: array
                            x-kubernetes-list-type: atomic
                        required:
                        - chi2
                        - twoSigma
                        type: object
                      chi2:
                        description: |-
                          Chi2 is the mean squared z-score: near 1 when the error bars are right, above when they are
                          too small.
                        type: number
                      coverage:
                        description: Coverage is the share of the stars within the
                          error bars.
                        properties:
                          halfSigma:
                            description: HalfSigma is ideally 0.383.
                            type: number
                          oneSigma:
                            description: OneSigma is ideally 0.683.
                            type: number
                          threeSigma:
                            description: ThreeSigma is ideally 0.997.
                            type: number
                          twoSigma:
                            description: TwoSigma is ideally 0.955.
                            type: number
                        required:
                        - halfSigma
                        - oneSigma
                        - threeSigma
                        - twoSigma
                        type: object
                      logLikelihood:
                        description: LogLikelihood is the mean log predictive density
                          of a star.
                        type: number
                      rmse:
                        description: 'RMSE is the root mean square error: mag for
                          extinction, mag/pc for density.'
                        type: number
                    required:
                    - baselineRMSE
                    - chi2
                    - coverage
                    - logLikelihood
                    - rmse
                    type: object
                  truth:
                    description: Truth scores the map on the held-out stars against
                      true values, where the catalog has them.
                    properties:
                      density:
                        description: Density scores the density at each held-out star.
                        properties:
                          baselineRMSE:
                            description: 'BaselineRMSE is the RMSE of the best uniform
                              density: what the map must beat.'
                            type: number
                          byTenth:
                            description: |-
                              ByTenth scores the error bars in each tenth of the stars, from the least predicted dust to the
                              most. It needs 100 stars.
                            properties:
                              chi2:
                                description: Chi2 is the mean squared z-score, ideally
                                  1.
                                items:
                                  type: number
                                type: array
                                x-kubernetes-list-type: atomic
                              twoSigma:
                                description: TwoSigma is the share of z-scores within
                                  2, ideally 0.955.
                                items:
                                  type: number
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - chi2
                            - twoSigma
                            type: object
                          chi2:
                            description: |-
                              Chi2 is the mean squared z-score: near 1 when the error bars are right, above when they are
                              too small.
                            type: number
                          coverage:
                            description: Coverage is the share of the stars within
                              the error bars.
                            properties:
                              halfSigma:
                                description: HalfSigma is ideally 0.383.
                                type: number
                              oneSigma:
                                description: OneSigma is ideally 0.683.
                                type: number
                              threeSigma:
                                description: ThreeSigma is ideally 0.997.
                                type: number
                              twoSigma:
                                description: TwoSigma is ideally 0.955.
                                type: number
                            required:
                            - halfSigma
                            - oneSigma
                            - threeSigma
                            - twoSigma
                            type: object
                          logLikelihood:
                            description: LogLikelihood is the mean log predictive
                              density of a star.
                            type: number
                          rmse:
                            description: 'RMSE is the root mean square error: mag
                              for extinction, mag/pc for density.'
                            type: number
                        required:
                        - baselineRMSE
                        - chi2
                        - coverage
                        - logLikelihood
                        - rmse
                        type: object
                      extinction:
                        description: Extinction scores the extinction to each held-out
                          star.
                        properties:
                          baselineRMSE:
                            description: 'BaselineRMSE is the RMSE of the best uniform
                              density: what the map must beat.'
                            type: number
                          byTenth:
                            description: |-
                              ByTenth scores the error bars in each tenth of the stars, from the least predicted dust to the
                              most. It needs 100 stars.
                            properties:
                              chi2:
                                description: Chi2 is the mean squared z-score, ideally
                                  1.
                                items:
                                  type: number
                                type: array
                                x-kubernetes-list-type: atomic
                              twoSigma:
                                description: TwoSigma is the share of z-scores within
                                  2, ideally 0.955.
                                items:
                                  type: number
                                type: array
                                x-kubernetes-list-type: atomic
                            required:
                            - chi2
                            - twoSigma
                            type: object
                          chi2:
                            description: |-
                              Chi2 is the mean squared z-score: near 1 when the error bars are right, above when they are
                              too small.
                            type: number
                          coverage:
                            description: Coverage is the share of the stars within
                              the error bars.
                            properties:
                              halfSigma:
                                description: HalfSigma is ideally 0.383.
                                type: number
                              oneSigma:
                                description: OneSigma is ideally 0.683.
                                type: number
                              threeSigma:
                                description: ThreeSigma is ideally 0.997.
                                type: number
                              twoSigma:
                                description: TwoSigma is ideally 0.955.
                                type: number
                            required:
                            - halfSigma
                            - oneSigma
                            - threeSigma
                            - twoSigma
                            type: object
                          logLikelihood:
                            description: LogLikelihood is the mean log predictive
                              density of a star.
                            type: number
                          rmse:
                            description: 'RMSE is the root mean square error: mag
                              for extinction, mag/pc for density.'
                            type: number
                        required:
                        - baselineRMSE
                        - chi2
                        - coverage
                        - logLikelihood
                        - rmse
                        type: object
                    type: object
                  url:
                    description: URL is where the run is stored. Give it to dustmap
                      query.
                    type: string
                  warnings:
                    description: Warnings are reasons to doubt the map, each with
                      what to try.
                    items:
                      type: string
                    type: array
                    x-kubernetes-list-type: atomic
                required:
                - elbo
                - kernel
                - run
                - scatter
                - solver
                - stars
                - url
                type: object
              resultSpecHash:
                description: |-
                  ResultSpecHash identifies the spec that result answers. It is empty once the map is known to
                  be gone from storage.
                type: string
              serveURL:
                description: |-
                  ServeURL is where the Service of spec.serve is, inside the cluster. The condition Serving says
                  whether it answers.
                type: string
              summary:
                description: Summary is the rest of status in short, for kubectl get.
                properties:
                  elbo:
                    description: ELBO is that of the published map.
                    type: string
                  nextRunTime:
                    description: NextRunTime is the earlier of nextRetryTime and nextScheduleTime,
                      unless no run can start.
                    format: date-time
                    type: string
                  reason:
                    description: Reason is why it is in that state, as in a condition.
                    type: string
                  state:
                    description: State is Fitting, Published, Pinned, Suspect, Refitting,
                      Blocked, RefitFailed, NotServing, Stalled or Suspended.
                    type: string
                  testRMSE:
                    description: TestRMSE is that of the published map.
                    type: string
                type: object
            type: object
        required:
        - spec
        type: object
        x-kubernetes-validations:
        - fieldPath: .spec.serve
          message: 'a Service needs a metadata.name that starts with a letter, has
            no dot and at most 63 characters: rename the DustMap, or remove serve'
          rule: '!has(self.spec.serve) || self.metadata.name.matches(''^[a-z][-a-z0-9]{0,62}$'')'
    served: true
    storage: true
    subresources:
      status: {}
