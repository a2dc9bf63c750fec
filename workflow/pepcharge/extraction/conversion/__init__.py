"""Step 1: from a spectra file to its usable MS1 scans, as centroids."""
