# Runs whose spectra are `simulated` or `simulated.d` in the sheet.

SIMULATED_MZML = [name for name, run in STUDY.runs.items() if run.row["spectra"] == "simulated"]
SIMULATED_TIMSTOF = [
    name for name, run in STUDY.runs.items() if run.row["spectra"] == "simulated.d"
]


rule simulate_run:
    """Write a simulated run, its MaxQuant tables, and the CSDs that were planted in it."""
    output:
        spectra="resources/simulated/{run}/{run}.mzML",
        evidence="resources/simulated/{run}/evidence.txt",
        summary="resources/simulated/{run}/summary.txt",
        truth="resources/simulated/{run}/truth.tsv",
    log:
        "results/logs/simulate_run/{run}.log",
    wildcard_constraints:
        run=one_of(SIMULATED_MZML),
    conda:
        "../../envs/extraction.yaml"
    resources:
        mem_mb=memory(1000),
        runtime=minutes(120),
    params:
        row=lambda w: STUDY.runs[w.run].row,
        code=script_hash("simulate_run"),
    script:
        "../scripts/simulate_run.py"


use rule simulate_run as simulate_timstof_run with:
    output:
        spectra=directory("resources/simulated/{run}/{run}.d"),
        evidence="resources/simulated/{run}/evidence.txt",
        summary="resources/simulated/{run}/summary.txt",
        truth="resources/simulated/{run}/truth.tsv",
    wildcard_constraints:
        run=one_of(SIMULATED_TIMSTOF),
