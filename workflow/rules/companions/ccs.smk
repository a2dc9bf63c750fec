# Collisional cross sections of peptide ions. docs/ccs.md describes the steps, and
# workflow/schemas/ccs.schema.yaml explains every key of the configuration's `ccs` section.
# ../reruns.smk explains the params `settings`, `fingerprint` and `code`.


include: "ccs_common.smk"


rule ccs:
    """Run every step on cross sections whose input is given."""
    input:
        CCS_TARGETS,


rule simulate_ccs:
    """Simulate a timsTOF study, whose files serve the keys that say `simulated`."""
    output:
        evidence="results/ccs/simulated/evidence.txt",
        peptides="results/ccs/simulated/peptides.tsv",
        fasta="results/ccs/simulated/simulated.fasta",
        true_ions="results/ccs/simulated/true_ions.tsv",
        true_offsets="results/ccs/simulated/true_offsets.tsv",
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
    """Shift the runs onto one scale, and merge them into one cross section for each ion."""
    input:
        evidence=CCS_FILES.evidence,
    output:
        ccs="results/ccs/aligned/ccs.tsv",
        features="results/ccs/aligned/features.tsv",
        runs="results/ccs/aligned/runs.tsv",
        run_correlations="results/ccs/aligned/run_correlations.tsv",
        cv_histogram="results/ccs/aligned/cv_histogram.tsv",
        summary="results/ccs/aligned/alignment.json",
        figure=multiext("results/ccs/aligned/precision", ".pdf", ".png"),
    log:
        "results/logs/align_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    resources:
        mem_mb=8000,
    params:
        settings=ccs_settings("fixed", "q_value", "min_shared", "reference"),
        fingerprint=users_inputs(CCS_FILES.evidence),
        code=script_hash("ccs/align_ccs"),
    script:
        "../../scripts/ccs/align_ccs.py"


rule analyse_ccs:
    """Find the trends with m/z, the uniqueness and the sequence effects of the aligned ions."""
    input:
        ccs="results/ccs/aligned/ccs.tsv",
    output:
        summary="results/ccs/analysis/analysis.json",
        ions="results/ccs/analysis/ions.tsv",
        trends="results/ccs/analysis/trends.tsv",
        uniqueness="results/ccs/analysis/uniqueness.tsv",
        determinants="results/ccs/analysis/determinants.tsv",
        determinant_bins="results/ccs/analysis/determinant_bins.tsv",
        lysine_pairs="results/ccs/analysis/lysine_pairs.tsv",
        lysine_shifts="results/ccs/analysis/lysine_shifts.tsv",
        landscape_figure=multiext("results/ccs/analysis/landscape", ".pdf", ".png"),
        determinants_figure=multiext("results/ccs/analysis/determinants", ".pdf", ".png"),
        lysine_figure=multiext("results/ccs/analysis/lysine_shifts", ".pdf", ".png"),
    log:
        "results/logs/analyse_ccs.log",
    conda:
        "../../../envs/ccs.yaml"
    resources:
        mem_mb=4000,
    params:
        settings=ccs_settings("ppm"),
        code=script_hash("ccs/analyse_ccs"),
    script:
        "../../scripts/ccs/analyse_ccs.py"


rule train_ccs:
    """Train a CCS model on the aligned ions. With `model: train`, it replaces the shipped one."""
    input:
        ccs="results/ccs/aligned/ccs.tsv",
    output:
        model="results/ccs/models/ccs.npz",
        scores_by_epoch="results/ccs/models/ccs.epochs.tsv",
        scores_by_size="results/ccs/models/ccs.sizes.tsv",
        figure=multiext("results/ccs/models/ccs.training", ".pdf", ".png"),
    log:
        "results/logs/train_ccs.log",
    conda:
        "../../../envs/ccs_train.yaml"
    resources:
        mem_mb=4000,
    params:
        settings=ccs_settings("training", "training_sizes"),
        code=script_hash("ccs/train_ccs"),
    script:
        "../../scripts/ccs/train_ccs.py"


rule train_ccs_charge:
    """Train a model of each peptide's most abundant charge, on CSD tables or search results."""
    input:
        tables=CCS_FILES.charge_tables,
    output:
        model="results/ccs/models/charge.npz",
        scores_by_epoch="results/ccs/models/charge.epochs.tsv",
        scores_by_size="results/ccs/models/charge.sizes.tsv",
        figure=multiext("results/ccs/models/charge.training", ".pdf", ".png"),
    log:
        "results/logs/train_ccs_charge.log",
    conda:
        "../../../envs/ccs_train.yaml"
    resources:
        mem_mb=8000,
    params:
        settings=ccs_settings("training", "fixed", "q_value"),
        fingerprint=users_inputs(CCS_FILES.charge_tables),
        code=script_hash("ccs/train_ccs_charge"),
    script:
        "../../scripts/ccs/train_ccs_charge.py"


rule predict_ccs:
    """Add predicted cross sections to a table of peptides. With no model, use the shipped one."""
    input:
        table=CCS_FILES.predict,
        model=CCS_FILES.model,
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
        fingerprint=users_inputs(CCS_FILES.predict, CCS_FILES.model),
        code=script_hash("ccs/predict_ccs"),
    script:
        "../../scripts/ccs/predict_ccs.py"


rule explain_ccs:
    """Find each residue's Shapley share of the predicted cross sections of a table of peptides."""
    input:
        table=CCS_FILES.explain,
        model=CCS_FILES.model,
    output:
        attributions="results/ccs/explained/attributions.tsv",
        residues="results/ccs/explained/residues.tsv",
        residue_correlations="results/ccs/explained/residue_correlations.tsv",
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
        settings=ccs_settings("samples"),
        fingerprint=users_inputs(CCS_FILES.explain, CCS_FILES.model),
        code=script_hash("ccs/explain_ccs"),
    script:
        "../../scripts/ccs/explain_ccs.py"


rule predict_ccs_proteome:
    """Predict every peptide of a FASTA file, mark those that were measured, and map a sample."""
    input:
        fasta=CCS_FILES.fasta,
        model=CCS_FILES.model,
        charge_model="results/ccs/models/charge.npz" if CCS_FILES.charge_tables else [],
        measured="results/ccs/aligned/ccs.tsv" if CCS_FILES.evidence else [],
    output:
        table="results/ccs/proteome/proteome.tsv",
        umap=multiext("results/ccs/proteome/umap", ".tsv", ".pdf", ".png") if CCS_WANTS_UMAP else [],
    log:
        "results/logs/predict_ccs_proteome.log",
    conda:
        ("../../../envs/ccs_umap.yaml" if CCS_WANTS_UMAP else "../../../envs/ccs.yaml")
    threads: 4
    resources:
        mem_mb=4000,
    params:
        settings=ccs_settings("proteome"),
        fingerprint=users_inputs(CCS_FILES.fasta, CCS_FILES.model),
        code=script_hash("ccs/predict_ccs_proteome"),
    script:
        "../../scripts/ccs/predict_ccs_proteome.py"
