# Cross sections of a simulated timsTOF study. Put your own files in place of `simulated`,
# and delete the lines of the steps you do not want. docs/ccs.md lists every key.
ccs:
  evidence: simulated # or [search1/evidence.txt, search2/evidence.txt]
  predict: simulated # a table of peptide and charge
  explain: simulated # the same; a few ions a second
  fasta: simulated
  # These need extras:
  # model: train
  # charge_tables: [results/runs/run1/csd.tsv, results/runs/run2/csd.tsv]
  # proteome: { umap: 20000 }
