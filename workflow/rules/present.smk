# Claims, figures and the report.

FIGURE = "results/figures/figure_{figure}"
ALL_TABLES = study_tables(
    *("runs", "csds", "dataset", "run_errors", "trends", "basicity", "excess_charging"),
    *("fluctuations", "fluctuation_pairs", "fluctuation_traces"),
)
SUMMARIES = expand("results/runs/{run}/summary.json", run=STUDY.rows)
SHARED_DRAWING = ("figures/style.py", "figures/parts.py", "figures/draw.py")
STUDY_TARGETS += [
    "results/report.html",
    "results/provenance.json",
    *expand("results/tables/{name}.tsv", name=[*ALL_TABLES, "claims", "regions"]),
    *expand(f"{FIGURE}.{{suffix}}", figure=FIGURES, suffix=["pdf", "png", "tsv"]),
    *expand("results/runs/{run}/{name}", run=STUDY.rows, name=["csd.tsv", "scans.parquet"]),
]


rule recompute_claims:
    """Every number that the paper quotes, from this study."""
    input:
        **ALL_TABLES,
    output:
        claims=report(
            "results/tables/claims.tsv", caption="../report/claims.rst", category="Tables"
        ),
    log:
        "results/logs/recompute_claims.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 10),
    params:
        analysis=ANALYSIS,
        code=code_hash("analysis"),
    script:
        "../scripts/recompute_claims.py"


rule tabulate_figures:
    """The table that each figure draws."""
    input:
        **ALL_TABLES,
    output:
        **{
            f"figure_{name}": f"results/figures/figure_{name}.tsv"
            for name in FIGURES
            if name != "S9"
        },
    log:
        "results/logs/tabulate_figures.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1000, 10),
    params:
        analysis=ANALYSIS,
        code=code_hash("analysis"),
    script:
        "../scripts/tabulate_figures.py"


rule tabulate_rules:
    """The table of Figure S9, from the rules themselves."""
    input:
        **study_tables("runs"),
    output:
        table="results/figures/figure_S9.tsv",
    log:
        "results/logs/tabulate_rules.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(500),
    params:
        graph=lambda w: rule_graph(workflow.rules, SUMMARIES),
    script:
        "../scripts/tabulate_rules.py"


rule draw_figure:
    """One figure, as PDF and PNG."""
    input:
        table=f"{FIGURE}.tsv",
    output:
        pdf=f"{FIGURE}.pdf",
        png=report(
            f"{FIGURE}.png",
            caption="../report/figure.rst",
            category="Figures",
            labels={"figure": "{figure}"},
        ),
    log:
        "results/logs/draw_figure/{figure}.log",
    conda:
        "../../envs/figures.yaml"
    resources:
        mem_mb=memory(1000, 20),
    params:
        caption=lambda w: f"{FIGURES[w.figure].title}. {FIGURES[w.figure].caption}",
        code=lambda w: code_hash(f"figures/{FIGURES[w.figure].module}.py", *SHARED_DRAWING),
    script:
        "../scripts/draw_figure.py"


rule record_provenance:
    """Versions, parameters and the checksums of all inputs."""
    input:
        sheet=os.path.expanduser(SETTINGS["runs"]),
        summaries=SUMMARIES,
    output:
        provenance="results/provenance.json",
    log:
        "results/logs/record_provenance.log",
    conda:
        "../../envs/archives.yaml"
    resources:
        mem_mb=memory(500),
    params:
        settings=SETTINGS,
        versions=installed_versions(),
    script:
        "../scripts/record_provenance.py"


rule write_report:
    """One page with the figures, the claims and the quality of each run."""
    input:
        **study_tables("runs", "dataset", "run_errors", "regions", "fluctuations", "claims"),
        images=expand(f"{FIGURE}.png", figure=FIGURES),
        sources=expand(f"{FIGURE}.tsv", figure=FIGURES),
        summaries=SUMMARIES,
        provenance="results/provenance.json",
    output:
        html="results/report.html",
    log:
        "results/logs/write_report.log",
    conda:
        "../../envs/figures.yaml"
    resources:
        mem_mb=memory(1500),
    params:
        not_available=STUDY.not_available,
        code=code_hash("report", "figures/run_quality.py", "figures/catalogue.py"),
    script:
        "../scripts/write_report.py"
