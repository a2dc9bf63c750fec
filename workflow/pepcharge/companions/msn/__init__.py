"""Sequencing peptide mixtures from two-dimensional tandem mass spectra (Le et al. 2025).

`mixture.py` runs the whole method, and is the place to start reading. A spectrum (`spectra.py`) is
a directed graph (`graph.py`) whose ions are shared among the peptides (`partition.py`). Each
peptide's ions form a tree (`trees.py`), whose best MSn paths (`path_ranking.py`) go to the
sequencer (`sequencing.py`).
"""
