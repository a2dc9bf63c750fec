"""Reading the precursors of the searched spectra, in formats other than MGF too."""

import json
import re
from pathlib import Path
from typing import NamedTuple

import pandas as pd
import pytest
from pyteomics import mzml

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.evaluate import evaluate_search
from pepcharge.companions.hdpr.precursors import read_precursors
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.companions.hdpr.settings import can_filter
from pepcharge.simulation.mzml import write_mzml
from pepcharge.simulation.peptides import random_digest
from pepcharge.simulation.run import Design, simulate_run
from pepcharge.support.errors import InputError
from support import snakemake

RULES = [Rule(0.05)]


class Search(NamedTuple):
    spectra: Path
    results: Path
    masses: pd.Series  # of every MS2 spectrum's precursor


@pytest.fixture(scope="module")
def run():
    return simulate_run(random_digest(30, 2), Design(seed=2, scans=20))


@pytest.fixture(scope="module")
def searched(run, tmp_path_factory):
    """A simulated mzML, results that list every second MS2 spectrum, and all their masses."""
    folder = tmp_path_factory.mktemp("searched")
    write_mzml(run, folder / "run.mzML", fragments=True)
    with mzml.MzML(str(folder / "run.mzML")) as spectra:
        ions = [
            spectrum["precursorList"]["precursor"][0]["selectedIonList"]["selectedIon"][0]
            for spectrum in spectra
            if spectrum["ms level"] == 2
        ]
    masses = pd.Series([(ion["selected ion m/z"] - PROTON) * ion["charge state"] for ion in ions])
    psms = pd.DataFrame({"peptide": "PEPTIDEK", "charge": 2, "rt": 1, "precursor_mass": masses})
    psms[::2].to_csv(folder / "ids.csv", index=False)
    return Search(folder / "run.mzML", folder / "ids.csv", masses)


def test_an_mzml_gives_the_unidentified_spectra(searched):
    spectra, results, masses = searched
    table, notes = evaluate_search(results, [spectra], RULES)
    assert 0 < RULES[0].accepts(masses).sum() < len(masses)
    assert table.spectra.tolist() == [len(masses), RULES[0].accepts(masses).sum()]
    assert not any("fit no precursor" in note for note in notes)
    assert table.simulated.all()


def test_a_precursor_without_a_charge_has_no_mass(searched, tmp_path):
    text = re.sub(r'<cvParam[^>]*"charge state"[^>]*>', "", searched.spectra.read_text(), count=1)
    (tmp_path / "run.mzML").write_text(text)
    precursors = read_precursors(tmp_path / "run.mzML")
    assert precursors[0].masses == ()
    assert precursors[1].masses == pytest.approx([searched.masses[1]])


def test_an_mgf_is_known_by_its_content(tmp_path):
    text = "begin ions\nPEPMASS=501\nCHARGE=1+\nSCANS=7\nend ions\n"
    (tmp_path / "peaks.txt").write_text(text, encoding="utf-16")
    assert read_precursors(tmp_path / "peaks.txt") == [(7, (501 - PROTON,))]


def test_what_has_no_precursors_is_refused(run, searched, tmp_path):
    write_mzml(run, tmp_path / "ms1.mzML")
    with pytest.raises(InputError, match="no MS2 spectra"):
        read_precursors(tmp_path / "ms1.mzML")
    for path in (searched.results, tmp_path):
        with pytest.raises(InputError, match="not spectra of a known format"):
            read_precursors(path)


def test_the_workflow_evaluates_an_mzml_and_shows_the_warning(searched, tmp_path):
    spectra, results, masses = searched
    files = {"spectra": str(spectra), "identifications": str(results)}
    section = files | {"denominator": 1500, "exclusion": {"charges": []}}
    (tmp_path / "hdpr.yaml").write_text(json.dumps({"hdpr": section}))
    done = snakemake(tmp_path, "hdpr", "--configfile", "hdpr.yaml")
    assert done.returncode == 0, done.stderr
    assert "off the line" in done.stderr
    table = pd.read_csv(tmp_path / "results/hdpr/figures/gains.tsv", sep="\t")
    assert table.spectra[0] == len(masses)
    with pytest.raises(InputError, match="only an MGF can be filtered"):
        can_filter({"spectra": str(spectra)})


def test_a_real_mzml_counts_like_its_mgf(samples):
    yeast = samples / "runs/yeast"
    results = yeast / "msms.txt"
    from_mzml = evaluate_search(results, [yeast / "SmallCalibratible_Yeast.mzML"], [Rule()])
    from_mgf = evaluate_search(results, [yeast / "SmallCalibratibleYeast.mgf"], [Rule()])
    pd.testing.assert_frame_equal(from_mzml.table, from_mgf.table)
