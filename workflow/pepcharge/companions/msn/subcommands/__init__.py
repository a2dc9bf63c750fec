"""One module for each command of `pepcharge msn`, with a `run` that takes its parsed arguments."""
