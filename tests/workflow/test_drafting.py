"""The run sheets that `pepcharge init --from` writes."""

import pandas as pd
import pytest

from pepcharge import InputError
from pepcharge.cli.main import main
from pepcharge.extraction.without_spectra.quantities import quantified
from pepcharge.readers.identifications import read_identifications
from pepcharge.study.drafting.draft import draft_sheet
from pepcharge.study.plan import Study
from pepcharge.study.settings import StudySettings
from pepcharge.support.stamps import Recipe
from result_files import TABLES, Match, write_results

IONS = [Match("TYLGK", 30, charge=2), Match("TYLGK", 10, charge=3), Match("AAEK", 7, run="b")]


def csds(path, run):
    """Return the CSDs that the rule sum_quantities makes of one run in a file, by peptide."""
    rows = read_identifications(path)
    rows.attrs |= {"origin": str(path), "steps": {}}
    recipe = Recipe("sum_quantities", {}, code="")
    return quantified(run, rows[rows["run"] == run], recipe, run).csd.set_index("peptide")


def write_tsv(path, rows):
    path.parent.mkdir(exist_ok=True)
    pd.DataFrame(rows).to_csv(path, sep="\t", index=False)
    return path


def planned_study(tmp_path, monkeypatch, *files):
    """Draft a sheet from the files, and return the study as the workflow reads it."""
    assert main(["init", str(tmp_path / "study"), "--from", *map(str, files)]) == 0
    monkeypatch.chdir(tmp_path / "study")
    return Study(StudySettings(runs="config/runs.tsv"))


@pytest.mark.parametrize("name", sorted(set(TABLES) - {"sage", "alphadia"}))
def test_every_engines_ms1_intensity_gives_the_same_csd(name, tmp_path):
    path = write_results(name, [*IONS, Match("TYLGK", 99, decoy=True, q=0.009)], tmp_path)
    assert list(draft_sheet([path]).sheet["raw_file"]) == ["a", "b"]
    assert csds(path, "a").loc["TYLGK", ["p2", "p3"]].tolist() == [0.75, 0.25]


def test_features_add_up_and_spectra_of_one_feature_do_not(tmp_path):
    again = [*IONS, Match("TYLGK", 20, charge=3)]
    assert csds(write_results("maxquant_evidence", again, tmp_path), "a")["p3"].item() == 0.5
    assert csds(write_results("fragpipe", again, tmp_path), "a")["p3"].item() == 0.4


def test_tables_with_a_column_for_each_run(tmp_path):
    """These are Sage's lfq.tsv and FragPipe's combined_ion.tsv."""
    lfq = [
        {"peptide": "TYLGK", "charge": z, "proteins": "P", "q_value": 0, "spectral_angle": 1}
        | {"a.mzML": z, "b.mzML.gz": 3 - z}
        for z in (2, 3)
    ]
    path = write_tsv(tmp_path / "lfq.tsv", lfq)
    assert csds(path, "a")["p3"].item() == 0.6
    assert csds(path, "b")["p3"].item() == 0
    ions = [
        {"Peptide Sequence": "TYLGK", "Charge": z, "Assigned Modifications": ""}
        | {"a Intensity": z, "a Apex Retention Time": 60, "a Match Type": kind}
        for z, kind in ((2, "MS/MS"), (3, "MBR"))
    ]
    assert csds(write_tsv(tmp_path / "combined_ion.tsv", ions), "a")["p3"].item() == 0.6
    with pytest.raises(InputError, match="sums over each peptide's charges"):
        draft_sheet([write_tsv(path, [row | {"charge": -1} for row in lfq])])


def diann_row_without_ms1_area():
    row = TABLES["diann"](IONS[0])
    return {name.replace("Ms1.Area", "Precursor.Quantity"): value for name, value in row.items()}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (diann_row_without_ms1_area(), "'Precursor.Quantity', which counts fragments"),
        (TABLES["maxquant_evidence"](IONS[0]) | {"Type": "LIB-DIA-MS2"}, "counts fragments"),
        (TABLES["fragpipe"](IONS[0]) | {"Intensity": 0, "TMT_126": 5}, "no MS1 intensities"),
        ({"Sequence": "TYLGK", "Charges": "2;3", "Intensity": 5}, "sums over"),
    ],
)
def test_other_quantities_are_refused_by_cause(row, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        draft_sheet([write_tsv(tmp_path / "results.tsv", [row])])


def test_a_folder_of_results_with_the_same_runs_twice(tmp_path, monkeypatch):
    for search in ("first", "second"):
        write_tsv(tmp_path / search / "evidence.txt", map(TABLES["maxquant_evidence"], IONS))
    study = planned_study(tmp_path, monkeypatch, tmp_path)
    raw_files = {run: study.runs[run].raw_file for run in study.quantified}
    assert raw_files == {"first.a": "a", "first.b": "b", "second.a": "a", "second.b": "b"}


def test_spectra_are_paired_by_name(tmp_path, monkeypatch, capsys):
    raw = tmp_path / "raw"
    raw.mkdir()
    for name in ("A.mzML", "blank.mzML"):
        (raw / name).write_text("<mzML/>")
    study = planned_study(tmp_path, monkeypatch, write_results("sage", IONS, tmp_path), raw)
    assert study.spectra == {"A": str(raw / "A.mzML")}
    assert study.runs["A"].raw_file == "a"
    said = capsys.readouterr().out
    assert "blank.mzML has no search results" in said and "b of " in said


def test_an_sdrf_gives_a_run_for_each_file(tmp_path, monkeypatch):
    """Two labelled samples are mixed, and measured in two fractions."""
    header = [
        "source name",
        "comment[label]",
        "comment[data file]",
        "comment[fraction identifier]",
        "comment[cleavage agent details]",
        "comment[instrument]",
        "factor value[enzyme]",
        "comment[modification parameters]",
        "comment[modification parameters]",
    ]
    lines = ["\t".join(header)]
    for sample, label in (("s1", "TMT126"), ("s2", "TMT134N")):
        for fraction in ("1", "2"):
            cells = [
                sample,
                label,
                f"f{fraction}.raw",
                fraction,
                "NT=Lys-C;AC=MS:1001309",
                "AC=MS:1;NT=Q Exactive",
                sample,
                "NT=Methylthio;TA=['C'];MT=Fixed",
                "AC=UNIMOD:21;TA=S,T;MT=Variable",
            ]
            lines.append("\t".join(cells))
    sdrf = tmp_path / "PXD000009.sdrf.tsv"
    sdrf.write_text("\n".join(lines))
    fasta = tmp_path / "db.fasta"
    fasta.write_text(">a\nAAK\n")
    study = planned_study(tmp_path, monkeypatch, sdrf, fasta)
    assert [run.members for run in study.merged.values()] == [["f1", "f2"]]
    expected = {
        "spectra": "PXD000009/f2.raw",
        "sample": "s1 + s2",
        "enzyme": "LysC",
        "cysteine": "Methylthio",
        "fixed_modifications": "TMTpro (K); TMTpro (N-term)",
        "variable_modifications": "Phospho (ST)",
        "instrument": "Q Exactive",
        "factor value: enzyme": "s1, s2",
    }
    assert expected.items() <= study.runs["f2"].row.items()


@pytest.mark.parametrize(
    ("name", "runs"), [("PXD001819", 27), ("PXD004683", 48), ("PXD013234", 54), ("PXD058808", 48)]
)
def test_real_sdrfs(samples, name, runs, tmp_path, monkeypatch):
    files = (samples / f"sdrf/{name}.sdrf.tsv", samples / "fasta/yeast.fasta.gz")
    assert len(planned_study(tmp_path, monkeypatch, *files).spectra) == runs


def write_file(path, content="<mzML/>"):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(content)
    return path


def test_a_folders_runs_are_all_found_and_the_rest_is_named(tmp_path, monkeypatch, capsys):
    """The folder has links, copies, hidden files and other formats among its two runs."""
    raw = tmp_path / "raw"
    used = [write_file(raw / "day1/QC.mzML"), raw / "day3/far.mzML"]
    write_file(tmp_path / "elsewhere/far.mzML")
    (raw / "day3").symlink_to(tmp_path / "elsewhere")
    (raw / "day3 again").symlink_to(tmp_path / "elsewhere")
    (raw / "loop").symlink_to(tmp_path)
    (raw / "gone.raw").symlink_to(tmp_path / "nowhere.raw")
    passed_over = [
        write_file(raw / "day1/._QC.mzML", "\0\5\26\7"),
        write_file(raw / ".snapshot/QC.mzML", "<mzML>older</mzML>").parent,
        write_file(raw / "spare/QC.mzML"),
        write_file(raw / "mzxml/QC.mzXML", "<mzXML/>"),
        write_file(raw / "empty.mzML", ""),
        write_file(raw / "waters.raw/_FUNC001.DAT", "x").parent,
        write_file(raw / "sciex.wiff", "x"),
        write_file(raw / "packed.raw.zip", "x"),
        write_file(raw / "txt/evidence.txt", "x"),
        raw / "day3 again",
        raw / "loop",
        raw / "gone.raw",
    ]
    write_file(raw / "notes.docx", "x")
    fasta = write_file(tmp_path / "db.fasta", ">a\nAAK\n")
    study = planned_study(tmp_path, monkeypatch, raw, fasta)
    assert list(study.spectra.values()) == list(map(str, used))
    said = capsys.readouterr().out.partition("Passed over:")[2]
    assert [path for path in passed_over if str(path) not in said] == []
    assert "notes.docx" in said


def test_two_runs_of_one_name_in_a_folder_are_refused(tmp_path):
    write_file(tmp_path / "day1/QC.mzML", "<mzML>one</mzML>")
    write_file(tmp_path / "day2/QC.mzML", "<mzML>two</mzML>")
    with pytest.raises(InputError, match=r"day2/QC\.mzML: its run has the same name as .*day1"):
        draft_sheet([tmp_path])


def test_results_behind_a_link_are_found_and_unused_ones_are_named(tmp_path):
    rows = list(map(TABLES["diann"], IONS))
    write_tsv(tmp_path / "elsewhere/report.tsv", rows)
    older = write_tsv(tmp_path / "elsewhere/older/report.tsv", rows)
    write_file(tmp_path / "searches/._report.tsv", "\0\5\26\7")
    (tmp_path / "searches/linked").symlink_to(tmp_path / "elsewhere")
    draft = draft_sheet([tmp_path / "searches"])
    assert set(draft.sheet["quantities"]) == {str(tmp_path / "searches/linked/report.tsv")}
    assert f"linked/older/{older.name} holds results, but others" in " ".join(draft.passed_over)


def test_an_sdrfs_files_of_one_name_do_not_share_spectra(tmp_path):
    lines = "source name\tcomment[data file]\ns1\tday1/QC.mzML\ns2\tday2/QC.mzML\n"
    write_file(tmp_path / "QC.mzML")
    with pytest.raises(InputError, match="have the same name"):
        draft_sheet([write_file(tmp_path / "x.sdrf.tsv", lines)])
