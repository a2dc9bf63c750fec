"""Reading tables however they were saved, refusing damaged ones, and writing them safely."""

import gzip
import io

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge import InputError
from pepcharge.readers.cells import numbers
from pepcharge.readers.tables import read_table
from pepcharge.support.files import atomic
from pepcharge.support.tables import read_result, write_table

TEXT = "run\tvalue\n001\t1.5\nNA é\t2\n"


def xlsx():
    stream = io.BytesIO()
    pd.DataFrame({"run": ["001", "NA é"], "value": [1.5, 2]}).to_excel(stream, index=False)
    return stream.getvalue()


SAVED = {
    "tsv": TEXT.encode(),
    "csv": TEXT.replace("\t", ",").encode(),
    "semicolons": ("sep=;\n" + TEXT.replace("\t", ";")).encode(),
    "byte-order mark": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.replace("\n", "\r\n").encode("utf-16"),
    "utf-16 unmarked": TEXT.encode("utf-16-be"),
    "old mac": TEXT.replace("\n", "\r").encode(),
    "title and blanks": ("My runs\n\n" + TEXT.replace("\n", "\n\t\n")).encode(),
    "header case": TEXT.replace("run\tvalue", " Run \tVALUE\t").encode(),
    "gzip": gzip.compress(TEXT.encode()),
    "xlsx": xlsx(),
}


@pytest.mark.parametrize("form", SAVED)
def test_however_it_was_saved(form, tmp_path):
    path = tmp_path / "table"
    path.write_bytes(SAVED[form])
    table = read_table(path, ["run", "value"])
    assert list(table["run"]) == ["001", "NA é"]
    assert list(numbers(table, "value", path)) == [1.5, 2]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"run;value\na;1,5\n", "line 2.*decimal comma"),
        (b"run,value\na,1,5\n", "line 2 has 3 cells"),
        (b"run,value\na,inf\n", "not a number"),
        (b"run,valeu\na,1\n", "missing column 'value'"),
        (b"run,value,Value\na,1,2\n", "twice"),
        (b'run,value\n"a,1\nb,2\n', "unclosed quote"),
        (TEXT.encode("cp1252"), "code page"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "cut off"),
        (b"", "empty"),
    ],
)
def test_what_cannot_be_read_is_named(content, words, tmp_path):
    path = tmp_path / "table"
    path.write_bytes(content)
    with pytest.raises(InputError, match=words):
        numbers(read_table(path, ["run", "value"]), "value", path)


def test_large_exports_read_like_small_ones(tmp_path):
    rows = "".join(f"{i:03}\tNA\t{'x' * 40}\t{i}\n" for i in range(30_000))
    path = tmp_path / "large"
    path.write_text(f"run\tvalue\tother\tid\tlast\n{rows}")
    by_pyarrow = read_table(path, ["run", "value"], [], exported=True)
    line_by_line = read_table(path, ["run", "value"], [], exported=False)
    pd.testing.assert_frame_equal(by_pyarrow, line_by_line)


def test_a_large_export_loses_its_blank_rows_and_keeps_its_line_numbers(tmp_path):
    rows = "".join(f"{i}\t{'x' * 40}\n" for i in range(30_000))
    path = tmp_path / "large"
    path.write_text(f"run\tvalue\n\t\n\tno run\n{rows}")
    table = read_table(path, ["run", "value"], [], exported=True)
    assert table["run"].head(2).to_dict() == {3: "", 4: "0"}


@given(st.lists(st.text("=+-@'1e.Aa \"\t", min_size=1, max_size=6), min_size=1, max_size=5))
def test_written_text_comes_back_and_is_never_a_formula(tmp_path_factory, names):
    path = tmp_path_factory.getbasetemp() / "written.tsv"
    write_table(pd.DataFrame({"run": names, "n": 1}), path)
    assert list(read_result(path, ("run",))["run"]) == names
    cells = pd.read_csv(path, sep="\t", dtype=str, keep_default_na=False)["run"]
    assert not cells.str.match(r"[=@]|[-+].*[Aa=@]").any()


def test_a_failed_write_leaves_the_old_file(tmp_path):
    path = tmp_path / "out"
    path.write_text("old")
    with pytest.raises(InputError, match="disk is full"), atomic(path) as scratch:
        scratch.write_text("half")
        raise OSError(28, "No space left on device")
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]
