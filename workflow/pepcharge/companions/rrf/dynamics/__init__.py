"""Simulating a compound, the analyte, with GROMACS to get its interaction energies.

`topology` describes the molecule, `box` surrounds it with solvent and ions, and `stages` runs the
simulation and extracts the energies. `protocol` says what goes into a box and how each stage runs.

This package imports nothing else of `rrf`. Its code is not hashed, since a simulation takes hours:
if a change alters what GROMACS is given, change RRF_DYNAMICS_VERSION in `rrf.smk` as well.
"""
