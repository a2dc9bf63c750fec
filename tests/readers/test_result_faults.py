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
MB = 2**20
THRESHOLD = '<Threshold><cvParam name="{}" value="{}"/></Threshold>'


def read_text(text, folder, **settings):
    """Return the identifications of a file that has this text."""
    path = folder / "results"
    path.write_text(text)
    return read_identifications(path, IdentificationSettings(**settings))


def read_rows(rows, folder):
    """Return the identifications of a table that has these rows, each a dictionary."""
    return read_text(pd.DataFrame(rows).to_csv(sep="\t", index=False), folder)


def test_every_engines_real_file(samples):
    for expected in pd.read_csv(samples / "engines/expected.tsv", sep="\t").itertuples():
        rows = read_identifications(samples / "engines" / expected.file)
        used = rows[rows["left_out"] == ""]
        ions = used.drop_duplicates(["peptide", "charge"])
        assert rows["run"].nunique() == expected.runs, expected.file
        assert used["peptide"].nunique() == expected.usable_peptides, expected.file
        assert len(ions) == expected.usable_ions, expected.file

        of_first_peptide = used[used["peptide"] == expected.first_peptide]
        times = of_first_peptide.loc[of_first_peptide["charge"] == expected.first_charge, "rt"]
        assert times.iloc[0] == pytest.approx(expected.first_rt_min, abs=1e-3, nan_ok=True)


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
    assert set(read_text(text, tmp_path)["left_out"]) == {""}
    text = text.replace("no threshold", "MS-GF:QValue")
    assert set(read_text(text, tmp_path)["left_out"]) == {"below the engine's threshold"}


def test_a_stated_threshold_must_be_as_strict_as_the_cut(tmp_path):
    text = mzidentml(MATCHES, THRESHOLD.format("PSM-level global FDR", 0.2))
    text = text.replace("PSM-level q-value", "other")
    with pytest.raises(InputError, match=r"no q-values.*only to 0.2"):
        read_text(text, tmp_path)
    assert set(read_text(text, tmp_path, q_value=0.2)["left_out"]) == {""}


def test_only_a_file_that_is_cut_off_is_called_damaged(tmp_path):
    text = mzidentml(MATCHES)
    without_run = text.replace(' spectraData_ref="a"', "")
    assert set(read_text(without_run, tmp_path)["run"]) == {"a"}
    with_bare_ampersand = text.replace("ALBU", "A&B")
    without_charge = text.replace("chargeState", "z")
    for flawed in (with_bare_ampersand, without_charge):
        with pytest.raises(InputError, match="is whole"):
            read_text(flawed, tmp_path)
    with pytest.raises(InputError, match="cut off"):
        read_text(text[:-40], tmp_path)


def test_pepxml_masses_are_trusted_to_the_digits_written(tmp_path):
    text = pepxml(MATCHES).replace('"147.0354"', '"147.04"').replace('"181.0140"', '"181.02"')
    assert read_text(text, tmp_path)["peptide"][0] == MATCHES[0].peptide


@pytest.mark.parametrize(("end", "peptide"), [("n", "[Acetyl]-SEAK"), ("", "S[Acetyl]EAK")])
def test_a_modification_sits_where_the_header_declares_it(end, peptide, tmp_path):
    header = f'<aminoacid_modification aminoacid="S" massdiff="42.0106" peptide_terminus="{end}"/>'
    text = pepxml([Match("S[Acetyl]EAK", 1)]).replace(
        "<spectrum_query", f"<search_summary>{header}</search_summary><spectrum_query"
    )
    rows = read_text(text, tmp_path)
    assert rows["peptide"][0] == peptide
    assert rows["scan"][0] == 1


def test_files_of_one_name_in_two_folders_stay_two_runs(tmp_path):
    rows = [TABLES["diann"](Match("TYLGK", 1, run=f"{day}\\blank")) for day in ("mon", "tue")]
    assert list(read_rows(rows, tmp_path)["run"]) == ["mon/blank", "tue/blank"]


def test_maxquants_rows_without_a_window_and_its_matches_between_runs(tmp_path):
    row = TABLES["maxquant_evidence"](Match("TYLGK", 1))
    no_window = {"Calibrated retention time start": "NaN", "Type": "LIB-DIA-MS2"}
    rows = read_rows([row | no_window, row | {"Type": "TIMS-MULTI-MATCH"}], tmp_path)
    assert list(rows["left_out"]) == ["", "matched between runs"]
    assert rows["rt"][0] == 10.01


def test_only_the_light_form_of_a_silac_search_is_read(tmp_path):
    light = Match("TYLGK", 1)
    row = TABLES["maxquant_evidence"](light)
    states = [
        {"Labeling State": state, "MS/MS m/z": light.mz + 4 * state} for state in (0, 1, 2, 2)
    ]
    rows = read_rows([row | state for state in states], tmp_path)
    assert set(rows["peptide"]) == {"TYLGK"}
    assert "SILAC" in rows.attrs["warnings"][0]


def test_a_column_for_each_run(tmp_path):
    row = {
        "PG.ProteinGroups": "P1",
        "EG.PrecursorId": "_AM[+16]K_.2",
        "[1] a.raw.EG.ApexRT": 5,
        "[1] a.raw.FG.MS1Quantity": 70,
        "[2] b.raw.EG.ApexRT": "Filtered",
        "[2] b.raw.FG.MS1Quantity": "Filtered",
    }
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
        read_text("Query\tIons\n1\tb2+1, b3+1, y1+1, y2+1\n", tmp_path)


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
        (lambda: b"peptide,charge,rt\n" + b"A" * (17 * MB), "line 2 is longer than the limit"),
        (lambda: b"A" * (17 * MB), "line 1 is longer than the limit"),
        (lambda: gzip.compress(b"peptide,charge,rt\n" + b"AAK,2,1\n" * (9 * MB)), "250 times"),
        (lambda: b'<MzIdentML><Peptide id="' + b"A" * (17 * MB), "limit of 10 MB"),
        (lambda: b"<mzML ><run><spectrum " + b"A" * (70 * MB), "limit of 60 MB"),
    ],
)
def test_input_past_a_limit_is_refused(content, cause, tmp_path):
    path = tmp_path / "large"
    path.write_bytes(content())
    with pytest.raises(InputError, match=cause):
        pepcharge.inspect(path)
