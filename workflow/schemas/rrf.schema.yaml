# Written by tools/write_schemas.py from the settings models. Change those, not this.
$schema: https://json-schema.org/draft/2020-12/schema
$defs:
  Gradient:
    additionalProperties: false
    properties:
      minutes:
        default:
        - 0
        - 15
        items:
          minimum: 0
          type: number
        minItems: 1
        title: Minutes
        type: array
      percent_b:
        default:
        - 10
        - 100
        items:
          maximum: 100
          minimum: 0
          type: number
        minItems: 1
        title: Percent B
        type: array
    title: Gradient
    type: object
  Protocol:
    additionalProperties: false
    description: 'Defaults are the paper''s unless marked ours. Its 200 ps is read as per stage.


      Both boxes start as 4 nm cubes, with PME, 1.2 nm cutoffs, V-rescale and TIP3P water. GAFF2

      methanol, the hydroxide and constrained bonds to hydrogen are ours. The surface box has roughly

      the authors'' counts, and a net charge of -100.'
    properties:
      replicates:
        default: 3
        description: Runs per system.
        maximum: 100
        minimum: 1
        title: Replicates
        type: integer
      minimisation_steps:
        default: 50000
        description: The most steps.
        minimum: 1
        title: Minimisation Steps
        type: integer
      nvt_ps:
        default: 200
        description: Picoseconds at constant volume.
        exclusiveMinimum: 0
        title: Nvt Ps
        type: number
      npt_ps:
        default: 200
        description: Picoseconds at constant pressure.
        exclusiveMinimum: 0
        title: Npt Ps
        type: number
      production_ps:
        default: 1000
        description: Picoseconds sampled.
        exclusiveMinimum: 0
        title: Production Ps
        type: number
      sample_ps:
        default: 2.5
        description: Picoseconds between frames.
        exclusiveMinimum: 0
        title: Sample Ps
        type: number
      step_fs:
        default: 0.5
        description: Femtoseconds a step.
        exclusiveMinimum: 0
        maximum: 2
        title: Step Fs
        type: number
      temperature_k:
        default: 300
        description: In kelvin.
        maximum: 600
        minimum: 200
        title: Temperature K
        type: number
      barostat:
        default: Parrinello-Rahman
        description: 'After only a picosecond or so of NVT, Parrinello-Rahman blows the droplet box up,
          which is refused: use C-rescale there.'
        enum:
        - Parrinello-Rahman
        - C-rescale
        title: Barostat
        type: string
      seed:
        default: 1
        description: The seed of boxes and velocities.
        minimum: 0
        title: Seed
        type: integer
      hydroniums:
        default: 8
        description: 'H3O+ in the droplet box. Ours: the Rayleigh limit of 64 nm3 of methanol, so stable
          in every eluent.'
        maximum: 200
        minimum: 1
        title: Hydroniums
        type: integer
      surface_waters:
        default: 600
        description: Waters in the surface box.
        maximum: 2500
        minimum: 1
        title: Surface Waters
        type: integer
      protons:
        default: 600
        description: H+ in the surface box.
        maximum: 1000
        minimum: 1
        title: Protons
        type: integer
      hydroxides:
        default: 700
        description: OH- in the surface box.
        maximum: 1000
        minimum: 0
        title: Hydroxides
        type: integer
      proton_sigma_nm:
        default: 0.11065
        description: 'Lennard-Jones sigma of H+. Ours: GAFF2''s hydrogen on nitrogen, small but enough
          to keep H+ off oxygen.'
        exclusiveMinimum: 0
        maximum: 0.5
        title: Proton Sigma Nm
        type: number
      proton_epsilon_kj_mol:
        default: 0.04184
        description: Lennard-Jones epsilon of H+. Ours, as is sigma.
        exclusiveMinimum: 0
        title: Proton Epsilon Kj Mol
        type: number
      gradient:
        $ref: '#/$defs/Gradient'
        description: Percent of solvent B (90% methanol) against time, linear between points. With rt_min,
          it sets the droplet box's water and methanol.
    title: Protocol
    type: object
additionalProperties: false
description: Electrospray response factors; docs/rrf.md explains the keys.
properties:
  example:
    default: false
    description: Use the simulated example in place of inputs.
    title: Example
    type: boolean
  compounds:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The path of a sheet with one row per compound.
    title: Compounds
  areas:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The path of the standards' code, concentration and area.
    title: Areas
  sample_areas:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The path of a table of code and area, to quantify.
    title: Sample Areas
  energies:
    anyOf:
    - type: string
    - items:
        type: string
      type: array
    - type: 'null'
    default: null
    description: Paths of tables of energy series, or of lists of .xvg and .edr files.
    title: Energies
  force_field:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The force field of given energies that do not state one.
    title: Force Field
  model:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The path of a model.json to use in place of a fit.
    title: Model
  min_r2:
    default: 0.8
    description: Calibration curves with a lower R2 are left out.
    maximum: 1
    minimum: 0
    title: Min R2
    type: number
  select:
    default: false
    description: Choose terms by Monte Carlo search and p-value.
    title: Select
    type: boolean
  terms:
    anyOf:
    - items:
        type: string
      minItems: 1
      type: array
    - type: 'null'
    default: null
    description: A list of the terms to fit.
    title: Terms
  properties:
    anyOf:
    - items:
        type: string
      type: array
    - type: 'null'
    default: null
    description: A list of columns that selection may add. By default those present of sw (mol/L), vp,
      log_kow, log_kaw, log_kmw, log_kma and native_charge.
    title: Properties
  max_penalty:
    anyOf:
    - exclusiveMinimum: 0
      type: number
    - type: 'null'
    default: null
    description: Fit those with a lower penalty_total.
    title: Max Penalty
  folds:
    anyOf:
    - minimum: 2
      type: integer
    - type: 'null'
    default: null
    description: The number of cross-validation folds.
    title: Folds
  draws:
    default: 100
    description: Monte Carlo draws per partner.
    minimum: 1
    title: Draws
    type: integer
  shuffles:
    default: 5
    description: Rounds of y-randomisation.
    minimum: 1
    title: Shuffles
    type: integer
  seed:
    default: 1
    description: The seed of draws, folds and shuffles.
    minimum: 0
    title: Seed
    type: integer
  show:
    anyOf:
    - type: string
    - type: 'null'
    default: null
    description: The code of the compound whose series is drawn.
    title: Show
  dynamics:
    default: false
    description: Simulate the compounds with GROMACS. Their force_field reads like gaff2+ions-471b3a;
      the ending changes with the ions, their counts and the temperature, not the lengths.
    title: Dynamics
    type: boolean
  gmx:
    default: gmx
    description: The name or path of the GROMACS program.
    title: Gmx
    type: string
  threads:
    default: 1
    description: Threads per simulation.
    maximum: 64
    minimum: 1
    title: Threads
    type: integer
  protocol:
    $ref: '#/$defs/Protocol'
title: RrfSection
type: object
