"""MaxQuant's notations, its unwritten fixed modifications, and its kinds of row."""

import pandas as pd
import pytest

from pepcharge import InputError
from pepcharge.chemistry.elements import PROTON
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.maxquant_notation import parse_sequence
from pepcharge.readers.settings import IdentificationSettings


@pytest.mark.parametrize(
    ("text", "names", "proforma"),
    [
        ("_(ac)AM(ox)pSK_", "", "[Acetyl]-AM[Oxidation]S[Phospho]K"),
        ("_(Acetyl (Protein N-term))M(Oxidation (M))K_", "", "[Acetyl]-M[Oxidation]K"),
        ("_(gl)QK(gl)R_", "Gln->pyro-Glu,GlyGly (K)", "Q[Gln->pyro-Glu]K[GG]R"),
        ("_N(de)AR(ar)_", "Arg10,2 Deamidation (NQ)", "N[Deamidated]AR[Label:13C(6)15N(4)]"),
        ("_AAK_(am)", "Amidated (Protein C-term)", "AAK-[Amidated]"),
    ],
)
def test_every_notation(text, names, proforma):
    assert parse_sequence(text, names).proforma == proforma


def write_evidence(folder, peptides, columns=None):
    """Write an evidence.txt in which the peptides' modifications show only in their masses.

    `columns` are added to the table, or replace its own.
    """
    parsed = [parse_proforma(text) for text in peptides]
    table = {
        "Raw file": "001",
        "Modified sequence": [f"_{peptide.sequence}_" for peptide in parsed],
        "Charge": 2,
        "Mass": [peptide.mass for peptide in parsed],
        "Calibrated retention time start": 15.0,
        "Calibrated retention time finish": 15.5,
        "Retention time calibration": 5.0,
    }
    table.update(columns or {})
    path = folder / "evidence.txt"
    pd.DataFrame(table).to_csv(path, sep="\t", index=False)
    return path


@pytest.mark.parametrize("name", ["[Carbamidomethyl]", "[Nethylmaleimide]", "[Methylthio]", ""])
def test_the_fixed_modification_is_inferred_from_the_masses(name, tmp_path):
    peptides = [f"AC{name}DEK", "AADEK", f"C{name}AC{name}R"]
    rows = read_identifications(write_evidence(tmp_path, peptides))
    assert list(rows["peptide"]) == peptides
    assert rows.loc[0, ["run", "start", "finish"]].tolist() == ["001", 10, 10.5]


def test_runs_searched_with_different_fixed_modifications(tmp_path):
    peptides = ["AC[Carbamidomethyl]K", "AC[Nethylmaleimide]K"]
    rows = read_identifications(write_evidence(tmp_path, peptides, {"Raw file": ["NA", "1e3"]}))
    assert rows[["run", "peptide"]].values.tolist() == [["NA", peptides[0]], ["1e3", peptides[1]]]


def test_a_wrong_fixed_modification_is_caught_and_the_right_one_named(tmp_path):
    path = write_evidence(tmp_path, ["AC[Nethylmaleimide]K", "AAK", "ADK", "AEK", "AFK", "AGK"])
    (tmp_path / "summary.txt").write_text(
        "Raw file\tFixed modifications\n001\tCarbamidomethyl (C)\n"
    )
    with pytest.raises(InputError, match=r"fit 'Nethylmaleimide \(C\)'"):
        read_identifications(path)
    given = IdentificationSettings(fixed_modifications="Nethylmaleimide")
    assert read_identifications(path, given)["peptide"][0] == "AC[Nethylmaleimide]K"


@pytest.mark.parametrize("flag", ["Reverse", "Decoy"])
def test_each_unfit_row_has_its_reason(flag, tmp_path):
    columns = {
        flag: ["+", "", "", "", ""],
        "Type": ["MSMS", "MULTI-MATCH", "MULTI-MATCH-MSMS", "MSMS", "MSMS"],
        "Retention time calibration": [0, 0, 0, "NaN", 0],
        "Modified sequence": ["_AAK_"] * 4 + ["_AAK(Made up (K))_"],
    }
    rows = read_identifications(write_evidence(tmp_path, ["AAK"] * 5, columns))
    assert list(rows["left_out"]) == [
        "decoy",
        "matched between runs",
        "",
        "no elution window",
        "unknown modification Made up (K)",
    ]


def test_real_tables_of_every_version(samples):
    paths = [
        *samples.glob("identifications/**/evidence.txt"),
        *samples.glob("runs/**/evidence.txt"),
        *samples.glob("runs/*/msms.txt"),
    ]
    assert len(paths) == 9
    for path in paths:
        rows = read_identifications(path)
        table = pd.read_csv(path, sep="\t").rename(columns=str.lower)
        assert set(rows["left_out"]) <= {"", "decoy", "matched between runs"}, path
        if "tmt" in str(path):  # the label is in the precursor's m/z, not in Mass
            selected_mass = (table["ms/ms m/z"] - PROTON) * table["charge"]
            assert (selected_mass - rows["mass"]).between(-0.1, 4.2).mean() > 0.95, path
        else:
            assert (rows["mass"] - table["mass"]).abs().max() < 2e-3, path
