# Runs whose spectra are `simulated` or `simulated.d` in the sheet.

SIMULATED = "resources/simulated/{run}"
SIMULATED_TABLES = {
    "evidence": f"{SIMULATED}/evidence.txt",
    "summary": f"{SIMULATED}/summary.txt",
    "truth": f"{SIMULATED}/truth.tsv",
}


rule simulate_run:
    """Write a simulated run and its MaxQuant tables."""
    output:
        **SIMULATED_TABLES,
        spectra=f"{SIMULATED}/{{run}}.mzML",
    log:
        "results/logs/simulate_run/{run}.log",
    wildcard_constraints:
        run=one_of(run for run, row in STUDY.rows.items() if row["spectra"] == "simulated"),
    conda:
        "../../envs/extraction.yaml"
    resources:
        **needs(1000),
    params:
        recipe=recipe("simulate_run"),
        row=lambda w: STUDY.rows[w.run],
    script:
        "../scripts/simulate_run.py"


use rule simulate_run as simulate_timstof_run with:
    output:
        **SIMULATED_TABLES,
        spectra=directory(f"{SIMULATED}/{{run}}.d"),
    wildcard_constraints:
        run=one_of(run for run, row in STUDY.rows.items() if row["spectra"] == "simulated.d"),
