# Loads by itself in a clone, and through `pepcharge run`.
rerun-incomplete: true
keep-going: true # one bad run does not stop the others
scheduler: greedy # the default starts a solver for every few jobs
