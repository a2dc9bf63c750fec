# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Proteome:
    additionalProperties: false
    properties:
      enzyme:
        default: trypsin
        title: Enzyme
        type: string
      missed_cleavages:
        default: 0
        maximum: 5
        minimum: 0
        title: Missed Cleavages
        type: integer
      min_length:
        default: 7
        maximum: 200
        minimum: 1
        title: Min Length
        type: integer
      max_length:
        default: 55
        maximum: 200
        minimum: 1
        title: Max Length
        type: integer
      fixed:
        default: Carbamidomethyl (C)
        title: Fixed
        type: string
      charges:
        default:
        - 2
        - 3
        items:
          minimum: 1
          type: integer
        minItems: 1
        title: Charges
        type: array
      umap:
        default: 0
        description: How many ions to map (needs the ccs-umap extra), 100 to 1000000, or 0 for no map.
        title: Umap
        type: integer
    title: Proteome
    type: object
  Training:
    additionalProperties: false
    properties:
      hidden:
        default: 64
        maximum: 1024
        minimum: 1
        title: Hidden
        type: integer
      layers:
        default: 2
        maximum: 4
        minimum: 1
        title: Layers
        type: integer
      embedding:
        default: 32
        maximum: 256
        minimum: 1
        title: Embedding
        type: integer
      epochs:
        default: 10
        minimum: 1
        title: Epochs
        type: integer
      batch:
        default: 256
        minimum: 1
        title: Batch
        type: integer
      learning_rate:
        default: 0.006
        maximum: 1
        minimum: 1.0e-06
        title: Learning Rate
        type: number
      validation:
        default: 0.1
        maximum: 0.5
        minimum: 0.001
        title: Validation
        type: number
      min_examples:
        default: 20
        minimum: 1
        title: Min Examples
        type: integer
      seed:
        default: 0
        maximum: 1000000000
        minimum: 0
        title: Seed
        type: integer
      bfloat16:
        default: false
        title: Bfloat16
        type: boolean
    title: Training
    type: object
additionalProperties: false
description: 'Collisional cross sections. Each step runs if its input is given. The word `simulated` in

  place of a file takes that file from a simulated study.'
properties:
  evidence:
    anyOf:
    - anyOf:
      - type: string
      - items:
          minLength: 1
          type: string
        type: array
      minLength: 1
    - type: 'null'
    default: null
    description: Search results or ions.tsv of timsTOF runs to align and analyse, one file or a list.
    title: Evidence
  fixed:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: Modifications that the evidence leaves unwritten, like `Carbamidomethyl (C)`. By default,
      those that it declares or that its masses show.
    title: Fixed
  q_value:
    default: 0.01
    description: Of evidence and charge tables, keep matches up to this q-value, from 0 to 1.
    maximum: 1
    minimum: 0
    title: Q Value
    type: number
  min_shared:
    default: 5
    description: Ions that two groups of runs must share to be aligned, 1 or more.
    minimum: 1
    title: Min Shared
    type: integer
  reference:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The run that stays put, in quotes if it is a number. By default offsets average zero.
    title: Reference
  ppm:
    default: 1.5
    description: The m/z tolerance for uniqueness, from 0.01 to 1000.
    maximum: 1000
    minimum: 0.01
    title: Ppm
    type: number
  model:
    default: shipped
    description: '`shipped`, the path of a model, or `train` to train one on the aligned evidence (needs
      the ccs-train extra).'
    minLength: 1
    title: Model
    type: string
  charge_tables:
    anyOf:
    - anyOf:
      - type: string
      - items:
          minLength: 1
          type: string
        type: array
      minLength: 1
    - type: 'null'
    default: null
    description: csd.tsv files or search results to train a charge model on (needs the ccs-train extra).
      The proteome then takes each peptide's likeliest charge.
    title: Charge Tables
  training:
    $ref: '#/$defs/Training'
    description: The size of the networks and how they are trained; see `pepcharge ccs train --help`.
  training_sizes:
    default: []
    description: Smaller numbers of rows, 100 or more, to also train the CCS model on.
    items:
      minimum: 100
      type: integer
    title: Training Sizes
    type: array
  predict:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: Search results or a table of peptide and charge, to add cross sections to.
    title: Predict
  explain:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: Search results or a table of peptide and charge, to compute Shapley values for.
    title: Explain
  samples:
    default: 32
    description: Random reference sequences per explained ion, from 1 to 2000.
    maximum: 2000
    minimum: 1
    title: Samples
    type: integer
  fasta:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: A proteome to predict every peptide of.
    title: Fasta
  proteome:
    $ref: '#/$defs/Proteome'
    description: How the FASTA is digested and shown; see `pepcharge ccs proteome --help`.
title: CcsSection
type: object
