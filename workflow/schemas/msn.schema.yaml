# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Spectrum:
    additionalProperties: false
    properties:
      table:
        anyOf:
        - minLength: 1
          type: string
        - type: 'null'
        default: null
        description: The path of a table with precursor_mz and product_mz.
        title: Table
      simulate:
        anyOf:
        - items:
            type: string
          minItems: 1
          type: array
        - type: 'null'
        default: null
        description: A list of unmodified peptides to simulate a mixture of.
        title: Simulate
      ions:
        anyOf:
        - items:
            exclusiveMinimum: 0
            maximum: 5000
            type: number
          type: array
        - type: 'null'
        default: null
        description: A list of the molecular ions' m/z. Without it they are proposed from adducts.
        title: Ions
    title: Spectrum
    type: object
additionalProperties: false
description: Sequencing peptide mixtures from 2D MS/MS. See docs/msn.md.
properties:
  spectra:
    description: The 2D spectra by name. A name has letters, digits, '.', '_' and '-', and is quoted if
      it looks like a number.
    patternProperties:
      ^[A-Za-z0-9][A-Za-z0-9._-]*$:
        $ref: '#/$defs/Spectrum'
    title: Spectra
    type: object
  min_intensity:
    default: 0
    description: Keep the rows whose intensity is above this.
    minimum: 0
    title: Min Intensity
    type: number
  t1:
    anyOf:
    - maximum: 100
      minimum: 0
      type: number
    - type: 'null'
    default: null
    description: The percentile from which any ion joins a peptide (95; published, 40).
    title: T1
  t2:
    anyOf:
    - maximum: 100
      minimum: 0
      type: number
    - type: 'null'
    default: null
    description: The percentile above which an ion joins its best match (10; published, 0).
    title: T2
  method:
    default: adopt
    description: With adopt, the products of ions that one peptide owns join the published partition.
    enum:
    - adopt
    - published
    title: Method
    type: string
  paths:
    default: 5
    description: Paths for each peptide.
    maximum: 10
    minimum: 1
    title: Paths
    type: integer
  top:
    default: 20
    description: Sequences to report for each peptide.
    maximum: 1000
    minimum: 1
    title: Top
    type: integer
  modifications:
    default:
    - phospho
    - acetyl
    - amide
    description: A list of the built-in modifications to consider.
    items:
      enum:
      - phospho
      - acetyl
      - amide
      type: string
    title: Modifications
    type: array
  shifts:
    default: []
    description: A list of further modifications, such as 16@M, Oxidation@M, 28@N-term or 14.
    items:
      anyOf:
      - type: string
      - type: number
    title: Shifts
    type: array
  evaluation_samples:
    default: 50
    description: Simulated mixtures a setting for the precision-recall figure; 0 leaves it out.
    minimum: 0
    title: Evaluation Samples
    type: integer
  seed:
    default: 1
    description: The seed of all simulations.
    minimum: 1
    title: Seed
    type: integer
title: MsnSection
type: object
