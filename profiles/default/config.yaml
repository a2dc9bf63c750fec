# Loads by itself in a clone, and through `pepcharge run`.
rerun-incomplete: true
keep-going: true # one bad run does not stop the others
scheduler: greedy # the default starts a solver for every few jobs
# All of Snakemake's triggers but `code`. That one goes by a script's time, which a reinstall
# changes. Each rule has a hash of its code as a param instead: see workflow/rules/reruns.smk.
rerun-triggers: [mtime, params, input, software-env]
