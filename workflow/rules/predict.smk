# Optional: a model for `pepcharge predict --model`, from this study's own CSDs.


rule train_csd_model:
    """Train the prediction of CSDs from sequence on every run."""
    input:
        merged_runs="results/tables/runs.tsv",
        csds=of_every_run("csd.tsv"),
    output:
        model="results/csd_model.npz",
    log:
        "results/logs/train_csd_model.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        mem_mb=memory(1500, per_input_mb=10),
        runtime=minutes(120),
    params:
        settings=SETTINGS.values_of("prediction"),
        runs=list(STUDY.runs),
        code=script_hash("train_csd_model"),
        upstream=after(rules.collect_csds),
    script:
        "../scripts/train_csd_model.py"


rule csd_model:
    """Make only that model."""
    input:
        rules.train_csd_model.output,
