"""The `pepcharge` command as a user calls it: its outputs, its messages and its help."""

import gc
import json
import os
import re
import subprocess
import sys

import pandas as pd
import pytest

from pepcharge import extract
from pepcharge.cli.main import COMMANDS, main
from pepcharge.cli.run import snakemake_command
from pepcharge.simulation.maxquant import evidence_table
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import simulate_run
from support import ROOT, assert_refused, pepcharge, succeeded


def test_extract_and_inspect(simulated, tmp_path):
    output = tmp_path / "é ;$x"
    result = succeeded(pepcharge("extract", simulated.mzml, simulated.evidence, "-o", output))
    assert "(simulated)" in result.stdout
    files = {path.name for path in output.iterdir()}
    assert files == {"csd.tsv", "scans.parquet", "summary.json", "left_out.tsv", "report.html"}
    found = json.loads(succeeded(pepcharge("inspect", simulated.mzml)).stdout)
    assert found["ms1_scans"] == len(simulated.run.rt)
    assert found["peaks"] == len(simulated.run.mz)


def test_the_commands_second_process_changes_nothing(simulated, tmp_path):
    files = simulated.mzml, simulated.evidence
    succeeded(pepcharge("extract", *files, "-o", tmp_path / "forked", "--threads", 2))
    extract(*files, tmp_path / "alone", threads=1)
    for path in (tmp_path / "alone").iterdir():
        assert path.read_bytes() == (tmp_path / "forked" / path.name).read_bytes(), path.name


def test_the_command_gives_the_garbage_collector_back(tmp_path):
    assert main(["extract", "missing.mzML", "missing.tsv", "-o", str(tmp_path / "out")]) == 1
    assert gc.isenabled()


def test_a_second_process_does_not_outlive_a_killed_command():
    code = (
        "import os; from pepcharge.support.threads import forked_pool\n"
        "pool = forked_pool(1); pool.submit(int).result(); os.kill(os.getpid(), 9)"
    )
    # Its output ends only once every process that holds the pipe is gone.
    result = subprocess.run([sys.executable, "-c", code], capture_output=True, timeout=60)
    assert result.returncode == -9


def spoil(case, simulated, folder):
    """Write the run's two files with one fault, and return them. `case` is part of its message."""
    mzml = simulated.mzml.read_text()
    table = pd.read_csv(simulated.evidence, sep="\t")
    decimal = "."
    if case == "cut off":
        mzml = mzml[: len(mzml) // 2]
    elif case == "empty":
        mzml = ""
    elif case == "no MS1":
        mzml = mzml.replace('"ms level" value="1"', '"ms level" value="2"')
    elif case == "found in":
        another_run = simulate_run(random_digest(400, 6), simulated.run.design)
        table = evidence_table(another_run, "sim")
    elif case == "lie outside":
        table["Retention time calibration"] = -50
    elif case == "nearest":
        table["Raw file"] = [f"sim_{row % 2}" for row in range(len(table))]
    elif case == "missing column 'Charge'":
        table = table.drop(columns="Charge")
    elif case == "decimal comma":
        decimal = ","

    spectra = folder / "sim.mzML"
    spectra.write_text(mzml)
    evidence = folder / "evidence.txt"
    table.to_csv(evidence, sep="\t", index=False, decimal=decimal)
    if case == "spectra first":
        return evidence, spectra
    return spectra, evidence


@pytest.mark.parametrize(
    "case",
    [
        "cut off",
        "empty",
        "no MS1",
        "spectra first",
        "found in",
        "lie outside",
        "nearest",
        "missing column 'Charge'",
        "decimal comma",
    ],
)
def test_bad_input_gets_one_message_and_no_output(case, simulated, tmp_path):
    result = pepcharge("extract", *spoil(case, simulated, tmp_path), "-o", tmp_path / "out")
    assert_refused(result, case)
    assert re.fullmatch(r"pepcharge: \S+(mzML|txt): .*\n", result.stderr)
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_help_has_an_example_and_loads_nothing_heavy(command):
    words = [sys.executable, "-X", "importtime", "-m", "pepcharge", *command.split(), "--help"]
    result = succeeded(subprocess.run(words, capture_output=True, text=True))
    assert f"example:\n  pepcharge {command}" in result.stdout
    assert not re.search(r"\| +(numpy|pandas|numba|snakemake)$", result.stderr, re.MULTILINE)


def test_init_never_overwrites(tmp_path):
    succeeded(pepcharge("init", tmp_path / "study"))
    sheet = tmp_path / "study/config/runs.tsv"
    sheet.write_text("mine")
    assert_refused(pepcharge("init", tmp_path / "study"), "exists already")
    assert sheet.read_text() == "mine"


def test_run_fills_in_only_what_the_user_left_out(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert "all" in snakemake_command(["-n"])
    assert "all" not in snakemake_command(["-nc4"])
    assert snakemake_command(["--profile", "slurm"])[-1] == str(ROOT / "profiles/slurm")


def test_kernels_run_where_nothing_can_be_cached(tmp_path):
    """A file in the way of each cache folder stands for a read-only install, even for root."""
    (tmp_path / "kernels.py").write_text(
        "from pepcharge.support.kernels import kernel\n@kernel\ndef double(x):\n    return 2 * x\n"
    )
    (tmp_path / "__pycache__").touch()
    blocked = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "__pycache__"))
    code = "import kernels; print(kernels.double(21), kernels.double.stats.cache_path)"
    result = subprocess.run(
        [sys.executable, "-c", code],
        cwd=tmp_path,
        env=os.environ | blocked | {"NUMBA_CACHE_DIR": ""},
        capture_output=True,
        text=True,
    )
    assert succeeded(result).stdout == "42 None\n"
