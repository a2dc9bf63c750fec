"""The half decimal place rule of Koehler, Bollineni and Thiede: does a mass look like a peptide?

`rule.py` states the rule, and is the place to start reading. `fit.py` fits it to a proteome,
`filtering.py` applies it to spectra, `exclusion.py` turns it into an exclusion list, and
`evaluate.py` shows what it would have cost and gained in a search.
"""
