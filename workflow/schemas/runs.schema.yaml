# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
additionalProperties: true
description: One row of the run sheet. Any other column is a condition that labels figures.
properties:
  run:
    description: A run needs a name of 1 to 150 characters that does not start with a dot and has none
      of / \ { } < > | or a line break.
    pattern: ^[^./\\{}<>|\x00-\x1f][^/\\{}<>|\x00-\x1f]{0,149}$
    title: Run
    type: string
  spectra:
    default: ''
    description: A path, a URL, an accession, ACCESSION/NAME, or simulated.
    title: Spectra
    type: string
  identifications:
    default: ''
    description: A path, a URL, an accession or ACCESSION/NAME. Blank asks for the built-in search.
    title: Identifications
    type: string
  raw_file:
    default: ''
    description: What the identifications and archives call the run, if not its name.
    title: Raw File
    type: string
  fasta:
    default: ''
    description: For the built-in search, a path, a URL or a name under proteomes.
    title: Fasta
    type: string
  enzyme:
    default: ''
    description: For the built-in search. Trypsin if blank.
    title: Enzyme
    type: string
  cysteine:
    default: ''
    description: For the built-in search, a Unimod name or none. Carbamidomethyl if blank.
    title: Cysteine
    type: string
  fixed_modifications:
    default: ''
    description: For the built-in search, any others, such as TMT6plex (K); TMT6plex (N-term).
    title: Fixed Modifications
    type: string
  variable_modifications:
    default: ''
    description: For the built-in search, or none. If blank, Oxidation (M); Acetyl (Protein N-term).
    title: Variable Modifications
    type: string
  quantities:
    default: ''
    description: In place of spectra and identifications, search results with MS1 intensities.
    title: Quantities
    type: string
  extracted:
    default: ''
    description: In place of spectra and identifications, a folder in Xu et al.'s output format.
    title: Extracted
    type: string
  source:
    default: ''
    description: The laboratory or data set.
    title: Source
    type: string
  sample:
    default: ''
    description: Rows of one sample are replicates or fractions.
    title: Sample
    type: string
  replicate:
    default: ''
    description: Which replicate of the sample.
    title: Replicate
    type: string
  fraction:
    default: ''
    description: Rows of one sample and replicate that have a fraction are merged.
    title: Fraction
    type: string
  instrument:
    default: ''
    description: The instrument, where the spectra do not say.
    title: Instrument
    type: string
required:
- run
title: SheetRow
type: object
