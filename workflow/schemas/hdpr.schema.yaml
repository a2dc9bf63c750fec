$schema: https://json-schema.org/draft/2020-12/schema
description: The `hdpr` section. With no fasta, spectra or identifications, all three are simulated.
type: object
additionalProperties: false
properties:
  fasta:
    description: The proteome to fit. Without one, the published denominator is used.
    type: string
    minLength: 1
  spectra:
    description: An MGF file to filter; with identifications, the one that was searched.
    type: string
    minLength: 1
  identifications:
    description: Search results to evaluate the filters on.
    type: string
    minLength: 1
  run:
    description: The run of the identifications to use, in quotes if it looks like a number.
    type: string
  search_fixed:
    description: The search's fixed modifications, where the results do not show them.
    type: string
  fdr:
    description: The highest q-value of a PSM, above 0 and at most 1.
    type: number
    exclusiveMinimum: 0
    maximum: 1
    default: 0.01
  digestion:
    description: How the proteome is digested, as in `pepcharge hdpr fit`.
    type: object
    additionalProperties: false
    default: {}
    properties:
      enzyme: {type: string, default: trypsin}
      missed_cleavages: {type: integer, default: 0}
      fixed: {type: string, default: Carbamidomethyl (C)}
      variable: {type: string, default: none}
      modified_only: {type: boolean, default: false}
      min_length: {type: integer, minimum: 1, default: 5}
      min_mass: {type: number, default: 600}
      max_mass: {type: number, default: 4000}
  coverage:
    description: The share of peptides within the fitted tolerances, between 0 and 1.
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.95
  denominator:
    description: A number to use in place of the fitted or published denominator.
    type: number
  tolerance:
    description: The tolerance of the filter and the exclusion lists, in `unit`.
    type: number
    default: 0.15
  unit:
    description: Use Da or ppm.
    enum: [Da, ppm]
    default: Da
  exclusion:
    description: The exclusion lists, one for each charge.
    type: object
    additionalProperties: false
    default: {}
    properties:
      charges:
        description: A list of distinct charges from 1 to 10, such as [2, 3].
        type: array
        items: {type: integer, minimum: 1, maximum: 10}
        uniqueItems: true
        default: [2]
      min_mz: {type: number, default: 400}
      max_mz: {type: number, default: 2000}
      layout: {enum: [plain, q-exactive], default: plain}
