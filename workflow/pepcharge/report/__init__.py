"""The study's HTML report and its provenance."""
