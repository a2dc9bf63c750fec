"""The figures of a study, a module for each.

A figure's `draw` takes a table and returns a matplotlib Figure. The statistics in the table come
from `analysis/figure_tables.py`.
"""
