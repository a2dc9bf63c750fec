"""Step 6 makes one charge state distribution per peptide, from all of its scans.

`published` and `adaptive` hold the two methods. `centroid_mobility` adds ion mobilities to the
published one, and the other modules are steps of the adaptive one.
"""
