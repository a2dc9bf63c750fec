$schema: https://json-schema.org/draft/2020-12/schema
description: The configuration of a study.
type: object
additionalProperties: false
properties:
  runs:
    description: 'The run sheet: TSV, CSV or xlsx.'
    type: string
  method:
    description: 'The extraction method: published or adaptive.'
    enum:
    - published
    - adaptive
    default: published
  select:
    description: 'Work on part of the sheet only: the runs of these sources, and these runs.'
    type: object
    additionalProperties: false
    default: {}
    properties:
      sources:
        description: Sources to keep.
        type: array
        items:
          type:
          - string
          - integer
        default: []
      runs:
        description: Runs to keep. Quote a name that looks like a number.
        type: array
        items:
          type: string
        default: []
  extracted_folder:
    description: A folder with a subfolder per run in Xu et al.'s output format, to use in place of the
      raw files.
    type: string
    default: ''
  proteomes:
    description: Short names for the sheet's fasta column, each with its path or URL.
    type: object
    additionalProperties:
      type: string
    default: {}
  archives:
    description: Downloads.
    type: object
    additionalProperties: false
    default: {}
    properties:
      keep_raw:
        description: Keep downloaded spectra once they are converted and searched.
        type: boolean
        default: true
      parallel_downloads:
        description: How many downloads run at once.
        type: integer
        minimum: 1
        default: 3
      attempts:
        description: Attempts in a row without progress before a download fails.
        type: integer
        minimum: 1
        default: 6
      retry_wait_s:
        description: Seconds before the first retry; the wait doubles each time.
        type: number
        minimum: 0
        default: 5
      local_folders:
        description: Folders that already hold spectra, searched by run name before anything is downloaded.
        type: array
        items:
          type: string
        default: []
      pride_api:
        description: The address of PRIDE's API.
        type: string
        default: https://www.ebi.ac.uk/pride/ws/archive/v3
      massive_ftp:
        description: The address of MassIVE's FTP server.
        type: string
        default: ftps://massive-ftp.ucsd.edu
  centroiding:
    description: From spectra to peaks.
    type: object
    additionalProperties: false
    default: {}
    properties:
      min_event_intensity:
        description: timsTOF detector events must exceed this.
        type: number
        minimum: 0
        default: 100
      min_peak_intensity:
        description: timsTOF centroids must exceed this.
        type: number
        minimum: 0
        default: 500
      keep_zero_points:
        description: Let the published method take points of zero intensity for peaks, as Xu et al.'s
          program does.
        type: boolean
        default: true
  identifications:
    description: Reading search results.
    type: object
    additionalProperties: false
    default: {}
    properties:
      q_value:
        description: Keep matches up to this q-value, from 0 to 1.
        type: number
        minimum: 0
        maximum: 1
        default: 0.01
      fixed_modifications:
        description: Such as 'Carbamidomethyl (C)', or 'none'. By default they are taken from the files.
        type:
        - string
        - 'null'
        default: null
  search:
    description: The built-in search.
    type: object
    additionalProperties: false
    default: {}
    properties:
      missed_cleavages:
        description: Missed cleavages allowed.
        type: integer
        minimum: 0
        default: 2
      min_length:
        description: The shortest peptide, in residues.
        type: integer
        minimum: 4
        default: 7
      max_mass:
        description: The heaviest peptide, in Da.
        type: number
        exclusiveMinimum: 0
        default: 4600
      max_variable_modifications:
        description: Oxidations and N-terminal acetyls on one peptide.
        type: integer
        minimum: 1
        default: 2
      precursor_ppm:
        description: Precursor tolerance.
        type: number
        exclusiveMinimum: 0
        default: 20
      fragment_ppm:
        description: Fragment tolerance.
        type: number
        exclusiveMinimum: 0
        default: 25
      ion_trap_fragment_mz:
        description: Fragment tolerance for ion-trap spectra, in m/z.
        type: number
        exclusiveMinimum: 0
        default: 0.5
  windows:
    description: Elution windows.
    type: object
    additionalProperties: false
    default: {}
    properties:
      max_window_min:
        description: Drop windows of this many minutes or more.
        type: number
        exclusiveMinimum: 0
        default: 5.0
      trace_ppm:
        description: Tolerance when tracing a match's elution.
        type: number
        exclusiveMinimum: 0
        default: 10.0
      match_reach_min:
        description: A match's window reaches at least this many minutes either way.
        type: number
        minimum: 0
        default: 0.3
  calibration:
    description: The published calibration.
    type: object
    additionalProperties: false
    default: {}
    properties:
      max_offset_mz:
        description: Offsets beyond this do not count towards a spread.
        type: number
        exclusiveMinimum: 0
        default: 0.05
      outlier_spreads:
        description: Offsets beyond this many spreads do not calibrate.
        type: number
        exclusiveMinimum: 0
        default: 3.0
      thin_scan_offsets:
        description: Drop scans with this many offsets or fewer.
        type: integer
        minimum: 0
        default: 5
  extraction:
    description: The published per-scan readings.
    type: object
    additionalProperties: false
    default: {}
    properties:
      match_spreads:
        description: A present charge has its three peaks within this many spreads.
        type: number
        exclusiveMinimum: 0
        default: 1.0
      extraneous_spreads:
        description: An extraneous peak counts within this many spreads.
        type: number
        exclusiveMinimum: 0
        default: 2.5
      absent_spreads:
        description: An absent charge has no peak within this many spreads.
        type: number
        exclusiveMinimum: 0
        default: 5.0
      min_cosine:
        description: A present charge's envelope exceeds this cosine, from 0 to 1.
        type: number
        minimum: 0
        maximum: 1
        default: 0.98
      extraneous_ratio:
        description: An extraneous peak counts above this share of its neighbour.
        type: number
        minimum: 0
        default: 0.5
  adaptive:
    description: The adaptive method.
    type: object
    additionalProperties: false
    default: {}
    properties:
      match_sigmas:
        description: A peak matches within this many standard deviations.
        type: number
        exclusiveMinimum: 0
        default: 4.5
      identity_sigmas:
        description: How much doubt a peptide may carry. Lower gives fewer chance matches and fewer CSDs.
        type: number
        exclusiveMinimum: 0
        default: 3.5
      remove_swing:
        description: Take each scan's shared charging factor out.
        type: boolean
        default: true
  analysis:
    description: The study.
    type: object
    additionalProperties: false
    default: {}
    properties:
      min_common_peptides:
        description: Two runs are compared if they share this many peptides.
        type: integer
        minimum: 1
        default: 200
      trend_splines:
        description: Cubic splines in a trend.
        type: integer
        minimum: 4
        default: 20
      trend_smoothing:
        description: A trend's smoothing parameter.
        type: number
        minimum: 0
        default: 5
      min_trend_peptides:
        description: A trend needs this many peptides.
        type: integer
        minimum: 4
        default: 30
      region_penalty:
        description: The regressions' L2 penalty.
        type: number
        minimum: 0
        default: 0.01
      thin_region_peptides:
        description: A region counts with more peptides than this on both charges.
        type: integer
        minimum: 0
        default: 100
      huber_delta:
        description: Where the Huber loss of the mass adjustment turns linear.
        type: number
        exclusiveMinimum: 0
        default: 0.01
      min_shared_scans:
        description: A co-eluting pair needs this many common scans.
        type: integer
        minimum: 3
        default: 10
      thin_run_pairs:
        description: A run's fluctuations count with more pairs than this.
        type: integer
        minimum: 0
        default: 15
      representative_runs:
        description: The runs of Figures 2, S3 and S4. By default, each source's run with most CSDs.
        type: array
        items:
          type: string
        default: []
      batch_pairs:
        description: The two pairs of runs in Figure S2, each a list of two names.
        type: array
        items:
          type: array
          items:
            type: string
          minItems: 2
          maxItems: 2
        maxItems: 2
        default: []
      fluctuation_pair:
        description: Two peptides for Figure S8b, if they co-elute.
        type: array
        items:
          type: string
        minItems: 2
        maxItems: 2
        default:
        - SNEILTAIIQGMR
        - ALPFWNEEIVPQIK
  ccs:
    description: A companion method; see docs/ccs.md.
    type:
    - object
    - 'null'
  hdpr:
    description: A companion method; see docs/hdpr.md.
    type:
    - object
    - 'null'
  msn:
    description: A companion method; see docs/msn.md.
    type:
    - object
    - 'null'
  rrf:
    description: A companion method; see docs/rrf.md.
    type:
    - object
    - 'null'
