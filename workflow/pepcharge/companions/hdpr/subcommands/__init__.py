"""One module for each command of `pepcharge hdpr`, with a `run` that takes its parsed arguments."""
