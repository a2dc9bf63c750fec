"""Running the command and the workflow as a user would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import yaml

ROOT = Path(__file__).parents[1]
PUBLISHED_NOTATION = {"ac-": "[Acetyl]-", "oxM": "M[Oxidation]", "camC": "C[Carbamidomethyl]"}


def pepcharge(*args, cwd=None):
    command = [sys.executable, "-m", "pepcharge", *map(str, args)]
    return subprocess.run(command, cwd=cwd, capture_output=True, text=True)


def snakemake(folder, *args, root=ROOT):
    """Run the checkout's workflow with `folder` as the working directory."""
    command = [sys.executable, "-m", "snakemake", "-s", root / "Snakefile", "--cores", 2, *args]
    options = {"cwd": folder, "env": os.environ | {"PYTHONPATH": str(root / "workflow")}}
    return subprocess.run(list(map(str, command)), capture_output=True, text=True, **options)


def assert_refused(result, *words):
    """One clear message, a failing exit and no traceback."""
    assert result.returncode != 0
    assert "Traceback" not in result.stderr + result.stdout
    for word in words:
        assert word in result.stderr + result.stdout


def write_study(folder, rows, **config):
    """A study folder from the sheet's rows, given as dicts."""
    (folder / "config").mkdir(parents=True, exist_ok=True)
    pd.DataFrame(rows).to_csv(folder / "config/runs.tsv", sep="\t", index=False)
    (folder / "config/config.yaml").write_text(yaml.dump({"runs": "config/runs.tsv", **config}))


def succeeded(result):
    assert result.returncode == 0, (result.stdout + result.stderr)[-4000:]
    return result


def planned(folder, *args, root=ROOT):
    """How many jobs of each rule a dry run plans."""
    result = succeeded(snakemake(folder, *args, "--dry-run", "--quiet", "rules", root=root))
    counts = re.findall(r"^(\w+) +(\d+)$", result.stdout + result.stderr, re.MULTILINE)
    return {rule: int(count) for rule, count in counts if rule != "total"}


def rule_texts(files=None):
    """The text of each rule, by its name, in these .smk files or in all of them."""
    rule = re.compile(r"^ *rule (\w+):(.*?)(?=^ *(?:use )?rule |\Z)", re.MULTILINE | re.DOTALL)
    texts = {}
    for path in files or ROOT.glob("workflow/rules/**/*.smk"):
        texts.update(rule.findall(path.read_text()))
    return texts


def csd_errors(ours, theirs):
    """Total variation of the peptides that two CSD tables share."""
    columns = ["p1", "p2", "p3", "p4", "p5"]
    difference = ours.set_index("peptide")[columns] - theirs.set_index("peptide")[columns]
    return difference.dropna().abs().sum(axis=1) / 2


def published_runs(samples):
    """Spectra, identifications and the authors' output of the real runs that have it."""
    hela = samples / "runs/hela"
    hek = samples / "runs/hek293"
    name = "K13_02ng_1min_frac1"
    runs = {name: (hela / f"{name}.mzML", hela / "txt/evidence.txt", hela / "published")}
    for name in ("hek2", "hek3", "hek4"):
        runs[name] = (hek / f"{name}.mzML", hek / f"{name}.ids.tsv", hek / "published" / name)
    return runs


def published_table(path, keys, prefix):
    """One of the authors' tables, with our column names and our notation of peptides."""
    columns = keys + [f"{prefix}{charge}" for charge in range(1, 6)]
    table = pd.read_csv(path, header=0, names=columns)
    for theirs, ours in PUBLISHED_NOTATION.items():
        table["peptide"] = table["peptide"].str.replace(theirs, ours)
    return table.sort_values(keys)


def assert_matches_published(folder, published):
    """A run's folder has the peptides, CSDs and readings of the authors' folder."""
    csds = pd.read_csv(folder / "csd.tsv", sep="\t")
    expected = published_table(published / "csd.csv", ["peptide"], "p")
    assert list(csds["peptide"]) == list(expected["peptide"])
    assert csd_errors(csds, expected).max() < 1e-4

    keys = ["peptide", "scan"]
    expected = published_table(published / "extracted_intensity_df.csv", keys, "i")
    scans = pd.read_parquet(folder / "scans.parquet")
    assert scans[keys].values.tolist() == expected[keys].values.tolist()
    intensities = expected.columns.drop(keys)
    assert np.allclose(scans[intensities], expected[intensities], rtol=1e-5, atol=0, equal_nan=True)


def reinstalled(folder):
    """A copy of the workflow, with new modification times, whose code a test may edit."""
    skipped = shutil.ignore_patterns("__pycache__", "*.npz")
    for name in ("workflow", "envs", "profiles"):
        shutil.copytree(ROOT / name, folder / name, ignore=skipped, copy_function=shutil.copyfile)
    shutil.copyfile(ROOT / "Snakefile", folder / "Snakefile")
    return folder


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def put_back_in_time(path):
    """As a file from a backup is: older than what was made from the one that it replaces."""
    os.utime(path, (1e9, 1e9))
