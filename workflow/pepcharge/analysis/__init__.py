"""The statistics of a study, computed from the CSDs of its runs.

The analyses follow Xu et al. (2023), and docs/analysis.md defines their terms. Most functions here
take tables and return a table.
"""
