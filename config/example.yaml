# A real first run: PRIDE's PXD000001 (Gatto and Christoforou, 2014), a 220 MB download.
runs: config/example_runs.tsv
