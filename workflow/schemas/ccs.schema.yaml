$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  Collisional cross sections. Each step runs if its input is given. The word `simulated` in
  place of a file takes that file from a simulated study.
type: object
additionalProperties: false
properties:
  evidence:
    description: MaxQuant evidence of timsTOF runs to align and analyse, one file or a list.
    type: [string, array]
    minLength: 1
    minItems: 1
    items: { type: string, minLength: 1 }
  fixed:
    description: >-
      Modifications that the evidence leaves unwritten, like `Carbamidomethyl (C)`. By default,
      those that it declares or that its masses show.
    type: string
  min_shared:
    description: Ions that two groups of runs must share to be aligned, 1 or more.
    type: integer
    minimum: 1
    default: 5
  reference:
    description: The run that stays put, in quotes if it is a number. By default offsets average zero.
    type: string
  ppm:
    description: The m/z tolerance for uniqueness, from 0.01 to 1000.
    type: number
    minimum: 0.01
    maximum: 1000
    default: 1.5
  model:
    description: >-
      `shipped`, the path of a model, or `train` to train one on the aligned evidence (needs the
      ccs-train extra).
    type: string
    minLength: 1
    default: shipped
  charge_tables:
    description: >-
      csd.tsv or evidence files to train a charge model on (needs the ccs-train extra). The
      proteome then takes each peptide's likeliest charge.
    type: [string, array]
    minLength: 1
    minItems: 1
    items: { type: string, minLength: 1 }
  training:
    description: The size of the networks and how they are trained; see `pepcharge ccs train --help`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      hidden: { type: integer, minimum: 1, maximum: 1024, default: 64 }
      layers: { type: integer, minimum: 1, maximum: 4, default: 2 }
      embedding: { type: integer, minimum: 1, maximum: 256, default: 32 }
      epochs: { type: integer, minimum: 1, default: 10 }
      batch: { type: integer, minimum: 1, default: 256 }
      learning_rate: { type: number, minimum: 0.000001, maximum: 1, default: 0.006 }
      validation: { type: number, minimum: 0.001, maximum: 0.5, default: 0.1 }
      min_examples: { type: integer, minimum: 1, default: 20 }
      seed: { type: integer, minimum: 0, maximum: 1000000000, default: 0 }
      bfloat16: { type: boolean, default: false }
  training_sizes:
    description: Smaller numbers of rows, 100 or more, to also train the CCS model on.
    type: array
    items: { type: integer, minimum: 100 }
    default: []
  predict:
    description: A table with the columns peptide and charge, to add cross sections to.
    type: string
    minLength: 1
  explain:
    description: A table with the columns peptide and charge, to compute Shapley values for.
    type: string
    minLength: 1
  samples:
    description: Random reference sequences per explained ion, from 1 to 2000.
    type: integer
    minimum: 1
    maximum: 2000
    default: 32
  fasta:
    description: A proteome to predict every peptide of.
    type: string
    minLength: 1
  proteome:
    description: How the FASTA is digested and shown; see `pepcharge ccs proteome --help`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      enzyme: { type: string, default: trypsin }
      missed_cleavages: { type: integer, minimum: 0, maximum: 5, default: 0 }
      min_length: { type: integer, minimum: 1, maximum: 200, default: 7 }
      max_length: { type: integer, minimum: 1, maximum: 200, default: 55 }
      fixed: { type: string, default: Carbamidomethyl (C) }
      charges:
        type: array
        minItems: 1
        items: { type: integer, minimum: 1 }
        default: [2, 3]
      umap:
        description: How many ions to map (needs the ccs-umap extra), 100 to 1000000, or 0 for no map.
        type: integer
        anyOf: [{ const: 0 }, { minimum: 100, maximum: 1000000 }]
        default: 0
