# Cross sections of a simulated timsTOF study. Put your own files in place of `simulated`,
# and delete the lines of the steps you do not want. The schema explains every key.
ccs:
  evidence: simulated # or [search1/evidence.txt, search2/report.tsv]
  predict: simulated # search results, or a table of peptide and charge
  explain: simulated # the same; a few ions a second
  fasta: simulated
  # These need extras:
  # model: train
  # charge_tables: [results/runs/run1/csd.tsv, results/runs/run2/csd.tsv]
  # proteome: { umap: 20000 }
