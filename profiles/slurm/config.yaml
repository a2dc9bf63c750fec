# snakemake --profile profiles/slurm --default-resources slurm_account=... slurm_partition=...
executor: slurm
jobs: 100
retries: 2 # each retry doubles a job's memory
latency-wait: 60
rerun-incomplete: true
keep-going: true
# Each rule states its own memory and run time, so --default-resources replaces nothing.

# Most steps take seconds, far less than the queue's overhead, so they travel together.
groups:
  convert_spectra: run
  select_targets: run
  calibrate_scans: run
  trace_mobility: run
  extract_readings: run
  aggregate_csds: run
  simulate_run: simulation
  simulate_timstof_run: simulation
  read_identifications: identifications
  import_extracted: import
  sum_quantities: identifications
  collect_csds: tables
  compare_runs: tables
  fit_trends: tables
  adjust_for_mass: tables
  regress_regions: tables
  measure_fluctuations: tables
  tabulate_findings: report
  draw_figures: report
  write_report: report
