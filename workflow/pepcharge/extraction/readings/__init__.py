"""Step 5: the intensity of each charge of each peptide, scan by scan."""
