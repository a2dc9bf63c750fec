"""Runs whose CSDs come from a table, in place of the six steps."""
