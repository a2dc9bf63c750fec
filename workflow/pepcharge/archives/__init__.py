"""Finding and downloading runs: PRIDE, MassIVE, plain URLs, and members of zip files."""
