openapi: 3.0.3
info:
  title: dustmap
  description: >-
    Queries of one 3-D map of interstellar dust. Lengths are in pc, in heliocentric Galactic axes. Extinction is in mag
    and density in mag/pc, both in the map's band. Every answer names its run in the header Dustmap-Run.
servers: [{url: .}]
paths:
  /v1/extinction:
    get:
      operationId: extinction
      summary: The dust to one position
      description: Give l, b and distance; or ra, dec and distance; or x, y and z.
      responses:
        "200":
          description: What the map says there.
          headers: &run
            Dustmap-Run: {$ref: "#/components/headers/Run"}
          content:
            application/json:
              schema:
                allOf: [{$ref: "#/components/schemas/Heading"}, {$ref: "#/components/schemas/Point"}]
        default: &refusal {$ref: "#/components/responses/Refusal"}
  /v1/sightline:
    get:
      operationId: sightline
      summary: The dust along a direction
      description: It runs from the Sun to the position, or without a distance to the map's edge.
      responses:
        "200":
          description: A point for each step.
          headers: *run
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Heading"
                  - type: object
                    required: [points]
                    properties:
                      points: {type: array, items: {$ref: "#/components/schemas/Point"}}
        default: *refusal
  /v1/query:
    post:
      operationId: query
      summary: Add the map's columns to a table
      requestBody:
        required: true
        description: >-
          A table of positions, whose content tells its format: CSV or other text, FITS, VOTable or Parquet. It may be
          compressed with gzip or zstd, and may be the one file of a form.
        content:
          application/octet-stream: &bytes
            schema: {type: string, format: binary}
      responses:
        "200":
          description: The table as the command dustmap query writes it.
          headers:
            Dustmap-Run: {$ref: "#/components/headers/Run"}
            Dustmap-Rows: {description: The number of rows., schema: {type: integer}}
            Dustmap-Notes: {description: "How the table was read, as a JSON array of texts.", schema: {type: string}}
            Dustmap-Warnings: {description: "What to check, as a JSON array of texts.", schema: {type: string}}
          content:
            text/csv: &text
              schema: {type: string}
        default: *refusal
  /api/v2/{name}/query:
    post:
      operationId: dustmaps
      summary: Answer the web client of the Python package dustmaps
      parameters:
        - {name: name, in: path, required: true, description: Any name., schema: {type: string}}
      requestBody:
        required: true
        description: >-
          Give coords; or l, b and d; or ra, dec and d. Each coordinate is a number, a list, or an array or a Quantity as
          the client encodes it. Bare numbers are in degrees and kpc.
        content:
          application/json:
            schema:
              type: object
              properties:
                mode:
                  type: string
                  default: best
                  enum: [best, mean, median, percentile, samples, random_sample, random_sample_per_pix]
                pct: {description: "A percentile, or a list of them."}
                return_flags: {type: boolean}
                bands: {type: string, description: "The band to answer in, in place of the map's."}
                law: {type: string}
                band: {type: string}
                beyond: {type: string, enum: [empty, edge]}
                samples: {type: integer, default: 20}
                seed: {type: integer}
      responses:
        "200":
          description: The extinctions as a NumPy array, or with return_flags a tuple of that and the flags.
          headers: *run
          content:
            application/json:
              schema:
                type: object
                required: [_type, run]
                properties:
                  _type: {type: string, enum: [np.ndarray, tuple]}
                  run: {type: string}
                  dtype: {type: string}
                  value: {nullable: true, description: "A number or nested lists, with null outside the map."}
                  items: {type: array, items: {type: object}}
        default: *refusal
  /v1/map:
    get:
      operationId: map
      summary: The run that is served, its scores and its verdict
      responses:
        "200":
          description: The map.
          headers: *run
          content:
            application/json:
              schema: {$ref: "#/components/schemas/Map"}
        default: *refusal
  /v1/sky.png:
    get:
      operationId: sky
      summary: A picture of the sky at a distance
      description: >-
        It is in Hammer's projection, with north up and l rising to the left. Where a sight line leaves the map sooner, its
        extinction is that to the edge.
      parameters:
        - {name: distance, in: query, description: "In pc; by default, beyond the whole map.", schema: {type: number, minimum: 0}}
        - {name: l, in: query, description: The longitude in the middle., schema: {type: number, default: 0}}
        - {name: b, in: query, description: The latitude in the middle., schema: {type: number, default: 0}}
        - &zoom {name: zoom, in: query, schema: {type: number, minimum: 1, maximum: 1024, default: 1}}
        - {name: quantity, in: query, schema: {type: string, enum: [extinction, density], default: extinction}}
        - {name: width, in: query, description: In pixels., schema: {type: integer, minimum: 16, maximum: 2000, default: 800}}
      responses:
        "200": &picture
          description: It is clear outside the map, and grey where no star constrains it. /v1/map has its scale.
          headers: *run
          content: {image/png: *bytes}
        default: *refusal
  /v1/plane.png:
    get:
      operationId: plane
      summary: A picture of a plane from above
      description: It shows the smallest square around the box, with x to the right. Zooming shrinks that towards the Sun.
      parameters:
        - {name: z, in: query, description: In pc., schema: {type: number, default: 0}}
        - *zoom
        - {name: quantity, in: query, schema: {type: string, enum: [extinction, density], default: density}}
        - {name: width, in: query, description: In pixels., schema: {type: integer, minimum: 16, maximum: 1000, default: 400}}
      responses: {"200": *picture, default: *refusal}
  /report.html:
    get:
      operationId: report
      summary: The run's report
      responses:
        "200": {description: A web page., headers: *run, content: {text/html: *text}}
        default: *refusal
  /map.fits:
    get:
      operationId: cube
      summary: The run's cube of densities
      responses:
        "200": &fits {description: A FITS file., headers: *run, content: {application/fits: *bytes}}
        default: *refusal
  /healpix.fits:
    get:
      operationId: healpix
      summary: Shells of HEALPix maps, as from dustmap export --healpix
      parameters:
        - {name: healpix, in: query, description: "NSIDE, a power of two.", schema: {type: integer, default: 32}}
        - {name: shells, in: query, schema: {type: integer, default: 200}}
      responses: {"200": *fits, default: *refusal}
  /healthz:
    get:
      operationId: health
      summary: Whether the process is alive
      responses:
        "200": &ok
          description: It is.
          content:
            application/json:
              schema:
                type: object
                required: [status]
                properties: {status: {type: string, enum: [ok]}, run: {type: string}}
  /readyz:
    get:
      operationId: readiness
      summary: Whether a map is loaded
      responses: {"200": *ok, default: *refusal}
  /metrics:
    get:
      operationId: metrics
      summary: Metrics for Prometheus
      responses:
        "200": {description: Prometheus' text format., content: {text/plain: *text}}
  /openapi.json:
    get:
      operationId: openapi
      summary: This description
      responses:
        "200": {description: OpenAPI 3.0., content: {application/json: {schema: {type: object}}}}
components:
  headers:
    Run: {description: The run that answered., required: true, schema: {type: string}}
  responses:
    Refusal:
      description: >-
        400 for bad input, 408 for a body that comes too slowly, 413 past a limit on size, 415 for a kind of body that is
        not taken, 429 while the server is busy, and 503 past the limit on time or before a map is loaded.
      content:
        application/json:
          schema:
            type: object
            required: [error]
            additionalProperties: false
            properties:
              error: {type: string, description: "What is wrong, and the remedy."}
              parameter: {type: string, description: "The parameter at fault, or body."}
              run: {type: string}
  schemas:
    Value: {type: number, nullable: true, description: It is null outside the map.}
    Heading:
      type: object
      required: [run, l, b]
      properties:
        run: {type: string}
        band: {type: string, description: "The map's band, if it knows it."}
        law: {type: string, description: The law behind the bands.}
        l: {type: number, description: "Galactic longitude, in degrees."}
        b: {type: number, description: "Galactic latitude, in degrees."}
    Point:
      type: object
      description: >-
        A row of dustmap query. The Std fields are the map's own errors, and extinctionTotalStd adds that of the distance.
      required: [distance, extinction, extinctionStd, extinctionTotalStd, density, densityStd, inside, supported]
      properties:
        distance: {type: number, nullable: true, description: "In pc, whatever unit it was given in."}
        extinction: &value {$ref: "#/components/schemas/Value"}
        extinctionStd: *value
        extinctionTotalStd: *value
        density: *value
        densityStd: *value
        inside: {type: boolean, description: The position is in the map's box.}
        supported: {type: boolean, description: Stars constrain the map there. Otherwise its values are a guess.}
        bands:
          type: object
          description: By symbol, such as A_G or E(B-V).
          additionalProperties: {type: object, required: [value, std], properties: {value: *value, std: *value}}
        extinctionSamples: {type: array, items: *value}
        densitySamples: {type: array, items: *value}
    Map:
      type: object
      required: [run, finished, model, min, max, stars, verdict, pictures, limits]
      additionalProperties: false
      properties:
        run: {type: string}
        finished: {type: string, format: date-time}
        model: {type: string, enum: [LogNormal, Gaussian]}
        band: {type: string}
        min: {type: array, items: {type: number}, description: The box's lowest corner.}
        max: {type: array, items: {type: number}, description: The box's highest corner.}
        stars: {type: object, description: "The catalog's rows, as in a DustMap's status.result."}
        test: {type: object, description: "The scores on held-out stars, as in a DustMap's status.result."}
        verdict:
          type: object
          description: That of the run's report.
          required: [grade, headline, figures]
          properties:
            grade: {type: string, enum: [good, caution, bad]}
            headline: {type: string}
            findings: &texts {type: array, items: {type: string}}
            warnings: *texts
            figures:
              type: array
              items: {type: object, properties: {name: {type: string}, value: {type: string}, note: {type: string}}}
        files: *texts
        pictures:
          type: object
          properties:
            extinction: &range {type: array, items: {type: number}, description: The ends of its logarithmic scale.}
            density: *range
            colours: {type: array, items: {type: string}, description: "Those of a scale, at equal steps."}
            l: &sight {type: number, description: Of a position worth a first look.}
            b: *sight
            distance: *sight
            zoom: {type: number, description: That of a sky which just holds the map's stars.}
        limits:
          type: object
          properties:
            bodyBytes: {type: integer}
            rows: {type: integer}
            samples: {type: integer}
            steps: {type: integer}
            seconds: {type: number}
