"""Collisional cross sections (CCS) of peptide ions, after Meier et al., Nat Commun 12, 1185 (2021).

Cross sections are in square angstroms, in nitrogen. Each command has its options in `commands/`
and its work in a module of `steps/`, which is the best place to start reading. The steps use:

reading      `tables`, `search_results`, `queries`, `features`, `measurements`
measured     `alignment`, `precision`, `analyses`, `power_law`, `scales`, `simulation`
the model    `model`, `archive`, `sequences`, `network`
predicting   `encoding`, `composition`, `peptides`, `ions`, `prediction`
studying it  `accuracy`, `attribution`, `proteome`
training     `examples`, `torch_network`, `training`, `checkpoints`, `training_run`
"""
