"""Sequencing peptide mixtures from two-dimensional tandem mass spectra (Le et al. 2025)."""
