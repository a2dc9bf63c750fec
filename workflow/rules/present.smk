# Claims, figures and the report. reruns.smk explains their params.

from pepcharge.figures.catalogue import FIGURES
from pepcharge.report.provenance import installed_versions
from pepcharge.support.files import checksum


rule tabulate_findings:
    """Recompute every number that the paper quotes, and write the table that each figure draws."""
    input:
        csds="results/work/csds.parquet",
        runs="results/tables/runs.tsv",
        dataset="results/tables/dataset.tsv",
        run_errors="results/tables/run_errors.tsv",
        excess_charging="results/tables/excess_charging.tsv",
        trends="results/tables/trends.tsv",
        basicity="results/tables/basicity.tsv",
        fluctuations="results/tables/fluctuations.tsv",
        fluctuation_pairs="results/tables/fluctuation_pairs.tsv",
        fluctuation_traces="results/tables/fluctuation_traces.tsv",
        summaries=of_every_run("summary.json"),
    output:
        claims=report(
            "results/tables/claims.tsv", caption="../report/claims.rst", category="Tables"
        ),
        findings="results/tables/findings.tsv",
        figure_tables=expand("results/figures/figure_{figure}.tsv", figure=FIGURES),
    log:
        "results/logs/tabulate_findings.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, per_input_mb=10),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("analysis"),
        figures=list(FIGURES),
        code=script_hash("tabulate_findings"),
        upstream=after(
            rules.compare_runs, rules.fit_trends, rules.adjust_for_mass, rules.measure_fluctuations
        ),
    script:
        "../scripts/tabulate_findings.py"


rule draw_figures:
    """Draw each figure from its table, as PDF and PNG."""
    input:
        figure_tables=rules.tabulate_findings.output.figure_tables,
    output:
        pdfs=expand("results/figures/figure_{figure}.pdf", figure=FIGURES),
        pngs=[
            report(
                f"results/figures/figure_{name}.png",
                category="Figures",
                labels={"figure": name, "shows": f"{entry.title}. {entry.caption}"},
            )
            for name, entry in FIGURES.items()
        ],
    log:
        "results/logs/draw_figures.log",
    conda:
        "../../envs/figures.yaml"
    threads: 4
    resources:
        mem_mb=memory(2000, per_input_mb=20),
        runtime=minutes(120),
    params:
        code=script_hash("draw_figures"),
        upstream=after(rules.tabulate_findings),
    script:
        "../scripts/draw_figures.py"


rule write_report:
    """Write one page with the figures, the claims and each run's quality; and the provenance."""
    input:
        csds="results/work/csds.parquet",
        runs="results/tables/runs.tsv",
        dataset="results/tables/dataset.tsv",
        run_errors="results/tables/run_errors.tsv",
        regions="results/tables/regions.tsv",
        fluctuations="results/tables/fluctuations.tsv",
        claims="results/tables/claims.tsv",
        findings="results/tables/findings.tsv",
        images=rules.draw_figures.output.pngs,
        figure_tables=rules.tabulate_findings.output.figure_tables,
        summaries=of_every_run("summary.json"),
    output:
        html="results/report.html",
        provenance="results/provenance.json",
    log:
        "results/logs/write_report.log",
    conda:
        "../../envs/figures.yaml"
    resources:
        mem_mb=memory(1500, per_input_mb=15),
        runtime=minutes(120),
    params:
        configuration=dict(config),
        sheet={"origin": str(STUDY.sheet), "sha256": checksum(STUDY.sheet)},
        versions=installed_versions(),
        not_available=STUDY.not_available,
        code=script_hash("write_report"),
        upstream=after(rules.draw_figures),
    script:
        "../scripts/write_report.py"
