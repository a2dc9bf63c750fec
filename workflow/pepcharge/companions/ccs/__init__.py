"""Collisional cross sections of peptide ions, after Meier et al., Nat Commun 12, 1185 (2021)."""
