"""From one run to its CSDs: centroid, calibrate, match, aggregate."""
