"""Step 3 measures each scan's m/z error on the identified ions.

`published` and `adaptive` hold the two methods' calibrations. The other modules serve both.
"""
