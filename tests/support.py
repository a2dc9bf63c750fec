"""Running the command and the workflow as a user would."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]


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
    import pandas as pd
    import yaml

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


def csd_errors(ours, theirs):
    """Total variation of the peptides that two CSD tables share."""
    columns = ["p1", "p2", "p3", "p4", "p5"]
    difference = ours.set_index("peptide")[columns] - theirs.set_index("peptide")[columns]
    return difference.dropna().abs().sum(axis=1) / 2


def published_runs(samples):
    """Spectra, identifications and the authors' output of the real runs that have it."""
    hela, hek = samples / "runs/hela", samples / "runs/hek293"
    name = "K13_02ng_1min_frac1"
    runs = {name: (hela / f"{name}.mzML", hela / "txt/evidence.txt", hela / "published")}
    for name in ("hek2", "hek3", "hek4"):
        runs[name] = (hek / f"{name}.mzML", hek / f"{name}.ids.tsv", hek / "published" / name)
    return runs


def assert_matches_published(folder, published):
    import numpy as np
    import pandas as pd

    def theirs(name, keys, values):
        table = pd.read_csv(
            published / name, header=0, names=keys + [f"{values}{z}" for z in range(1, 6)]
        )
        text = table["peptide"].str.replace("ac-", "[Acetyl]-").str.replace("oxM", "M[Oxidation]")
        return table.assign(peptide=text.str.replace("camC", "C[Carbamidomethyl]")).sort_values(
            keys
        )

    ours, expected = pd.read_csv(folder / "csd.tsv", sep="\t"), theirs("csd.csv", ["peptide"], "p")
    assert list(ours["peptide"]) == list(expected["peptide"])
    assert csd_errors(ours, expected).max() < 1e-4
    expected = theirs("extracted_intensity_df.csv", ["peptide", "scan"], "i")
    scans = pd.read_parquet(folder / "scans.parquet")[expected.columns]
    assert scans.iloc[:, :2].values.tolist() == expected.iloc[:, :2].values.tolist()
    assert np.allclose(scans.iloc[:, 2:], expected.iloc[:, 2:], rtol=1e-5, atol=0, equal_nan=True)


def reinstalled(folder):
    """A copy of the workflow, with new modification times, whose code a test may edit."""
    skipped = shutil.ignore_patterns("__pycache__", "*.npz")
    for name in ("workflow", "envs"):
        shutil.copytree(ROOT / name, folder / name, ignore=skipped, copy_function=shutil.copyfile)
    shutil.copyfile(ROOT / "Snakefile", folder / "Snakefile")
    return folder


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new))


def put_back_in_time(path):
    """As a file from a backup is: older than what was made from the one that it replaces."""
    os.utime(path, (1e9, 1e9))
