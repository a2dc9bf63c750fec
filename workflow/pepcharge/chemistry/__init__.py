"""Peptides, modifications, masses and isotope envelopes."""
