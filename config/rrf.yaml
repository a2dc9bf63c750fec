# Response factors of a simulated study. docs/rrf.md explains the keys.
rrf:
  example: true # for your own data, replace this line with the ones below
  # compounds: compounds.tsv
  # areas: areas.tsv
  # sample_areas: samples.tsv # optional: peaks to turn into concentrations
  # energies: energies.tsv # or `dynamics: true`, to make them with GROMACS
  select: true
