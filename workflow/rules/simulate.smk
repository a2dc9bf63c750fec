# Runs whose spectra are `simulated` or `simulated.d` in the sheet.


rule simulate_run:
    """Write a simulated run and its MaxQuant tables."""
    output:
        spectra="resources/simulated/{run}/{run}.mzML",
        evidence="resources/simulated/{run}/evidence.txt",
        summary="resources/simulated/{run}/summary.txt",
        truth="resources/simulated/{run}/truth.tsv",
    log:
        "results/logs/simulate_run/{run}.log",
    wildcard_constraints:
        run=one_of(run for run, row in STUDY.rows.items() if row["spectra"] == "simulated"),
    conda:
        "../../envs/simulation.yaml"
    resources:
        mem_mb=memory(1000),
    params:
        row=lambda w: STUDY.rows[w.run],
        code=step_code("simulate"),
    script:
        "../scripts/simulate_run.py"


use rule simulate_run as simulate_timstof_run with:
    output:
        spectra=directory("resources/simulated/{run}/{run}.d"),
        evidence="resources/simulated/{run}/evidence.txt",
        summary="resources/simulated/{run}/summary.txt",
        truth="resources/simulated/{run}/truth.tsv",
    wildcard_constraints:
        run=one_of(run for run, row in STUDY.rows.items() if row["spectra"] == "simulated.d"),
