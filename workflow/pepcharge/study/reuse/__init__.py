"""The two questions about reruns that Snakemake cannot answer by itself.

Snakemake decides what to rerun, from each rule's inputs and params (`workflow/rules/reruns.smk`).
It goes by records that it keeps under `.snakemake/`, apart from the outputs. That leaves:

1. Is an output still the file that Snakemake recorded? After a restore from a backup it is not,
   and old numbers would pass as current. `records.py` checks this, and forces the job.

2. Is a product right although Snakemake would make it again? It would after an upgrade, or in a
   copy of the study. That is harmless where the input is at hand, but not where it must be
   downloaded again or has been moved away. `decision.py` lists the products that are right by their
   own stamps, and the rules have no job for those.

The other modules serve `decision.py`. `stored.py` reads the stamps, and `changes.py` compares them
with today's sheet and settings. `downloads.py`, `searches.py` and `cold_storage.py` each deal with
one kind of product, and `earlier_releases.py` holds what is known of older ones.
"""
