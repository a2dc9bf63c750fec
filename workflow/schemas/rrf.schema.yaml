$schema: https://json-schema.org/draft/2020-12/schema
description: Electrospray response factors; docs/rrf.md explains the keys.
type: object
additionalProperties: false
properties:
  example: {type: boolean, default: false, description: Use the simulated example in place of inputs.}
  compounds: {type: string, description: The path of a sheet with one row per compound.}
  areas: {type: string, description: "The path of a table of code, concentration and area."}
  energies:
    type: [string, array]
    items: {type: string}
    description: Paths of tables of energy series, or of lists of .xvg and .edr files.
  force_field: {type: string, description: The force field of given energies that do not state one.}
  model: {type: string, description: The path of a model.json to use in place of a fit.}
  min_r2:
    type: number
    minimum: 0
    maximum: 1
    default: 0.8
    description: Calibration curves with a lower R2 are left out.
  select: {type: boolean, default: false, description: Choose terms by Monte Carlo search and p-value.}
  terms: {type: array, items: {type: string}, minItems: 1, description: A list of the terms to fit.}
  properties: {type: array, items: {type: string}, description: A list of columns that selection may add.}
  max_penalty: {type: number, exclusiveMinimum: 0, description: Fit those with a lower penalty_total.}
  folds: {type: integer, minimum: 2, description: The number of cross-validation folds.}
  draws: {type: integer, minimum: 1, default: 100, description: Monte Carlo draws per partner.}
  shuffles: {type: integer, minimum: 1, default: 5, description: Rounds of y-randomisation.}
  seed: {type: integer, minimum: 0, default: 1, description: "The seed of draws, folds and shuffles."}
  show: {type: string, description: The code of the compound whose series is drawn.}
  dynamics: {type: boolean, default: false, description: Simulate the compounds with GROMACS.}
  gmx: {type: string, default: gmx, description: The name or path of the GROMACS program.}
  threads: {type: integer, minimum: 1, maximum: 64, default: 1, description: Threads per simulation.}
  protocol:
    type: object
    additionalProperties: false
    default: {}
    properties:
      replicates: {type: integer, minimum: 1, maximum: 100, default: 3, description: Runs per system.}
      minimisation_steps: {type: integer, minimum: 1, default: 50000, description: The most steps.}
      nvt_ps: {type: number, exclusiveMinimum: 0, default: 200, description: Picoseconds at constant volume.}
      npt_ps: {type: number, exclusiveMinimum: 0, default: 200, description: Picoseconds at constant pressure.}
      production_ps: {type: number, exclusiveMinimum: 0, default: 1000, description: Picoseconds sampled.}
      sample_ps: {type: number, exclusiveMinimum: 0, default: 2.5, description: Picoseconds between frames.}
      step_fs: {type: number, exclusiveMinimum: 0, maximum: 2, default: 0.5, description: Femtoseconds a step.}
      temperature_k: {type: number, minimum: 200, maximum: 600, default: 300, description: In kelvin.}
      barostat: {enum: [Parrinello-Rahman, C-rescale], default: Parrinello-Rahman}
      seed: {type: integer, minimum: 0, default: 1, description: The seed of boxes and velocities.}
      hydroniums: {type: integer, minimum: 1, maximum: 200, default: 8, description: H3O+ in the droplet box.}
      surface_waters: {type: integer, minimum: 1, maximum: 2500, default: 600, description: Waters in the surface box.}
      protons: {type: integer, minimum: 1, maximum: 1000, default: 600, description: H+ in the surface box.}
      hydroxides: {type: integer, minimum: 0, maximum: 1000, default: 700, description: OH- in the surface box.}
      proton_sigma_nm: {type: number, exclusiveMinimum: 0, maximum: 0.5, default: 0.11065, description: Lennard-Jones sigma of H+.}
      proton_epsilon_kj_mol: {type: number, exclusiveMinimum: 0, default: 0.04184, description: Lennard-Jones epsilon of H+.}
      gradient:
        type: object
        additionalProperties: false
        default: {}
        description: Percent of solvent B (90% methanol) against time, linear between points.
        properties:
          minutes: {type: array, minItems: 1, items: {type: number, minimum: 0}, default: [0, 15]}
          percent_b: {type: array, minItems: 1, items: {type: number, minimum: 0, maximum: 100}, default: [10, 100]}
