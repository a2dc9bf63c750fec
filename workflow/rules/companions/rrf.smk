from pepcharge.companions.rrf.section import RrfSection
from pepcharge.companions.rrf.layout import FIGURE_FILES, TABLE_FILES
from pepcharge.companions.rrf.plan import Plan
from pepcharge.companions.rrf.simulation_stamps import (
    judge_simulations,
    simulation_stamp,
    topology_stamp,
)

RRF = or_exit(Plan, companion_config("rrf", RrfSection))
# Simulations take hours, so they go by a version. Change it when rrf/dynamics gives other results.
RRF_DYNAMICS_VERSION = "6b8609a5337178db"
# For the same reason they are judged by their stamps, so that a copy of the study repeats none.
# The `stamp` params take `output`, which keeps Snakemake from rerunning a rule for their sake.
JUDGED_BY_STAMPS |= judge_simulations(RRF, RRF_DYNAMICS_VERSION)


rule rrf:
    input:
        RRF.targets,


rule simulate_rrf_example:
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
    input:
        areas=RRF.areas,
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
        min_r2=RRF.config["min_r2"],
        given=users_inputs(RRF.areas),
        code=script_hash("rrf/measure_rrf_responses"),
    script:
        "../../scripts/rrf/measure_rrf_responses.py"


rule make_rrf_topology:
    input:
        unpack(RRF.own_files),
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
        molecule=RRF.molecule,
        gmx=RRF.config["gmx"],
        code=RRF_DYNAMICS_VERSION,
        stamp=lambda w, output: topology_stamp(RRF, w.analyte, RRF_DYNAMICS_VERSION),
    script:
        "../../scripts/rrf/make_rrf_topology.py"


rule build_rrf_box:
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
        box=RRF.box,
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/build_rrf_box.py"


rule minimise_rrf_box:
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
        mdp=RRF.run_parameters("minimisation"),
        gmx=RRF.config["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/minimise_rrf_box.py"


rule equilibrate_rrf_box:
    input:
        unpack(RRF.before_equilibration),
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
    threads: RRF.config["threads"]
    resources:
        mem_mb=1000,
        runtime=RRF.minutes_allowed("nvt", "npt"),
    params:
        mdp=RRF.run_parameters(),
        gmx=RRF.config["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/equilibrate_rrf_box.py"


rule sample_rrf_box:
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
    threads: RRF.config["threads"]
    resources:
        mem_mb=1000,
        runtime=RRF.minutes_allowed("production"),
    params:
        mdp=RRF.run_parameters("production"),
        gmx=RRF.config["gmx"],
        code=RRF_DYNAMICS_VERSION,
    script:
        "../../scripts/rrf/sample_rrf_box.py"


rule extract_rrf_energies:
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
        mdp=RRF.run_parameters("production"),
        gmx=RRF.config["gmx"],
        code=RRF_DYNAMICS_VERSION,
        stamp=lambda w, output: simulation_stamp(RRF, w, RRF_DYNAMICS_VERSION),
    script:
        "../../scripts/rrf/extract_rrf_energies.py"


rule collect_rrf_energies:
    input:
        given=RRF.energies,
        listed=RRF.listed,
        simulated=[path for *_, path in RRF.simulations],
    output:
        series="results/rrf/energies.tsv",
        descriptors="results/rrf/descriptors.tsv",
    log:
        "results/logs/rrf/energies.log",
    conda:
        "../../../envs/rrf-gromacs.yaml" if RRF.reads_edr else "../../../envs/rrf.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        simulations=RRF.simulations,
        own_force_field=RRF.force_field,
        force_field=RRF.config.get("force_field"),
        gmx=RRF.config["gmx"],
        given=users_inputs(RRF.energies, RRF.listed),
        code=script_hash("rrf/collect_rrf_energies"),
    script:
        "../../scripts/rrf/collect_rrf_energies.py"


# A model named in the configuration is an input, even if an earlier run left it in results/.
if "model" not in RRF.config:

    rule fit_rrf_model:
        input:
            compounds=RRF.compounds,
            responses=RRF.responses,
            series=RRF.series,
        output:
            model="results/rrf/model.json",
            summary="results/rrf/summary.json",
            tables=expand("results/rrf/{name}", name=TABLE_FILES),
        log:
            "results/logs/rrf/fit.log",
        conda:
            "../../../envs/rrf.yaml"
        resources:
            mem_mb=memory(2000),
            runtime=minutes(120),
        params:
            settings=RRF.settings,
            force_field=RRF.config.get("force_field"),
            show=RRF.config.get("show"),
            given=users_inputs(RRF.compounds),
            code=script_hash("rrf/fit_rrf_model"),
        script:
            "../../scripts/rrf/fit_rrf_model.py"


rule draw_rrf_figures:
    input:
        summary="results/rrf/summary.json",
        tables=expand("results/rrf/{name}", name=TABLE_FILES),
    output:
        expand("results/rrf/{name}", name=FIGURE_FILES),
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
    input:
        model=RRF.model,
        compounds=RRF.compounds,
        series=RRF.series,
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
        force_field=RRF.config.get("force_field"),
        given=users_inputs(RRF.model, RRF.compounds),
        code=script_hash("rrf/predict_rrf_responses"),
    script:
        "../../scripts/rrf/predict_rrf_responses.py"


rule quantify_rrf_samples:
    input:
        predictions="results/rrf/predictions.tsv",
        areas=RRF.samples,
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
        given=users_inputs(RRF.samples),
        code=script_hash("rrf/quantify_rrf_samples"),
    script:
        "../../scripts/rrf/quantify_rrf_samples.py"
