# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Digestion:
    additionalProperties: false
    properties:
      enzyme:
        default: trypsin
        title: Enzyme
        type: string
      missed_cleavages:
        default: 0
        title: Missed Cleavages
        type: integer
      fixed:
        default: Carbamidomethyl (C)
        title: Fixed
        type: string
      variable:
        default: none
        title: Variable
        type: string
      modified_only:
        default: false
        title: Modified Only
        type: boolean
      min_length:
        default: 5
        minimum: 1
        title: Min Length
        type: integer
      min_mass:
        default: 600
        title: Min Mass
        type: number
      max_mass:
        default: 4000
        title: Max Mass
        type: number
    title: Digestion
    type: object
  Exclusion:
    additionalProperties: false
    properties:
      charges:
        default:
        - 2
        description: A list of distinct charges from 1 to 10, such as [2, 3].
        items:
          maximum: 10
          minimum: 1
          type: integer
        title: Charges
        type: array
      min_mz:
        default: 400
        title: Min Mz
        type: number
      max_mz:
        default: 2000
        title: Max Mz
        type: number
      layout:
        default: plain
        enum:
        - plain
        - q-exactive
        title: Layout
        type: string
    title: Exclusion
    type: object
additionalProperties: false
description: 'The `hdpr` section. With no fasta, spectra or identifications, all three are

  simulated.'
properties:
  fasta:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: The proteome to fit. Without one, the published denominator is used.
    title: Fasta
  spectra:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: The spectra that were searched, in any format. An MGF file is also filtered.
    title: Spectra
  identifications:
    anyOf:
    - minLength: 1
      type: string
    - type: 'null'
    default: null
    description: Search results to evaluate the filters on.
    title: Identifications
  run:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The run of the identifications to use, in quotes if it looks like a number.
    title: Run
  search_fixed:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The search's fixed modifications, where the results do not show them.
    title: Search Fixed
  fdr:
    default: 0.01
    description: The highest q-value of a PSM, above 0 and at most 1.
    exclusiveMinimum: 0
    maximum: 1
    title: Fdr
    type: number
  digestion:
    $ref: '#/$defs/Digestion'
    description: How the proteome is digested, as in `pepcharge hdpr fit`.
  coverage:
    default: 0.95
    description: The share of peptides within the fitted tolerances, between 0 and 1.
    exclusiveMaximum: 1
    exclusiveMinimum: 0
    title: Coverage
    type: number
  denominator:
    anyOf:
    - type: number
    - type: 'null'
    default: null
    description: A number to use in place of the fitted or published denominator.
    title: Denominator
  tolerance:
    default: 0.15
    description: The tolerance of the filter and the exclusion lists, in `unit`.
    title: Tolerance
    type: number
  unit:
    default: Da
    description: Use Da or ppm.
    enum:
    - Da
    - ppm
    title: Unit
    type: string
  exclusion:
    $ref: '#/$defs/Exclusion'
    description: The exclusion lists, one for each charge.
title: HdprSection
type: object
