"""Step 5 reads the intensity of each charge of each peptide, scan by scan.

`published` and `adaptive` hold the two methods' readings, and `types` what they return.
"""
