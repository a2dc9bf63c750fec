"""Simulated runs with a known truth, for the demo, tests and benchmarks.

`peptides.random_digest` makes a sample and `run.simulate_run` measures it. `mzml`, `bruker` and
`maxquant` write the files. A seed gives the same files only as long as the random numbers are
drawn in the same order.
"""
