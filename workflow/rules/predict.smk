# Optional: a model for `pepcharge predict --model`, from this study's own CSDs.


rule train_csd_model:
    """Train the prediction of CSDs from sequence on every run."""
    input:
        **study_tables("runs"),
        csds=run_files("csd.tsv"),
    output:
        model="results/csd_model.npz",
    log:
        "results/logs/train_csd_model.log",
    conda:
        "../../envs/analysis.yaml"
    resources:
        **needs(1500, 10),
    params:
        recipe=recipe("train_csd_model"),
    script:
        "../scripts/train_csd_model.py"


rule csd_model:
    """Only that model."""
    input:
        rules.train_csd_model.output,
