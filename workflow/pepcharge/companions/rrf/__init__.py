"""Electrospray response factors from molecular dynamics (Abrahamsson et al., 2024).

"The paper" in this package is that one: RSC Adv. 2024, 14, 37470. A compound's relative response
factor (RRF) is its peak area over its concentration. The work has four steps:

1. `response` measures the RRF of standards from their calibration curves.
2. `dynamics` simulates each compound among solvent molecules and ions, its partners. `energies`
   reads the series of interaction energies, and `descriptors` reduces them to terms.
3. `fitting` regresses log10 RRF on those terms, and validates the model.
4. `model` predicts the RRF of other compounds, and `concentrations` applies it to their peaks.

The command line starts in `commands`, and the workflow in `plan`.
"""
