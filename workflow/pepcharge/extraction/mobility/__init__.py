"""Step 4 finds each peptide's peaks in ion mobility, for the adaptive method on timsTOF runs.

`trace` reads the run's frames a second time. It uses, in this order:

- `mobilograms`, which bins a frame's detector events by mobility at each ion's isotopes;
- `buffer`, which holds those mobilograms until a peptide's last frame;
- `conformers`, which then reduces them to a few peaks, by `anchor`, `elution`, `peak_picking` and
  `measurement`. `peak_table` names what is stored about a peak.

`estimate` later makes CSDs from the stored peaks, by `penalties` and `assignment`.

The thresholds in these modules are empirical. benchmarks/mobility_accuracy.py shows what they do.
"""
