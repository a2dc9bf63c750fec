"""From one run's spectra and identifications to its charge state distributions (CSDs).

`pipeline.py` shows the steps in order. Each step has a folder, whose `step.py` holds the one
function that both the workflow's rule and `pepcharge extract` call:

1. `conversion/`   the spectra file becomes centroided MS1 scans
2. `targets/`      each identified peptide gets an elution window and an isotope envelope
3. `calibration/`  each scan's m/z is corrected
4. `mobility/`     with ion mobility and the adaptive method, each ion's mobility peaks are traced
5. `readings/`     each charge of each peptide is read in each scan
6. `aggregation/`  a peptide's readings are combined into its CSD

Where the two methods differ, a folder has a `published.py` and an `adaptive.py`. `results/` makes
the final tables, and `without_spectra/` makes them for runs that need none of the steps.
"""
