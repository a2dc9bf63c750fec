from pepcharge.companions.ccs.section import CcsSection
from pepcharge.companions.ccs import plan as ccs_plan

CCS = companion_config("ccs", CcsSection)
CCS_FILES = or_exit(ccs_plan.input_files, CCS)
CCS_TARGETS = ccs_plan.targets(CCS_FILES)
CCS_UMAP = ["tsv", "pdf", "png"] if CCS["proteome"]["umap"] else []


rule ccs:
    input:
        CCS_TARGETS,


rule simulate_ccs:
    output:
        **ccs_plan.SIMULATED,
    log:
        "results/logs/simulate_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        code=script_hash("ccs/simulate_ccs"),
    script:
        "../../scripts/ccs/simulate_ccs.py"


rule align_ccs:
    input:
        evidence=CCS_FILES["evidence"],
    output:
        ccs=ccs_plan.ALIGNED,
        summary="results/ccs/aligned/alignment.json",
        tables=expand(
            "results/ccs/aligned/{name}.tsv",
            name=["features", "runs", "run_correlations", "cv_histogram"],
        ),
        figure=multiext("results/ccs/aligned/precision", ".pdf", ".png"),
    log:
        "results/logs/align_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    resources:
        mem_mb=8000,
    params:
        settings={key: CCS.get(key) for key in ("fixed", "q_value", "min_shared", "reference")},
        given=users_inputs(CCS_FILES["evidence"]),
        code=script_hash("ccs/align_ccs"),
    script:
        "../../scripts/ccs/align_ccs.py"


rule analyse_ccs:
    input:
        ccs=ccs_plan.ALIGNED,
    output:
        summary="results/ccs/analysis/analysis.json",
        tables=expand(
            "results/ccs/analysis/{name}.tsv",
            name=[
                "ions",
                "trends",
                "uniqueness",
                "determinants",
                "determinant_bins",
                "lysine_pairs",
                "lysine_shifts",
            ],
        ),
        figures=expand(
            "results/ccs/analysis/{name}.{suffix}",
            name=["landscape", "determinants", "lysine_shifts"],
            suffix=["pdf", "png"],
        ),
    log:
        "results/logs/analyse_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    resources:
        mem_mb=4000,
    params:
        ppm=CCS["ppm"],
        code=script_hash("ccs/analyse_ccs"),
    script:
        "../../scripts/ccs/analyse_ccs.py"


rule train_ccs:
    input:
        ccs=ccs_plan.ALIGNED,
    output:
        model=ccs_plan.CCS_MODEL,
        tables=expand("results/ccs/models/{name}.tsv", name=["ccs.epochs", "ccs.sizes"]),
        figure=multiext("results/ccs/models/ccs.training", ".pdf", ".png"),
    log:
        "results/logs/train_ccs.log",
    conda:
        "../../../envs/ccs_train.yaml"
    resources:
        mem_mb=4000,
    params:
        settings=CCS["training"],
        sizes=CCS["training_sizes"],
        code=script_hash("ccs/train_ccs"),
    script:
        "../../scripts/ccs/train_ccs.py"


rule train_ccs_charge:
    input:
        tables=CCS_FILES["charge_tables"],
    output:
        model=ccs_plan.CHARGE_MODEL,
        tables=expand("results/ccs/models/{name}.tsv", name=["charge.epochs", "charge.sizes"]),
        figure=multiext("results/ccs/models/charge.training", ".pdf", ".png"),
    log:
        "results/logs/train_ccs_charge.log",
    conda:
        "../../../envs/ccs_train.yaml"
    resources:
        mem_mb=8000,
    params:
        settings=CCS["training"],
        fixed=CCS.get("fixed"),
        q_value=CCS["q_value"],
        given=users_inputs(CCS_FILES["charge_tables"]),
        code=script_hash("ccs/train_ccs_charge"),
    script:
        "../../scripts/ccs/train_ccs_charge.py"


rule predict_ccs:
    input:
        table=CCS_FILES["predict"],
        model=CCS_FILES["model"],
    output:
        table="results/ccs/predicted.tsv",
    log:
        "results/logs/predict_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    threads: 4
    resources:
        mem_mb=2000,
    params:
        given=users_inputs(CCS_FILES["predict"], CCS_FILES["model"]),
        code=script_hash("ccs/predict_ccs"),
    script:
        "../../scripts/ccs/predict_ccs.py"


rule explain_ccs:
    input:
        table=CCS_FILES["explain"],
        model=CCS_FILES["model"],
    output:
        attributions="results/ccs/explained/attributions.tsv",
        tables=expand("results/ccs/explained/{name}.tsv", name=["residues", "residue_correlations"]),
        figure=multiext("results/ccs/explained/attributions", ".pdf", ".png"),
    log:
        "results/logs/explain_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    threads: 4
    resources:
        mem_mb=memory(2000),
        runtime=minutes(120),
    params:
        samples=CCS["samples"],
        given=users_inputs(CCS_FILES["explain"], CCS_FILES["model"]),
        code=script_hash("ccs/explain_ccs"),
    script:
        "../../scripts/ccs/explain_ccs.py"


rule predict_ccs_proteome:
    input:
        **{key: CCS_FILES[key] for key in ("fasta", "model", "charge_model", "measured")},
    output:
        table="results/ccs/proteome/proteome.tsv",
        umap=expand("results/ccs/proteome/umap.{suffix}", suffix=CCS_UMAP),
    log:
        "results/logs/predict_ccs_proteome.log",
    conda:
        ("../../../envs/ccs_umap.yaml" if CCS_UMAP else "../../../envs/ccs.yaml")
    threads: 4
    resources:
        mem_mb=4000,
    params:
        settings=CCS["proteome"],
        given=users_inputs(CCS_FILES["fasta"], CCS_FILES["model"]),
        code=script_hash("ccs/predict_ccs_proteome"),
    script:
        "../../scripts/ccs/predict_ccs_proteome.py"
