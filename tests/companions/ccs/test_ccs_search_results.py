import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pepcharge.chemistry.mobility import ccs_per_mobility
from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.features import read_features
from pepcharge.companions.ccs.measurements import read_cross_sections, read_most_abundant_charges
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.extraction.run_files import ION_COLUMNS
from pepcharge.support.tables import read_result

pytestmark = pytest.mark.usefixtures("no_figures")

PEPTIDES = ["AGM[Oxidation]TLSDK", "LLC[Carbamidomethyl]DEAGK"]
MASSES = [parse_proforma(text).mass for text in PEPTIDES]
MOBILITY = [0.75, 0.8]
MEASURED = MOBILITY * ccs_per_mobility(np.array(MASSES) / 2 + 1.007276, np.array(2))
RESULTS = {
    "fragpipe": {
        "Spectrum": ["a.00001.00001.2", "a.00002.00002.2"],
        "Peptide": ["AGMTLSDK", "LLCDEAGK"],
        "Charge": 2,
        "Retention": 600,
        "Calculated Peptide Mass": MASSES,
        "Probability": 1,
        "Intensity": 5,
        "Assigned Modifications": ["3M(15.9949)", "3C(57.0214)"],
        "Ion Mobility": MOBILITY,
    },
    "diann": {
        "Run": "a",
        "Modified.Sequence": ["AGM(UniMod:35)TLSDK", "LLC(UniMod:4)DEAGK"],
        "Stripped.Sequence": ["AGMTLSDK", "LLCDEAGK"],
        "Precursor.Id": ["x", "y"],
        "Precursor.Charge": 2,
        "Q.Value": 0.001,
        "Ms1.Area": 5,
        "IM": MOBILITY,
    },
    "maxquant": {
        "Raw file": "a",
        "Modified sequence": ["_AGM(Oxidation (M))TLSDK_", "_LLCDEAGK_"],
        "Charge": 2,
        "Mass": MASSES,
        "Intensity": 5,
        "Retention time": [10, None],
        "1/K0": MOBILITY,
    },
}


def written(columns):
    """Write these columns as a table in the working folder, and return its name."""
    pd.DataFrame(columns).to_csv("in.tsv", sep="\t", index=False)
    return "in.tsv"


def three_spectra_of_one_peptide():
    """Return FragPipe's columns for three matches that differ only in their spectrum."""
    first_match = pd.DataFrame(RESULTS["fragpipe"]).iloc[0].to_dict()
    return first_match | {"Spectrum": ["a.1.1.2", "a.2.2.2", "a.3.3.2"]}


@pytest.mark.parametrize("engine", RESULTS)
def test_every_command_reads_an_engines_modifications_and_mobility(ccs, shipped, engine):
    path = written(RESULTS[engine])
    expected = predict_ccs(shipped, PEPTIDES, [2, 2])
    assert "plain C" not in ccs("predict", path, "-o", "out.tsv", "--mobility").err
    predicted = read_result("out.tsv")
    np.testing.assert_allclose(predicted[["mz", "ccs"]], expected[["mz", "ccs"]], rtol=2e-5)

    ccs("explain", path, "-o", "out", "--samples", 1)
    assert read_result("out/attributions.tsv")["peptide"].unique().tolist() == PEPTIDES

    for command, name, column in (
        ("align", "ccs", "ccs"),
        ("analyse", "ions", "ccs"),
        ("evaluate", "errors", "measured"),
    ):
        ccs(command, path, "-o", command)
        table = read_result(f"{command}/{name}.tsv")
        assert table["peptide"].tolist() == PEPTIDES
        np.testing.assert_allclose(table[column], MEASURED, rtol=1e-4)

    assert read_most_abundant_charges([path]).to_dict() == dict.fromkeys(PEPTIDES, 2)
    assert read_sequences([path]) == {"AGMTLSDK", "LLCDEAGK"}


def test_fragpipes_columns_stay_and_an_unknown_modification_is_no_bare_peptide(ccs):
    columns = RESULTS["fragpipe"] | {"Assigned Modifications": ["3M(1.2345)", "3C(57.0214)"]}
    ccs("predict", written(columns), "-o", "out.tsv")
    table = read_result("out.tsv")
    assert table["Spectrum"].tolist() == columns["Spectrum"]
    assert table["proforma"][1] == PEPTIDES[1]
    assert np.isnan(table["ccs"][0])
    assert "unknown modification" in table["ccs_flag"][0]


def test_poor_matches_are_predicted_but_not_measured(ccs):
    path = written(RESULTS["diann"] | {"Q.Value": [0.001, 0.04]})
    ccs("predict", path, "-o", "out.tsv")
    assert read_result("out.tsv")["ccs"].notna().sum() == 2
    by_default = json.loads(ccs("align", path, "-o", "out").out)
    assert by_default["ions"] == 1
    lenient = json.loads(ccs("align", path, "-o", "out", "--q-value", 0.05).out)
    assert lenient["ions"] == 2


def test_matches_without_intensity_give_their_median_mobility(ccs):
    columns = three_spectra_of_one_peptide() | {"Intensity": 0, "Ion Mobility": [0.7, 0.75, 0.9]}
    assert read_cross_sections(written(columns)).ccs == pytest.approx(MEASURED[:1])


def test_spectra_of_one_ion_do_not_add_up_to_the_most_abundant_charge(ccs):
    path = written(three_spectra_of_one_peptide() | {"Charge": [2, 2, 3], "Intensity": [5, 6, 9]})
    assert read_most_abundant_charges([path]).tolist() == [3]


def test_a_cut_down_result_is_a_typed_table_with_a_warning(ccs):
    columns = {name: RESULTS["fragpipe"][name] for name in ("Peptide", "Charge")}
    path = written(columns | {"Assigned Modifications": ["3M(15.9949)", ""]})
    assert "1 rows lose their modifications" in ccs("predict", path, "-o", "out.tsv").err


def test_a_typed_table_may_have_an_engines_column_names_or_diann_notation(ccs, shipped):
    peptides = RESULTS["diann"]["Modified.Sequence"]
    path = written({"peptide": peptides, "charge": 2, "Spectrum": "x", "Retention": 5})
    assert not ccs("predict", path, "-o", "out.tsv").err
    expected = predict_ccs(shipped, PEPTIDES, [2, 2])["ccs"]
    np.testing.assert_allclose(read_result("out.tsv")["ccs"], expected, atol=0.006)


def test_a_cysteine_modified_in_diann_notation_is_not_called_free(ccs):
    path = written({"peptide": ["(UniMod:26)CLLDEAGK"], "charge": 2, "charges": "2, 3"})
    assert "plain C" not in ccs("predict", path, "-o", "out.tsv").err


def test_the_ions_of_an_extraction_are_features_and_measurements(ccs):
    columns = {"run": "a", "peptide": PEPTIDES, "charge": 2, "mz": 400, "rt": 9, "intensity": 5}
    path = written(columns | {"inverse_mobility": MOBILITY, "ccs": [300, 310]})
    assert read_features([path]).table["ccs"].tolist() == [300, 310]
    assert read_cross_sections(path).ccs.tolist() == [300, 310]
    path = written(columns | {"inverse_mobility": MOBILITY})
    np.testing.assert_allclose(read_features([path]).table["ccs"], MEASURED, rtol=1e-6)


@pytest.mark.parametrize("command", ["align", "analyse", "evaluate", "explain", "predict"])
def test_the_empty_ions_of_a_run_without_mobility_are_refused(ccs, command):
    pd.DataFrame(columns=ION_COLUMNS).to_csv("ions.tsv", sep="\t", index=False)
    message = ccs(command, "ions.tsv", "-o", "out", status=1).err
    assert "ions.tsv" in message
    assert "without ion mobility" in message
    assert not Path("out").exists()


def test_results_without_mobility_are_refused(ccs):
    path = written(RESULTS["diann"] | {"IM": 0})
    assert "states no ion mobility" in ccs("evaluate", path, "-o", "out", status=1).err
