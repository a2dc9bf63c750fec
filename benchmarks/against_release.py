"""The command and the workflow as ratios to an earlier commit, which must give the same tables.

    python benchmarks/against_release.py COMMIT [--demo] [--fan-in] [SPECTRA IDENTIFICATIONS]...

The simulated run has MS1 scans alone. With --demo, each side starts without compiled kernels.
With --fan-in, each also makes the report of `fan_in.py`'s study.
"""

import os
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pandas as pd

import fan_in
from extraction_speed import READ
from measure import SCRATCH, Cost, cost, median, median_costs

ROOT, RUN = Path(__file__).parents[1], SCRATCH / "ms1"
TABLES = ("csds.tsv", "trends.tsv", "basicity.tsv", "run_errors.tsv", "fluctuations.tsv")


def simulate() -> None:
    from extraction_speed import simulate

    simulate(RUN / "run.mzML", RUN / "evidence.txt", fragments=False)


def checkout(commit: str) -> Path:
    shutil.rmtree(folder := SCRATCH / "commits" / commit, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    subprocess.run(["tar", "x", "-C", folder], input=archive.stdout, check=True)
    cost([sys.executable, "-m", "compileall", "-q", folder / "workflow"])
    return folder


def python(tree: Path, *words: object) -> list[object]:
    return ["env", f"PYTHONPATH={tree / 'workflow'}", sys.executable, "-m", *words]


def snakemake(tree: Path, *words: object) -> list[object]:
    return python(tree, "snakemake", "-s", tree / "Snakefile", "--cores", 2, *words)


def report(what: str, costs: dict[str, Cost]) -> None:
    ratio = costs["new"].seconds / costs["old"].seconds
    print(f"{what}: {costs['new']}; {ratio:.2f} of {costs['old']}", flush=True)


def compare_extract(trees: dict[str, Path], spectra: Path, identifications: Path) -> None:
    commands = {
        side: python(tree, "pepcharge", "extract", spectra, identifications, "-o", SCRATCH / side)
        for side, tree in trees.items()
    }
    median_costs(commands, rounds=1)  # compiles the kernels and fills the page cache
    if spectra.suffix == ".mzML":
        commands["pyteomics"] = [sys.executable, "-c", READ, spectra]
    costs = median_costs(commands, rounds=5)
    report(f"extract {spectra.name}", costs)
    if "pyteomics" in costs:
        print(f"  {costs['new'].seconds / costs['pyteomics'].seconds:.2f} of pyteomics' read")
    same_tables(SCRATCH / "old", SCRATCH / "new", ("csd.tsv",))


def same_tables(old: Path, new: Path, names: tuple[str, ...]) -> None:
    for name in names:
        before, after = (pd.read_table(folder / name) for folder in (old, new))
        if "run" in before:  # fractions now come in order of name
            before, after = (
                t.sort_values("run", kind="stable", ignore_index=True) for t in (before, after)
            )
        shared = before.columns.drop("outside_window", errors="ignore")  # it names more charges now
        pd.testing.assert_frame_equal(before[shared], after[shared], rtol=1e-6)


def fresh_study(side: str, tree: Path, sheet: str | None = None) -> Path:
    shutil.rmtree(study := SCRATCH / f"study_{side}", ignore_errors=True)
    shutil.copytree(tree / "config", study / "config")
    if sheet:
        (study / "config/runs.tsv").write_text(sheet)
    return study


def compare_demo(trees: dict[str, Path]) -> None:
    costs = {side: cost(snakemake(tree), fresh_study(side, tree)) for side, tree in trees.items()}
    report("the demo", costs)


def compare_workflow(trees: dict[str, Path], sheet: str) -> None:
    stages = {"a run's rules": ["csds"], "the study's rules": []}
    costs: dict[tuple[str, str], list[Cost]] = defaultdict(list)
    for side, tree in [*trees.items()] * 3:
        study = fresh_study(side, tree, sheet)
        for stage, targets in stages.items():
            costs[stage, side].append(cost(snakemake(tree, *targets), study))
    for stage in stages:
        report(stage, {side: median(costs[stage, side]) for side in trees})
    same_tables(SCRATCH / "study_old/results/tables", SCRATCH / "study_new/results/tables", TABLES)


def compare_fan_in(trees: dict[str, Path]) -> None:
    shutil.rmtree(fan_in.STUDY, ignore_errors=True)
    cost([sys.executable, fan_in.__file__, "--simulate"])
    studies, costs = {side: SCRATCH / f"study_{side}" for side in trees}, {}
    for side, study in studies.items():
        shutil.rmtree(study, ignore_errors=True)
        shutil.copytree(fan_in.STUDY, study, symlinks=True, copy_function=os.link)
        cost(snakemake(trees[side], "csds", "--touch"), study)
        costs[side] = cost(snakemake(trees[side]), study)
    report("the fan-in at the paper's scale", costs)
    same_tables(studies["old"] / "results/tables", studies["new"] / "results/tables", TABLES)


def main(commit: str, *words: str) -> None:
    trees = {"old": checkout(commit), "new": checkout("HEAD")}
    if "--demo" in words:
        compare_demo(trees)
    if not (RUN / "run.mzML").exists():
        cost([sys.executable, __file__, "--simulate"])
    files = [RUN / "run.mzML", RUN / "evidence.txt"]
    compare_extract(trees, *files)
    sheet = f"run\tspectra\tidentifications\nrun\t{files[0]}\t{files[1]}\n"
    compare_workflow(trees, sheet)
    if "--fan-in" in words:
        compare_fan_in(trees)
    real = [Path(word).absolute() for word in words if not word.startswith("--")]
    for pair in zip(real[::2], real[1::2], strict=True):
        compare_extract(trees, *pair)


if __name__ == "__main__":
    simulate() if "--simulate" in sys.argv else main(*sys.argv[1:])
