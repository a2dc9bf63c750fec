# Electrospray response factors, which docs/rrf.md explains. The rules run in this order:
#
#   measure_rrf_responses and collect_rrf_energies -> fit_rrf_model -> draw_rrf_figures
#   fit_rrf_model -> predict_rrf_responses -> quantify_rrf_samples
#
# With `dynamics: true`, each compound is first simulated in two systems, several times over:
#
#   make_rrf_topology -> build_rrf_box -> minimise_rrf_box -> equilibrate_rrf_box (nvt, then npt)
#   -> sample_rrf_box -> extract_rrf_energies -> collect_rrf_energies

from pepcharge.companions.rrf import layout as rrf_layout
from pepcharge.companions.rrf import plan as rrf_plan
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.companions.rrf.simulation_stamps import (
    judge_simulations,
    simulation_stamp,
    topology_stamp,
)
from pepcharge.companions.rrf.simulations import simulation_of

RRF_CONFIG = companion_config("rrf", RrfSection)
# The paths of the inputs. An optional one is a list, which is empty if the study lacks it.
RRF = or_exit(rrf_plan.make_plan, RRF_CONFIG)
# The compounds to simulate, and what follows for each from the settings under `rrf.protocol`.
RRF_DYNAMICS = RRF.dynamics

# Simulations take hours, so their rules have a version in place of a hash of their code. Change it
# when rrf/dynamics gives other results. Adding a param to one of those rules also repeats them all.
RRF_DYNAMICS_VERSION = "6b8609a5337178db"
# For the same reason they are judged by their stamps, so that a copy of the study repeats none.
# The `stamp` params take `output`, which keeps Snakemake from rerunning a rule for their sake.
JUDGED_BY_STAMPS |= judge_simulations(RRF_DYNAMICS, RRF_DYNAMICS_VERSION)


rule rrf:
    """Make all that the inputs allow: responses, energies, a fit, predictions, concentrations."""
    input:
        targets=RRF.targets,


rule simulate_rrf_example:
    """Write a made-up study with a known answer. With `example: true`, the other rules read it."""
    output:
        compounds="results/rrf/example/compounds.tsv",
        areas="results/rrf/example/areas.tsv",
        energies="results/rrf/example/energies.tsv",
        samples="results/rrf/example/samples.tsv",
        truth="results/rrf/example/truth.tsv",
    log:
        "results/logs/rrf/example.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("rrf/simulate_rrf_example"),
    script:
        "../../scripts/rrf/simulate_rrf_example.py"


rule measure_rrf_responses:
    """Measure each standard's response factor from its calibration curve."""
    input:
        areas=RRF.standard_areas,
    output:
        responses="results/rrf/responses.tsv",
    log:
        "results/logs/rrf/responses.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        min_r2=RRF_CONFIG["min_r2"],
        given=users_inputs(RRF.standard_areas),
        code=script_hash("rrf/measure_rrf_responses"),
    script:
        "../../scripts/rrf/measure_rrf_responses.py"


rule make_rrf_topology:
    """Describe one compound for GROMACS, from the user's own files or else from its SMILES."""
    input:
        structure=lambda wildcards: RRF_DYNAMICS.user_file(wildcards.analyte, "structure"),
        topology=lambda wildcards: RRF_DYNAMICS.user_file(wildcards.analyte, "topology"),
    output:
        structure="results/rrf/dynamics/{analyte}/analyte.gro",
        topology="results/rrf/dynamics/{analyte}/analyte.top",
    log:
        "results/logs/rrf/{analyte}/topology.log",
    conda:
        "../../../envs/rrf-md.yaml"
    resources:
        mem_mb=1000,
        runtime=180,
    params:
        # The sheet's smiles and native_charge.
        molecule=lambda wildcards: RRF_DYNAMICS.molecule(wildcards.analyte),
        gmx=RRF_CONFIG["gmx"],
        code=RRF_DYNAMICS_VERSION,
        stamp=lambda wildcards, output: topology_stamp(
            RRF_DYNAMICS, wildcards.analyte, RRF_DYNAMICS_VERSION
        ),
    script:
        "../../scripts/rrf/make_rrf_topology.py"


rule build_rrf_box:
    """Surround a compound with the solvent and the ions of the system `droplet` or `surface`."""
    input:
        structure="results/rrf/dynamics/{analyte}/analyte.gro",
        topology="results/rrf/dynamics/{analyte}/analyte.top",
    output:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.gro",
        topology="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.top",
        groups="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.ndx",
    log:
        "results/logs/rrf/{analyte}/{system}_{replicate}_box.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        # From the protocol's seed, proton_sigma_nm and proton_epsilon_kj_mol. The droplet also uses
        # gradient, hydroniums and the sheet's rt_min; the surface, surface_waters, protons and
        # hydroxides.
        box=lambda wildcards: RRF_DYNAMICS.box(simulation_of(wildcards)),
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/build_rrf_box.py"


rule minimise_rrf_box:
    """Relax the close contacts of a newly built box."""
    input:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.gro",
        topology="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.top",
    output:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/minimisation.gro",
        record="results/rrf/dynamics/{analyte}/{system}/{replicate}/minimisation.log",
    log:
        "results/logs/rrf/{analyte}/{system}_{replicate}_minimisation.log",
    conda:
        "../../../envs/rrf-gromacs.yaml"
    resources:
        mem_mb=1000,
    params:
        # From the protocol's minimisation_steps.
        mdp=lambda wildcards: RRF_DYNAMICS.mdp(simulation_of(wildcards), "minimisation"),
        gmx=RRF_CONFIG["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/minimise_rrf_box.py"


rule equilibrate_rrf_box:
    """Equilibrate a box at constant volume (stage nvt), and then at constant pressure (npt)."""
    input:
        structure=branch(
            lambda wildcards: wildcards.stage == "nvt",
            then="results/rrf/dynamics/{analyte}/{system}/{replicate}/minimisation.gro",
            otherwise="results/rrf/dynamics/{analyte}/{system}/{replicate}/nvt.gro",
        ),
        checkpoint=branch(
            lambda wildcards: wildcards.stage == "npt",
            then="results/rrf/dynamics/{analyte}/{system}/{replicate}/nvt.cpt",
        ),
        topology="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.top",
    output:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/{stage}.gro",
        checkpoint="results/rrf/dynamics/{analyte}/{system}/{replicate}/{stage}.cpt",
        record="results/rrf/dynamics/{analyte}/{system}/{replicate}/{stage}.log",
    log:
        "results/logs/rrf/{analyte}/{system}_{replicate}_{stage}.log",
    wildcard_constraints:
        stage="nvt|npt",
    conda:
        "../../../envs/rrf-gromacs.yaml"
    threads: RRF_CONFIG["threads"]
    resources:
        mem_mb=1000,
        runtime=RRF_DYNAMICS.time_limit_minutes("nvt", "npt"),
    params:
        # From the protocol's step_fs, temperature_k and seed, with nvt_ps, or npt_ps and barostat.
        mdp=lambda wildcards: RRF_DYNAMICS.mdp(simulation_of(wildcards), wildcards.stage),
        gmx=RRF_CONFIG["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/equilibrate_rrf_box.py"


rule sample_rrf_box:
    """Make the production run of an equilibrated box, and save its frames."""
    input:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/npt.gro",
        checkpoint="results/rrf/dynamics/{analyte}/{system}/{replicate}/npt.cpt",
        topology="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.top",
    output:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/production.gro",
        frames=temp("results/rrf/dynamics/{analyte}/{system}/{replicate}/production.trr"),
        record="results/rrf/dynamics/{analyte}/{system}/{replicate}/production.log",
    log:
        "results/logs/rrf/{analyte}/{system}_{replicate}_production.log",
    conda:
        "../../../envs/rrf-gromacs.yaml"
    threads: RRF_CONFIG["threads"]
    resources:
        mem_mb=1000,
        runtime=RRF_DYNAMICS.time_limit_minutes("production"),
    params:
        # From the protocol's production_ps, sample_ps, step_fs, temperature_k, barostat and seed.
        mdp=lambda wildcards: RRF_DYNAMICS.mdp(simulation_of(wildcards), "production"),
        gmx=RRF_CONFIG["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/sample_rrf_box.py"


rule extract_rrf_energies:
    """Compute the compound's energies with the solvent and the ions in each saved frame."""
    input:
        structure="results/rrf/dynamics/{analyte}/{system}/{replicate}/production.gro",
        frames="results/rrf/dynamics/{analyte}/{system}/{replicate}/production.trr",
        topology="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.top",
        groups="results/rrf/dynamics/{analyte}/{system}/{replicate}/box.ndx",
    output:
        energies="results/rrf/dynamics/{analyte}/{system}/{replicate}/energies.xvg",
    log:
        "results/logs/rrf/{analyte}/{system}_{replicate}_energies.log",
    conda:
        "../../../envs/rrf-gromacs.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        # The same parameters as in sample_rrf_box.
        mdp=lambda wildcards: RRF_DYNAMICS.mdp(simulation_of(wildcards), "production"),
        gmx=RRF_CONFIG["gmx"],
        code=RRF_DYNAMICS_VERSION,
        stamp=lambda wildcards, output: simulation_stamp(
            RRF_DYNAMICS, simulation_of(wildcards), RRF_DYNAMICS_VERSION
        ),
    script:
        "../../scripts/rrf/extract_rrf_energies.py"


rule collect_rrf_energies:
    """Join the given and the simulated energy series into one table, and compute their terms."""
    input:
        given=RRF.given_energies,
        listed=RRF.listed_energies,
        simulated=[simulation.energy_file for simulation in RRF_DYNAMICS.simulations],
    output:
        energies="results/rrf/energies.tsv",
        descriptors="results/rrf/descriptors.tsv",
    log:
        "results/logs/rrf/energies.log",
    conda:
        "../../../envs/rrf-gromacs.yaml" if RRF.needs_gromacs_to_read else "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        simulated_labels=RRF_DYNAMICS.series_labels(),
        simulated_force_field=RRF_DYNAMICS.force_field,
        force_field=RRF_CONFIG.get("force_field"),
        gmx=RRF_CONFIG["gmx"],
        given=users_inputs(RRF.given_energies, RRF.listed_energies),
        code=script_hash("rrf/collect_rrf_energies"),
    script:
        "../../scripts/rrf/collect_rrf_energies.py"


# A model named in the configuration is an input, even if an earlier run left it in results/.
if "model" not in RRF_CONFIG:

    rule fit_rrf_model:
        """Fit and validate a model of the standards' log response factors."""
        input:
            compounds=RRF.compounds,
            responses=RRF.responses,
            energies=RRF.energies,
        output:
            model="results/rrf/model.json",
            summary="results/rrf/summary.json",
            tables=expand("results/rrf/tables/{table}.tsv", table=rrf_layout.TABLES),
        log:
            "results/logs/rrf/fit.log",
        conda:
            "../../../envs/rrf.yaml"
        resources:
            mem_mb=memory(2000),
            runtime=minutes(120),
        params:
            # The keys select, terms, properties, max_penalty, folds, draws, shuffles and seed.
            settings=rrf_plan.fit_settings(RRF_CONFIG),
            force_field=RRF_CONFIG.get("force_field"),
            show=RRF_CONFIG.get("show"),
            given=users_inputs(RRF.compounds),
            code=script_hash("rrf/fit_rrf_model"),
        script:
            "../../scripts/rrf/fit_rrf_model.py"


rule draw_rrf_figures:
    """Draw the tables of the fit, among them the paper's Figures 3 to 5."""
    input:
        summary="results/rrf/summary.json",
        tables=expand("results/rrf/tables/{table}.tsv", table=rrf_layout.TABLES),
    output:
        figures=expand(
            "results/rrf/figures/{figure}.{extension}",
            figure=rrf_layout.FIGURES,
            extension=rrf_layout.FIGURE_FORMATS,
        ),
    log:
        "results/logs/rrf/figures.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("rrf/draw_rrf_figures"),
    script:
        "../../scripts/rrf/draw_rrf_figures.py"


rule predict_rrf_responses:
    """Predict the response factor of every compound in the sheet, with its 95% interval."""
    input:
        model=RRF.model,
        compounds=RRF.compounds,
        energies=RRF.energies,
    output:
        predictions="results/rrf/predictions.tsv",
    log:
        "results/logs/rrf/predictions.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        force_field=RRF_CONFIG.get("force_field"),
        given=users_inputs(RRF.model, RRF.compounds),
        code=script_hash("rrf/predict_rrf_responses"),
    script:
        "../../scripts/rrf/predict_rrf_responses.py"


rule quantify_rrf_samples:
    """Turn the peak areas of samples into concentrations, by the predicted response factors."""
    input:
        predictions="results/rrf/predictions.tsv",
        areas=RRF.sample_areas,
    output:
        concentrations="results/rrf/concentrations.tsv",
    log:
        "results/logs/rrf/concentrations.log",
    conda:
        "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        given=users_inputs(RRF.sample_areas),
        code=script_hash("rrf/quantify_rrf_samples"),
    script:
        "../../scripts/rrf/quantify_rrf_samples.py"
