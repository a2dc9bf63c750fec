$schema: https://json-schema.org/draft/2020-12/schema
description: One row of the run sheet. Any other column is a condition that labels figures.
type: object
required: [run]
additionalProperties:
  type: string
properties:
  run:
    description: >-
      A run needs a name of 1 to 150 characters that does not start with a dot
      and has none of / \ { } < > | or a line break.
    type: string
    pattern: '^[^./\\{}<>|\x00-\x1f][^/\\{}<>|\x00-\x1f]{0,149}$'
  spectra:
    description: A path, a URL, an accession, ACCESSION/NAME, or simulated.
    type: string
  identifications:
    description: A path, a URL, an accession or ACCESSION/NAME. Blank asks for the built-in search.
    type: string
  raw_file:
    description: What the identifications and archives call the run, if not its name.
    type: string
  fasta:
    description: For the built-in search, a path, a URL or a name under proteomes.
    type: string
  enzyme:
    description: For the built-in search. Trypsin if blank.
    type: string
  cysteine:
    description: For the built-in search, a Unimod name or none. Carbamidomethyl if blank.
    type: string
  extracted:
    description: In place of spectra and identifications, a folder in Xu et al.'s output format.
    type: string
  source:
    description: The laboratory or data set.
    type: string
  sample:
    description: Rows of one sample are replicates or fractions.
    type: string
  replicate:
    description: Which replicate of the sample.
    type: string
  fraction:
    description: Rows of one sample and replicate that have a fraction are merged.
    type: string
  instrument:
    description: The instrument, where the spectra do not say.
    type: string
