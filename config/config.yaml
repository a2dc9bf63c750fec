# The demo: a small simulated study. config/README.md describes every key.
runs: config/runs.tsv
