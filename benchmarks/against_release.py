"""Time the command and the workflow as ratios to an earlier commit, and compare their tables.

    python benchmarks/against_release.py COMMIT [--demo] [--fan-in] [SPECTRA IDENTIFICATIONS]...

Both sides are checked out afresh, so commit your work first. The simulated run has MS1 scans alone.
With --demo, each side also runs the demo, starting without compiled kernels. With --fan-in, each
also makes the report of `fan_in.py`'s study.
"""

import os
import shutil
import subprocess
import sys
from collections import defaultdict
from pathlib import Path

import pandas as pd

import extraction_speed
import fan_in
from measure import SCRATCH, Cost, cost, median, median_costs

ROOT = Path(__file__).parents[1]
SPECTRA = SCRATCH / "ms1/run.mzML"
IDENTIFICATIONS = SCRATCH / "ms1/evidence.txt"
TABLES = ("csds.tsv", "trends.tsv", "basicity.tsv", "run_errors.tsv", "fluctuations.tsv")

Trees = dict[str, Path]
"""The folders of the two checkouts, under the names `old` and `new`."""


def checkout(commit: str) -> Path:
    """Unpack a commit into a folder of its own, and compile its Python."""
    folder = SCRATCH / "commits" / commit
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    archive = subprocess.run(["git", "archive", commit], cwd=ROOT, check=True, capture_output=True)
    subprocess.run(["tar", "x", "-C", folder], input=archive.stdout, check=True)
    cost([sys.executable, "-m", "compileall", "-q", folder / "workflow"])
    return folder


def python_module(tree: Path, *words: object) -> list[object]:
    """Return the command `python -m ...` with this checkout's package."""
    return ["env", f"PYTHONPATH={tree / 'workflow'}", sys.executable, "-m", *words]


def snakemake(tree: Path, *words: object) -> list[object]:
    """Return the command that runs this checkout's workflow on two cores."""
    return python_module(tree, "snakemake", "-s", tree / "Snakefile", "--cores", 2, *words)


def report(what: str, costs: dict[str, Cost]) -> None:
    """Print the new side's cost, and its ratios to the old side's."""
    time_ratio = costs["new"].seconds / costs["old"].seconds
    memory_ratio = costs["new"].megabytes / costs["old"].megabytes
    print(
        f"{what}: {costs['new']}; {time_ratio:.2f} of the time and {memory_ratio:.2f} of the "
        f"memory of {costs['old']}",
        flush=True,
    )


def assert_same_tables(old: Path, new: Path, names: tuple[str, ...]) -> None:
    """Compare the tables in two folders, leaving out what releases differ in on purpose."""
    for name in names:
        before = pd.read_table(old / name)
        after = pd.read_table(new / name)
        if "run" in before:  # the first release ordered fractions differently
            before = before.sort_values("run", kind="stable", ignore_index=True)
            after = after.sort_values("run", kind="stable", ignore_index=True)
        columns = before.columns.drop("outside_window", errors="ignore")  # it named fewer charges
        pd.testing.assert_frame_equal(before[columns], after[columns], rtol=1e-6)


def study_folder(side: str) -> Path:
    return SCRATCH / f"study_{side}"


def fresh_study(side: str, tree: Path, sheet: str | None = None) -> Path:
    """Make a folder with the checkout's configuration, and with this sheet if one is given."""
    study = study_folder(side)
    shutil.rmtree(study, ignore_errors=True)
    shutil.copytree(tree / "config", study / "config")
    if sheet:
        (study / "config/runs.tsv").write_text(sheet)
    return study


def assert_same_study_tables() -> None:
    old = study_folder("old") / "results/tables"
    new = study_folder("new") / "results/tables"
    assert_same_tables(old, new, TABLES)


def compare_extract(trees: Trees, spectra: Path, identifications: Path) -> None:
    """Time `pepcharge extract`, and for an mzML also pyteomics' bare reading of it."""
    commands = {}
    for side, tree in trees.items():
        arguments = ["extract", spectra, identifications, "-o", SCRATCH / side]
        commands[side] = python_module(tree, "pepcharge", *arguments)
    median_costs(commands, rounds=1)  # compiles the kernels and fills the page cache
    if spectra.suffix == ".mzML":
        commands["pyteomics"] = [sys.executable, "-c", extraction_speed.READ, spectra]
    costs = median_costs(commands, rounds=9, pause_seconds=4)
    report(f"extract {spectra.name}", costs)
    if "pyteomics" in costs:
        print(f"  {costs['new'].seconds / costs['pyteomics'].seconds:.2f} of pyteomics' read")
    assert_same_tables(SCRATCH / "old", SCRATCH / "new", ("csd.tsv",))


def compare_demo(trees: Trees) -> None:
    costs = {side: cost(snakemake(tree), fresh_study(side, tree)) for side, tree in trees.items()}
    report("the demo", costs)
    assert_same_study_tables()


def compare_workflow(trees: Trees) -> None:
    """Time the simulated run through the rules: first its own, and then the study's."""
    sheet = f"run\tspectra\tidentifications\nrun\t{SPECTRA}\t{IDENTIFICATIONS}\n"
    targets_by_stage = {"a run's rules": ["csds"], "the study's rules": []}
    costs: dict[tuple[str, str], list[Cost]] = defaultdict(list)
    for _round in range(3):
        for side, tree in trees.items():
            study = fresh_study(side, tree, sheet)
            for stage, targets in targets_by_stage.items():
                costs[stage, side].append(cost(snakemake(tree, *targets), study))
    for stage in targets_by_stage:
        report(stage, {side: median(costs[stage, side]) for side in trees})
    assert_same_study_tables()


def compare_fan_in(trees: Trees) -> None:
    """Time the study's rules at the paper's scale."""
    shutil.rmtree(fan_in.STUDY, ignore_errors=True)
    cost([sys.executable, fan_in.__file__, "--simulate"])
    costs = {}
    for side, tree in trees.items():
        study = study_folder(side)
        shutil.rmtree(study, ignore_errors=True)
        shutil.copytree(fan_in.STUDY, study, symlinks=True, copy_function=os.link)
        cost(snakemake(tree, "csds", "--touch"), study)
        costs[side] = cost(snakemake(tree), study)
    report("the fan-in at the paper's scale", costs)
    assert_same_study_tables()


def main(commit: str, *words: str) -> None:
    trees = {"old": checkout(commit), "new": checkout("HEAD")}
    if "--demo" in words:
        compare_demo(trees)
    if not SPECTRA.exists():
        # In a process of its own, since each child would count this one's memory as its own.
        cost([sys.executable, __file__, "--simulate"])
    compare_extract(trees, SPECTRA, IDENTIFICATIONS)
    compare_workflow(trees)
    if "--fan-in" in words:
        compare_fan_in(trees)
    files = [Path(word).absolute() for word in words if not word.startswith("--")]
    for spectra, identifications in zip(files[::2], files[1::2], strict=True):
        compare_extract(trees, spectra, identifications)


if __name__ == "__main__":
    if "--simulate" in sys.argv:
        extraction_speed.simulate(SPECTRA, IDENTIFICATIONS, fragments=False)
    else:
        main(*sys.argv[1:])
