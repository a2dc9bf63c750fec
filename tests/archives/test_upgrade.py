"""A study that the first release made, with its raw files deleted, goes on under this code."""

import io
import json
import subprocess
import tarfile
from pathlib import Path

import pytest

from pepcharge.simulation.bruker import write_bruker
from support import ROOT, planned, snakemake, succeeded, write_study

FIRST_RELEASE = "6d36843"
pytestmark = pytest.mark.upgrade


@pytest.fixture
def first_release(tmp_path):
    packed = subprocess.run(["git", "archive", FIRST_RELEASE], cwd=ROOT, capture_output=True)
    if packed.returncode:
        pytest.skip("this copy has no git history")
    with tarfile.open(fileobj=io.BytesIO(packed.stdout)) as archive:
        archive.extractall(tmp_path / "first", filter="data")
    return tmp_path / "first"


def test_the_same_csds_and_no_download(first_release, pride, settings, simulated, tmp_path):
    write_bruker(simulated.run, tmp_path / "tims.d")
    files = {f"tims.d/{path.name}": path.read_bytes() for path in (tmp_path / "tims.d").iterdir()}
    files |= {"sim.mzML": simulated.mzml.read_bytes(), "ids.txt": simulated.evidence.read_bytes()}
    pride.deposit("PXD000123", files)
    pride.pages["/a run.mzML"] = files["sim.mzML"]
    proteins = (f">{i}\n{p.sequence}\n" for i, p in enumerate(simulated.run.ions["peptide"]))
    pride.pages["/db.fasta"] = "".join(proteins).encode()
    rows = [
        {"run": "tims", "spectra": "PXD000123", "identifications": "PXD000123/ids.txt"},
        {
            "run": "searched",
            "spectra": f"{pride.url}/a%20run.mzML",
            "fasta": f"{pride.url}/db.fasta",
        },
    ]
    archives = {"keep_raw": False, "pride_api": settings.pride_api, "attempts": 1}
    write_study(study := Path.cwd(), rows, archives=archives, search={"min_length": 8})
    succeeded(snakemake(study, "csds", root=first_release))
    before = {path: path.read_text() for path in study.glob("results/runs/*/csd.tsv")}
    assert len(before) == 2 and not list(study.glob("resources/spectra/*"))

    # What it made with other settings is not taken over.
    assert planned(study, "--config", "search={min_length: 9}")["fetch_spectra"] == 1
    assert planned(study, "--config", "centroiding={min_peak_intensity: 9}")["fetch_spectra"] == 2
    assert "fetch_spectra" not in planned(study, "--config", "method=adaptive")
    pride.requests.clear()
    assert not {"fetch_spectra", "fetch_file", "list_archive"} & set(planned(study))
    succeeded(snakemake(study))
    assert not pride.requests and (study / "results/report.html").exists()
    assert {path: path.read_text() for path in before} == before
    steps = json.loads((study / "results/runs/searched/summary.json").read_text())["steps"]
    assert steps["search_spectra"]["settings"]["search"]["min_length"] == 8
    assert planned(study) == {}
