"""What single formats and writers do in their own way, and the limits on input."""

import gzip

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pepcharge
from pepcharge import InputError
from pepcharge.chemistry.peptide import InvalidPeptide, parse_proforma
from pepcharge.chemistry.unimod import UnknownModification
from pepcharge.readers.identifications import notations, read_identifications
from pepcharge.readers.identifications.decoys import DECOY_PROTEIN
from pepcharge.readers.settings import IdentificationSettings
from result_files import TABLES, Match, mzidentml, pepxml

MATCHES = [Match("AM[Oxidation]DT[Phospho]K", 1), Match("TYLGK", 2)]
THRESHOLD = '<Threshold><cvParam name="{}" value="{}"/></Threshold>'


def read(text, folder, **settings):
    (path := folder / "results").write_text(text)
    return read_identifications(path, IdentificationSettings(**settings))


def read_rows(rows, folder):
    return read(pd.DataFrame(rows).to_csv(sep="\t", index=False), folder)


def test_every_engines_real_file(samples):
    for row in pd.read_csv(samples / "engines/expected.tsv", sep="\t").itertuples():
        rows = read_identifications(samples / "engines" / row.file)
        used = rows[rows["left_out"] == ""]
        ions = used.drop_duplicates(["peptide", "charge"])
        counts = (rows["run"].nunique(), used["peptide"].nunique(), len(ions))
        assert counts == (row.runs, row.usable_peptides, row.usable_ions), row.file
        first = used[(used["peptide"] == row.first_peptide) & (used["charge"] == row.first_charge)]
        assert first["rt"].iloc[0] == pytest.approx(row.first_rt_min, abs=1e-3, nan_ok=True)


@pytest.mark.parametrize(
    ("name", "cut", "usable"),
    [
        ("comet_mzid_all_dropped/comet.mzid", 0.01, 12),
        ("decoys_kept_as_targets/decoy_names.pep.xml", 0.01, 65),
        ("diann_1_7_refused/report.tsv", 0.01, 30),
        ("mass_offset_read_as_unmodified/psm.tsv", 0.01, 67),
        ("maxdia_rows_dropped/evidence.txt", 0.01, 120),
        ("mzid_loose_threshold_accepted/fdr20.mzid", 0.2, 65),
        ("mztab_modification_forms/neutral_loss.mzTab", 0.01, 6),
        ("mztab_quoted_cells/quoted.mzTab", 0.01, 20),
        ("pepxml_two_decimals/crux.pep.xml", 1, 10),
        ("runner_up_hits_kept/two_hits.mzTab", 0.01, 65),
        ("silac_evidence/evidence.txt", 0.01, 120),
        ("target_taken_for_decoy/psm.tsv", 0.01, 67),
        ("tims_matched_rows_kept/evidence.txt", 0.01, 117),
    ],
)
def test_awkward_real_files(samples, name, cut, usable):
    rows = read_identifications(samples / "faults" / name, IdentificationSettings(q_value=cut))
    assert (rows["left_out"] == "").sum() == usable


def test_a_threshold_that_was_never_applied_fails_nothing(tmp_path):
    text = mzidentml(MATCHES, THRESHOLD.format("no threshold", "")).replace('"true"', '"false"')
    assert set(read(text, tmp_path)["left_out"]) == {""}
    text = text.replace("no threshold", "MS-GF:QValue")
    assert set(read(text, tmp_path)["left_out"]) == {"below the engine's threshold"}


def test_a_stated_threshold_must_be_as_strict_as_the_cut(tmp_path):
    text = mzidentml(MATCHES, THRESHOLD.format("PSM-level global FDR", 0.2))
    text = text.replace("PSM-level q-value", "other")
    with pytest.raises(InputError, match=r"no q-values.*only to 0.2"):
        read(text, tmp_path)
    assert set(read(text, tmp_path, q_value=0.2)["left_out"]) == {""}


def test_only_a_file_that_is_cut_off_is_called_damaged(tmp_path):
    text = mzidentml(MATCHES)
    assert set(read(text.replace(' spectraData_ref="a"', ""), tmp_path)["run"]) == {"a"}
    for flawed in (text.replace("ALBU", "A&B"), text.replace("chargeState", "z")):
        with pytest.raises(InputError, match="is whole"):
            read(flawed, tmp_path)
    with pytest.raises(InputError, match="cut off"):
        read(text[:-40], tmp_path)


def test_pepxml_masses_are_trusted_to_the_digits_written(tmp_path):
    text = pepxml(MATCHES).replace('"147.0354"', '"147.04"').replace('"181.0140"', '"181.02"')
    assert read(text, tmp_path)["peptide"][0] == MATCHES[0].peptide


@pytest.mark.parametrize(("end", "peptide"), [("n", "[Acetyl]-SEAK"), ("", "S[Acetyl]EAK")])
def test_a_modification_sits_where_the_header_declares_it(end, peptide, tmp_path):
    header = f'<aminoacid_modification aminoacid="S" massdiff="42.0106" peptide_terminus="{end}"/>'
    text = pepxml([Match("S[Acetyl]EAK", 1)]).replace(
        "<spectrum_query", f"<search_summary>{header}</search_summary><spectrum_query"
    )
    rows = read(text, tmp_path)
    assert (rows["peptide"][0], rows["scan"][0]) == (peptide, 1)


def test_files_of_one_name_in_two_folders_stay_two_runs(tmp_path):
    rows = [TABLES["diann"](Match("TYLGK", 1, run=f"{day}\\blank")) for day in ("mon", "tue")]
    assert list(read_rows(rows, tmp_path)["run"]) == ["mon/blank", "tue/blank"]


def test_maxquants_other_kinds_of_row(tmp_path):
    row = TABLES["maxquant_evidence"](Match("TYLGK", 1))
    no_window = {"Calibrated retention time start": "NaN", "Type": "LIB-DIA-MS2"}
    rows = read_rows([row | no_window, row | {"Type": "TIMS-MULTI-MATCH"}], tmp_path)
    assert (list(rows["left_out"]), rows["rt"][0]) == (["", "matched between runs"], 10.01)
    light = Match("TYLGK", 1).mz
    states = [{"Labeling State": s, "MS/MS m/z": light + 4 * s} for s in (0, 1, 2, 2)]
    rows = read_rows([row | state for state in states], tmp_path)
    assert set(rows["peptide"]) == {"TYLGK"}
    assert "SILAC" in rows.attrs["warnings"][0]


def test_a_column_for_each_run(tmp_path):
    row = {"PG.ProteinGroups": "P1", "EG.PrecursorId": "_AM[+16]K_.2"}
    for run, (time, area) in {"[1] a.raw": (5, 70), "[2] b.raw": ("Filtered", "Filtered")}.items():
        row |= {f"{run}.EG.ApexRT": time, f"{run}.FG.MS1Quantity": area}
    found = read_rows([row], tmp_path)[["run", "peptide", "charge", "rt", "intensity"]]
    assert found.values.tolist() == [["a", "AM[Oxidation]K", 2, 5, 70]]


def test_a_lost_methionine_is_no_longer_in_the_sequence(tmp_path):
    row = TABLES["proteome_discoverer"](Match("[Acetyl]-SDC[Carbamidomethyl]K", 1))
    row["Annotated Sequence"] = "[-].mSDcK.[A]"
    row["Modifications"] = "N-Term(Prot)(Met-loss+Acetyl); C4(Carbamidomethyl)"
    found = read_rows([row], tmp_path)[["peptide", "left_out"]]
    assert found.values.tolist() == [["[Acetyl]-SDC[Carbamidomethyl]K", ""]]


def test_an_unknown_table_is_told_its_header_and_what_is_read(tmp_path):
    with pytest.raises(InputError, match=r"header has Query, Ions\. .*MaxQuant.*idXML"):
        read("Query\tIons\n1\tb2+1, b3+1, y1+1, y2+1\n", tmp_path)


def test_decoy_names():
    decoys = ["REV__P1", "rev_sp|P1|A_B", "DECOY0_P1", "P1_REVERSED", "P1_rev", "sp|XXX_P1|A_B"]
    targets = ["REV_HV1H2", "sp|P1|REV_SIVM1", "sp|Q9UBZ9|REV1_HUMAN", "REV3L_HUMAN", "PREV_1"]
    assert list(filter(DECOY_PROTEIN.search, decoys + targets)) == decoys


@given(st.text("AMCKnc_.-+[]()0123456789,", max_size=14))
def test_any_text_is_a_peptide_or_has_a_reason(text):
    for parse in (notations.parse_inline, notations.parse_alphapept, notations.parse_discoverer):
        try:
            peptide = parse(text)
        except (InvalidPeptide, UnknownModification):
            continue
        assert parse_proforma(peptide.proforma).mass == pytest.approx(peptide.mass)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: b"peptide,charge,rt\n" + b"A" * (17 << 20), "line 2 is longer than the limit"),
        (lambda: b"A" * (17 << 20), "line 1 is longer than the limit"),
        (lambda: gzip.compress(b"peptide,charge,rt\n" + b"AAK,2,1\n" * (9 << 20)), "250 times"),
        (lambda: b'<MzIdentML><Peptide id="' + b"A" * (17 << 20), "limit of 10 MB"),
        (lambda: b"<mzML ><run><spectrum " + b"A" * (70 << 20), "limit of 60 MB"),
    ],
)
def test_input_past_a_limit_is_refused(content, cause, tmp_path):
    (path := tmp_path / "large").write_bytes(content())
    with pytest.raises(InputError, match=cause):
        pepcharge.inspect(path)
