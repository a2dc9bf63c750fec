"""The keys of the configuration's `rrf` section, with their defaults and bounds.

The schema is generated from these models, docstrings included: after a change, run
`python tools/write_schemas.py`. The rules get the section as a plain dictionary.
"""

from typing import Annotated, Literal

from pydantic import Field

from pepcharge.support.settings import Settings, key, part


class Gradient(Settings):
    # The points of the LC gradient: at each time, the percent of solvent B.
    minutes: list[Annotated[float, Field(ge=0)]] = Field(default=[0, 15], min_length=1)
    percent_b: list[Annotated[float, Field(ge=0, le=100)]] = Field(default=[10, 100], min_length=1)


class Protocol(Settings):
    """Defaults are the paper's unless marked ours. Its 200 ps is read as per stage.

    Both boxes start as 4 nm cubes, with PME, 1.2 nm cutoffs, V-rescale and TIP3P water. GAFF2
    methanol, the hydroxide and constrained bonds to hydrogen are ours. The surface box has roughly
    the authors' counts, and a net charge of -100.
    """

    replicates: int = key(3, "Runs per system.", ge=1, le=100)
    minimisation_steps: int = key(50000, "The most steps.", ge=1)
    nvt_ps: float = key(200, "Picoseconds at constant volume.", gt=0)
    npt_ps: float = key(200, "Picoseconds at constant pressure.", gt=0)
    production_ps: float = key(1000, "Picoseconds sampled.", gt=0)
    sample_ps: float = key(2.5, "Picoseconds between frames.", gt=0)
    step_fs: float = key(0.5, "Femtoseconds a step.", gt=0, le=2)
    temperature_k: float = key(300, "In kelvin.", ge=200, le=600)
    barostat: Literal["Parrinello-Rahman", "C-rescale"] = key(
        "Parrinello-Rahman",
        "After only a picosecond or so of NVT, Parrinello-Rahman blows the droplet box up, "
        "which is refused: use C-rescale there.",
    )
    seed: int = key(1, "The seed of boxes and velocities.", ge=0)
    hydroniums: int = key(
        8,
        "H3O+ in the droplet box. Ours: the Rayleigh limit of 64 nm3 of methanol, "
        "so stable in every eluent.",
        ge=1,
        le=200,
    )
    surface_waters: int = key(600, "Waters in the surface box.", ge=1, le=2500)
    protons: int = key(600, "H+ in the surface box.", ge=1, le=1000)
    hydroxides: int = key(700, "OH- in the surface box.", ge=0, le=1000)
    proton_sigma_nm: float = key(
        0.11065,
        "Lennard-Jones sigma of H+. Ours: GAFF2's hydrogen on nitrogen, "
        "small but enough to keep H+ off oxygen.",
        gt=0,
        le=0.5,
    )
    proton_epsilon_kj_mol: float = key(
        0.04184, "Lennard-Jones epsilon of H+. Ours, as is sigma.", gt=0
    )
    gradient: Gradient = part(
        Gradient,
        "Percent of solvent B (90% methanol) against time, linear between points. "
        "With rt_min, it sets the droplet box's water and methanol.",
    )


class RrfSection(Settings):
    """Electrospray response factors; docs/rrf.md explains the keys."""

    example: bool = key(False, "Use the simulated example in place of inputs.")
    compounds: str | None = key(None, "The path of a sheet with one row per compound.")
    areas: str | None = key(None, "The path of the standards' code, concentration and area.")
    sample_areas: str | None = key(None, "The path of a table of code and area, to quantify.")
    energies: str | list[str] | None = key(
        None, "Paths of tables of energy series, or of lists of .xvg and .edr files."
    )
    force_field: str | None = key(None, "The force field of given energies that do not state one.")
    model: str | None = key(None, "The path of a model.json to use in place of a fit.")
    min_r2: float = key(0.8, "Calibration curves with a lower R2 are left out.", ge=0, le=1)
    select: bool = key(False, "Choose terms by Monte Carlo search and p-value.")
    terms: list[str] | None = key(None, "A list of the terms to fit.", min_length=1)
    properties: list[str] | None = key(
        None,
        "A list of columns that selection may add. By default those present of sw (mol/L), vp, "
        "log_kow, log_kaw, log_kmw, log_kma and native_charge.",
    )
    max_penalty: float | None = key(None, "Fit those with a lower penalty_total.", gt=0)
    folds: int | None = key(None, "The number of cross-validation folds.", ge=2)
    draws: int = key(100, "Monte Carlo draws per partner.", ge=1)
    shuffles: int = key(5, "Rounds of y-randomisation.", ge=1)
    seed: int = key(1, "The seed of draws, folds and shuffles.", ge=0)
    show: str | None = key(None, "The code of the compound whose series is drawn.")
    dynamics: bool = key(
        False,
        "Simulate the compounds with GROMACS. Their force_field reads like gaff2+ions-471b3a; "
        "the ending changes with the ions, their counts and the temperature, not the lengths.",
    )
    gmx: str = key("gmx", "The name or path of the GROMACS program.")
    threads: int = key(1, "Threads per simulation.", ge=1, le=64)
    protocol: Protocol = part(Protocol)
