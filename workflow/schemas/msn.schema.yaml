$schema: https://json-schema.org/draft/2020-12/schema
description: Sequencing peptide mixtures from 2D MS/MS. See docs/msn.md.
type: object
additionalProperties: false
properties:
  spectra:
    description: >-
      The 2D spectra by name. A name has letters, digits, '.', '_' and '-', and is quoted if it
      looks like a number.
    type: object
    default: {}
    propertyNames:
      type: string
      pattern: "^[A-Za-z0-9][A-Za-z0-9._-]*$"
    additionalProperties:
      description: Give a spectrum either `table` or `simulate`, and optionally `ions`.
      type: object
      additionalProperties: false
      if: {required: [simulate]}
      then:
        description: Give a spectrum either `table` or `simulate`, not both.
        not: {required: [table]}
      else:
        description: Give a spectrum either `table` or `simulate`.
        required: [table]
      properties:
        table:
          description: The path of a table with precursor_mz and product_mz.
          type: string
          minLength: 1
        simulate:
          description: A list of unmodified peptides to simulate a mixture of.
          type: array
          minItems: 1
          items: {type: string}
        ions:
          description: A list of the molecular ions' m/z. Without it they are proposed from adducts.
          type: array
          items: {type: number, exclusiveMinimum: 0, maximum: 5000}
  min_intensity:
    description: Keep the rows whose intensity is above this.
    type: number
    minimum: 0
    default: 0
  t1:
    description: The percentile from which any ion joins a peptide (95; published, 40).
    type: number
    minimum: 0
    maximum: 100
  t2:
    description: The percentile above which an ion joins its best match (10; published, 0).
    type: number
    minimum: 0
    maximum: 100
  method:
    description: With adopt, the products of ions that one peptide owns join the published partition.
    enum: [adopt, published]
    default: adopt
  paths:
    description: Paths for each peptide.
    type: integer
    minimum: 1
    maximum: 10
    default: 5
  top:
    description: Sequences to report for each peptide.
    type: integer
    minimum: 1
    maximum: 1000
    default: 20
  modifications:
    description: A list of the built-in modifications to consider.
    type: array
    items: {enum: [phospho, acetyl, amide]}
    default: [phospho, acetyl, amide]
  shifts:
    description: A list of further modifications, such as 16@M, Oxidation@M, 28@N-term or 14.
    type: array
    items: {type: [string, number]}
    default: []
  evaluation_samples:
    description: Simulated mixtures a setting for the precision-recall figure; 0 leaves it out.
    type: integer
    minimum: 0
    default: 50
  seed:
    description: The seed of all simulations.
    type: integer
    minimum: 1
    default: 1
