# Response factors of a simulated study. docs/rrf.md lists every key.
rrf:
  example: true # for your own data, replace this line with the three below
  # compounds: compounds.tsv
  # areas: areas.tsv
  # energies: energies.tsv # or `dynamics: true`, to make them with GROMACS
  select: true
