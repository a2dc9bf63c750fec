# Claims, figures and the report.

FIGURE = "results/figures/figure_{figure}"
ALL_TABLES = study_tables(
    *("runs", "csds", "dataset", "run_errors", "trends", "basicity", "excess_charging"),
    *("fluctuations", "fluctuation_pairs", "fluctuation_traces"),
)


rule tabulate_findings:
    """Every number that the paper quotes, from this study, and the table that each figure draws."""
    input:
        **ALL_TABLES,
        summaries=run_files("summary.json"),
    output:
        claims=report(
            "results/tables/claims.tsv", caption="../report/claims.rst", category="Tables"
        ),
        findings="results/tables/findings.tsv",
        figures=expand(f"{FIGURE}.tsv", figure=FIGURES),
    log:
        "results/logs/tabulate_findings.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        **needs(1000, 10),
    params:
        recipe=recipe("tabulate_findings"),
    script:
        "../scripts/tabulate_findings.py"


rule draw_figures:
    """Each figure, as PDF and PNG."""
    input:
        rules.tabulate_findings.output.figures,
    output:
        pdfs=expand(f"{FIGURE}.pdf", figure=FIGURES),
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
        **needs(2000, 20),
    params:
        recipe=recipe("draw_figures"),
    script:
        "../scripts/draw_figures.py"


rule write_report:
    """One page with the figures, the claims and each run's quality; and the study's provenance."""
    input:
        **study_tables("runs", "dataset", "run_errors", "regions", "fluctuations", "claims"),
        **study_tables("findings", "csds"),
        images=rules.draw_figures.output.pngs,
        sources=rules.tabulate_findings.output.figures,
        summaries=run_files("summary.json"),
    output:
        html="results/report.html",
        provenance="results/provenance.json",
    log:
        "results/logs/write_report.log",
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1500, 15),
    params:
        recipe=recipe("write_report"),
        configuration=dict(config),
        sheet={"origin": str(STUDY.sheet), "sha256": checksum(STUDY.sheet)},
        versions=installed_versions(),
        not_available=STUDY.not_available,
    script:
        "../scripts/write_report.py"
