# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  AdaptiveSettings:
    additionalProperties: false
    description: 'The section `adaptive`: the adaptive method''s matching and summing.'
    properties:
      match_sigmas:
        default: 4.5
        description: A peak matches within this many standard deviations.
        exclusiveMinimum: 0
        title: Match Sigmas
        type: number
      identity_sigmas:
        default: 3.5
        description: How much doubt a peptide may carry. Lower gives fewer chance matches and fewer CSDs.
        exclusiveMinimum: 0
        title: Identity Sigmas
        type: number
      remove_swing:
        default: true
        description: Take each scan's shared charging factor out.
        title: Remove Swing
        type: boolean
    title: AdaptiveSettings
    type: object
  AnalysisSettings:
    additionalProperties: false
    properties:
      min_shared_scans:
        default: 10
        description: A co-eluting pair needs this many common scans.
        minimum: 3
        title: Min Shared Scans
        type: integer
      thin_run_pairs:
        default: 15
        description: A run's fluctuations count with more pairs than this.
        minimum: 0
        title: Thin Run Pairs
        type: integer
      fluctuation_pair:
        default:
        - SNEILTAIIQGMR
        - ALPFWNEEIVPQIK
        description: Two peptides for Figure S8b and its claims, if they co-elute.
        items:
          type: string
        maxItems: 2
        minItems: 2
        title: Fluctuation Pair
        type: array
      huber_delta:
        default: 0.01
        description: Where the Huber loss of the mass adjustment turns linear.
        exclusiveMinimum: 0
        title: Huber Delta
        type: number
      region_penalty:
        default: 0.01
        description: The regressions' L2 penalty.
        minimum: 0
        title: Region Penalty
        type: number
      thin_region_peptides:
        default: 100
        description: A region counts with more peptides than this on both charges.
        minimum: 0
        title: Thin Region Peptides
        type: integer
      trend_splines:
        default: 20
        description: Cubic splines in a trend.
        minimum: 4
        title: Trend Splines
        type: integer
      trend_smoothing:
        default: 5.0
        description: A trend's smoothing parameter.
        minimum: 0
        title: Trend Smoothing
        type: number
      min_trend_peptides:
        default: 30
        description: A trend needs this many peptides.
        minimum: 4
        title: Min Trend Peptides
        type: integer
      representative_runs:
        default: []
        description: The runs of Figures 2, S3 and S4. By default, each source's run with most CSDs.
        items:
          type: string
        title: Representative Runs
        type: array
      min_common_peptides:
        default: 200
        description: Two runs are compared if they share this many peptides.
        minimum: 1
        title: Min Common Peptides
        type: integer
      batch_pairs:
        default: []
        description: The two pairs of runs in Figure S2, each two names. The second run is corrected to
          the first.
        items:
          items:
            type: string
          maxItems: 2
          minItems: 2
          type: array
        maxItems: 2
        title: Batch Pairs
        type: array
    title: AnalysisSettings
    type: object
  ArchiveSettings:
    additionalProperties: false
    properties:
      keep_raw:
        default: true
        description: Keep downloaded spectra once they are converted and searched.
        title: Keep Raw
        type: boolean
      parallel_downloads:
        default: 3
        description: How many downloads run at once.
        minimum: 1
        title: Parallel Downloads
        type: integer
      attempts:
        default: 8
        description: Attempts in a row without progress before a download fails.
        minimum: 1
        title: Attempts
        type: integer
      retry_wait_s:
        default: 5.0
        description: Seconds before the first retry; the wait doubles each time.
        minimum: 0
        title: Retry Wait S
        type: number
      timeout_s:
        default: 120.0
        description: Seconds of silence after which a connection is retried.
        exclusiveMinimum: 0
        title: Timeout S
        type: number
      max_raw_gb:
        default: 100.0
        description: Without keep_raw, downloads wait while raw files hold this much disk.
        exclusiveMinimum: 0
        title: Max Raw Gb
        type: number
      ftp_certificate:
        default: verify
        description: 'For an FTP server''s certificate: verify, the path of a PEM file to trust, or ignore.'
        title: Ftp Certificate
        type: string
      local_folders:
        default: []
        description: Folders that already hold spectra, searched by run name before anything is downloaded.
        items:
          type: string
        title: Local Folders
        type: array
      pride_api:
        default: https://www.ebi.ac.uk/pride/ws/archive/v3
        description: The address of PRIDE's API.
        title: Pride Api
        type: string
      massive_ftp:
        default: ftps://massive-ftp.ucsd.edu
        description: The address of MassIVE's FTP server.
        title: Massive Ftp
        type: string
    title: ArchiveSettings
    type: object
  CalibrationSettings:
    additionalProperties: false
    description: 'The section `calibration`: the published method''s correction of each scan''s m/z.'
    properties:
      max_offset_mz:
        default: 0.05
        description: Offsets beyond this do not count towards a spread.
        exclusiveMinimum: 0
        title: Max Offset Mz
        type: number
      outlier_spreads:
        default: 3.0
        description: Offsets beyond this many spreads do not calibrate.
        exclusiveMinimum: 0
        title: Outlier Spreads
        type: number
      thin_scan_offsets:
        default: 5
        description: Drop scans with this many offsets or fewer.
        minimum: 0
        title: Thin Scan Offsets
        type: integer
    title: CalibrationSettings
    type: object
  CentroidingSettings:
    additionalProperties: false
    description: 'The section `centroiding`: how spectra become centroids.'
    properties:
      min_event_intensity:
        default: 100.0
        description: timsTOF detector events must exceed this.
        minimum: 0
        title: Min Event Intensity
        type: number
      min_peak_intensity:
        default: 500.0
        description: timsTOF centroids must exceed this.
        minimum: 0
        title: Min Peak Intensity
        type: number
      keep_zero_points:
        default: true
        description: Let the published method take points of zero intensity for peaks, as Xu et al.'s
          program does.
        title: Keep Zero Points
        type: boolean
    title: CentroidingSettings
    type: object
  ExtractionSettings:
    additionalProperties: false
    description: 'The section `extraction`: when the published method calls a charge present or absent.'
    properties:
      match_spreads:
        default: 1.0
        description: A present charge has its three peaks within this many spreads.
        exclusiveMinimum: 0
        title: Match Spreads
        type: number
      extraneous_spreads:
        default: 2.5
        description: An extraneous peak counts within this many spreads.
        exclusiveMinimum: 0
        title: Extraneous Spreads
        type: number
      absent_spreads:
        default: 5.0
        description: An absent charge has no peak within this many spreads.
        exclusiveMinimum: 0
        title: Absent Spreads
        type: number
      min_cosine:
        default: 0.98
        description: A present charge's envelope exceeds this cosine, from 0 to 1.
        maximum: 1
        minimum: 0
        title: Min Cosine
        type: number
      extraneous_ratio:
        default: 0.5
        description: An extraneous peak counts above this share of its neighbour.
        minimum: 0
        title: Extraneous Ratio
        type: number
    title: ExtractionSettings
    type: object
  IdentificationSettings:
    additionalProperties: false
    properties:
      q_value:
        default: 0.01
        description: Keep matches up to this q-value, from 0 to 1.
        maximum: 1
        minimum: 0
        title: Q Value
        type: number
      fixed_modifications:
        anyOf:
        - type: string
        - type: 'null'
        default: null
        description: Such as 'Carbamidomethyl (C)', or 'none'. By default they are taken from the files.
        title: Fixed Modifications
    title: IdentificationSettings
    type: object
  MobilitySettings:
    additionalProperties: false
    description: 'The section `mobility`: the adaptive method''s use of ion mobility.'
    properties:
      event_ppm:
        default: 25.0
        description: With ion mobility, an isotope's events lie within this of its m/z.
        exclusiveMinimum: 0
        maximum: 100
        title: Event Ppm
        type: number
    title: MobilitySettings
    type: object
  SearchSettings:
    additionalProperties: false
    description: The section `search` of the configuration.
    properties:
      missed_cleavages:
        default: 2
        description: Missed cleavages allowed.
        minimum: 0
        title: Missed Cleavages
        type: integer
      min_length:
        default: 7
        description: The shortest peptide, in residues.
        minimum: 4
        title: Min Length
        type: integer
      max_mass:
        default: 4600.0
        description: The heaviest peptide, in Da.
        exclusiveMinimum: 0
        title: Max Mass
        type: number
      max_variable_modifications:
        default: 2
        description: Variable modifications on one peptide.
        minimum: 1
        title: Max Variable Modifications
        type: integer
      precursor_ppm:
        default: 20.0
        description: Precursor tolerance.
        exclusiveMinimum: 0
        title: Precursor Ppm
        type: number
      fragment_ppm:
        default: 25.0
        description: Fragment tolerance.
        exclusiveMinimum: 0
        title: Fragment Ppm
        type: number
      ion_trap_fragment_mz:
        default: 0.5
        description: Fragment tolerance for ion-trap spectra, in m/z.
        exclusiveMinimum: 0
        title: Ion Trap Fragment Mz
        type: number
    title: SearchSettings
    type: object
  Selection:
    additionalProperties: false
    description: The section `select`, which limits the work to a part of the sheet.
    properties:
      sources:
        default: []
        description: Work only on the runs of these sources.
        items:
          anyOf:
          - type: string
          - type: integer
        title: Sources
        type: array
      runs:
        default: []
        description: And on these runs. Quote a name that looks like a number.
        items:
          type: string
        title: Runs
        type: array
    title: Selection
    type: object
  TrainingSettings:
    additionalProperties: false
    properties:
      epochs:
        default: 6
        description: 'For the target csd_model: passes over each source''s peptides.'
        minimum: 1
        title: Epochs
        type: integer
      from_shipped:
        default: true
        description: Start from the shipped model, and not from nothing.
        title: From Shipped
        type: boolean
    title: TrainingSettings
    type: object
  WindowSettings:
    additionalProperties: false
    description: 'The section `windows`: over which scans a peptide is looked for.'
    properties:
      max_window_min:
        default: 5.0
        description: Drop windows of this many minutes or more.
        exclusiveMinimum: 0
        title: Max Window Min
        type: number
      trace_ppm:
        default: 10.0
        description: Tolerance when tracing a match's elution.
        exclusiveMinimum: 0
        title: Trace Ppm
        type: number
      match_reach_min:
        default: 0.3
        description: A match's window reaches at least this many minutes either way.
        minimum: 0
        title: Match Reach Min
        type: number
    title: WindowSettings
    type: object
additionalProperties: false
description: The configuration of a study.
properties:
  method:
    default: published
    description: 'The extraction method: published or adaptive.'
    enum:
    - published
    - adaptive
    title: Method
    type: string
  centroiding:
    $ref: '#/$defs/CentroidingSettings'
  identifications:
    $ref: '#/$defs/IdentificationSettings'
  windows:
    $ref: '#/$defs/WindowSettings'
  calibration:
    $ref: '#/$defs/CalibrationSettings'
  extraction:
    $ref: '#/$defs/ExtractionSettings'
  adaptive:
    $ref: '#/$defs/AdaptiveSettings'
  mobility:
    $ref: '#/$defs/MobilitySettings'
  runs:
    default: ''
    description: 'The run sheet: TSV, CSV or xlsx.'
    title: Runs
    type: string
  select:
    $ref: '#/$defs/Selection'
  extracted_folder:
    default: ''
    description: A folder with a subfolder per run in Xu et al.'s output format, to use in place of the
      raw files.
    title: Extracted Folder
    type: string
  proteomes:
    additionalProperties:
      type: string
    description: Short names for the sheet's fasta column, each with its path or URL.
    title: Proteomes
    type: object
  archives:
    $ref: '#/$defs/ArchiveSettings'
  search:
    $ref: '#/$defs/SearchSettings'
  analysis:
    $ref: '#/$defs/AnalysisSettings'
  prediction:
    $ref: '#/$defs/TrainingSettings'
  ccs:
    anyOf:
    - additionalProperties: true
      type: object
    - type: 'null'
    default: null
    title: Ccs
  hdpr:
    anyOf:
    - additionalProperties: true
      type: object
    - type: 'null'
    default: null
    title: Hdpr
  msn:
    anyOf:
    - additionalProperties: true
      type: object
    - type: 'null'
    default: null
    title: Msn
  rrf:
    anyOf:
    - additionalProperties: true
      type: object
    - type: 'null'
    default: null
    title: Rrf
title: StudySettings
type: object
