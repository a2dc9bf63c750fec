"""The HTML pages, of a study and of a single run, and the record of a study's provenance."""
