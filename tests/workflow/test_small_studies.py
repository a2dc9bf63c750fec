"""Studies too small for some analyses still finish, and say what was left out."""

import html
import json
import os
import signal
import subprocess
import sys
import time

import pandas as pd

import pepcharge
from support import (
    assert_matches_published,
    assert_refused,
    published_runs,
    snakemake,
    succeeded,
    write_study,
)


def left_out(folder):
    report = (folder / "results/report.html").read_text()
    return html.unescape(report[report.index('id="left-out"') : report.index('id="runs"')])


def has_a_log(folder, rule):
    return any(rule in str(path) for path in folder.glob("results/logs/**/*.log"))


def test_real_slices_give_the_published_numbers(samples, tmp_path):
    runs = published_runs(samples)
    rows = []
    expected = {}
    for name, (spectra, identifications, published) in runs.items():
        rows.append({"run": name, "spectra": spectra, "identifications": identifications})
        expected[name] = published
    rows.append({"run": "theirs", "extracted": expected["hek2"]})
    expected["theirs"] = expected["hek2"]
    write_study(tmp_path, rows)
    succeeded(snakemake(tmp_path))
    for name, published in expected.items():
        assert_matches_published(tmp_path / "results/runs" / name, published)
    assert "no two runs share 200 peptides" in left_out(tmp_path).lower()
    assert "imulated" not in (tmp_path / "results/report.html").read_text()


def test_awkward_names_and_a_run_without_a_csd(simulated, tmp_path):
    """Names that mean something to a shell, a spreadsheet, HTML or a plot's label stay text."""
    folder = tmp_path / "données $x; 'a'"
    folder.mkdir()
    spectra = folder / "a run.mzML"
    spectra.write_bytes(simulated.mzml.read_bytes())
    two_rows = pd.read_csv(simulated.evidence, sep="\t").head(2)
    two_rows.to_csv(folder / "two.txt", sep="\t", index=False)
    odd = "=$é_$ &'x"
    shared = {"spectra": spectra, "raw_file": "sim", "source": "$\\a$ <i>"}
    rows = [
        {"run": odd, "identifications": simulated.evidence, "kV": "$^$", **shared},
        {"run": "NA", "identifications": simulated.evidence, "kV": "2,5", **shared},
        {"run": "001", "identifications": folder / "two.txt", **shared},
    ]
    write_study(tmp_path, rows)
    succeeded(snakemake(tmp_path))
    assert "Run 001" in left_out(tmp_path) and "No peptide got a CSD" in left_out(tmp_path)
    report = (tmp_path / "results/report.html").read_text()
    assert "<i>" not in report and odd in html.unescape(report)
    errors = (tmp_path / "results/tables/run_errors.tsv").read_text().splitlines()
    assert errors[1].split("\t")[:2] == [f"'{odd}", "NA"]


def test_a_single_adaptive_run_survives_being_killed(simulated, tmp_path):
    """It is killed in four rules, and still ends with the results of `extract`."""
    row = {"run": "sim", "spectra": simulated.mzml, "identifications": simulated.evidence}
    write_study(tmp_path, [row], method="adaptive")
    command = [sys.executable, "-m", "pepcharge", "run", "--cores", "1"]
    for rule in ("convert_spectra", "aggregate_csds", "collect_csds", "draw_figures"):
        process = subprocess.Popen(
            command, cwd=tmp_path, stderr=subprocess.DEVNULL, start_new_session=True
        )
        # A job opens its log just before it starts to write.
        while process.poll() is None and not has_a_log(tmp_path, rule):
            time.sleep(0.005)
        os.killpg(process.pid, signal.SIGKILL)
        assert process.wait() == -signal.SIGKILL
        assert list(tmp_path.glob(".snakemake/locks/*.lock"))
    ran = succeeded(subprocess.run(command, cwd=tmp_path, capture_output=True, text=True))
    assert "did not end properly" in ran.stdout
    pepcharge.extract(simulated.mzml, simulated.evidence, tmp_path / "direct", method="adaptive")
    for name in ("csd.tsv", "scans.parquet"):
        by_the_rules = (tmp_path / "results/runs/sim" / name).read_bytes()
        assert by_the_rules == (tmp_path / "direct" / name).read_bytes()
    assert "Figure S3" in left_out(tmp_path)
    provenance = json.loads((tmp_path / "results/provenance.json").read_text())
    assert provenance["configuration"]["method"] == "adaptive"


def test_a_study_with_no_csd_at_all(tmp_path):
    folder = tmp_path / "theirs"
    folder.mkdir()
    (folder / "csd.csv").write_text(",1,2,3,4,5\nAxyzAK,0,1,0,0,0\n")
    write_study(tmp_path, [{"run": "a", "extracted": folder}])
    succeeded(snakemake(tmp_path))
    assert "unknown modification xyz" in left_out(tmp_path)
    assert "No run has a CSD" in left_out(tmp_path)


def test_a_bad_file_stops_its_rule_with_one_message(simulated, tmp_path):
    (tmp_path / "cut.mzML").write_bytes(simulated.mzml.read_bytes()[:50_000])
    write_study(
        tmp_path, [{"run": "sim", "spectra": "cut.mzML", "identifications": simulated.evidence}]
    )
    assert_refused(snakemake(tmp_path, "csds"), "pepcharge: cut.mzML: the mzML is cut off")
    assert not list(tmp_path.glob("results/runs/*/*"))
