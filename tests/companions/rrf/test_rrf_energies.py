"""Reading energy series from .xvg files, lists of them, and tables of frames."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.xvg import parse_xvg
from pepcharge.support.errors import InputError

HEADER = """# made by gmx energy
@ s0 legend "LJ-SR:LIG-SOL"
@ s1 legend "Coul-SR:LIG-SOL"
"""
XVG = HEADER + "0.0 -1 -10\n2.5 -3 -30\n"
TWO_PAIRS = HEADER + '@ s2 legend "Coul-SR:LIG-H"\n@ s3 legend "LJ-SR:LIG-H"\n0 1 2 3 4\n'
finite = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(st.tuples(finite, finite, finite), min_size=1), st.sampled_from(["\n", "\r\n"]))
def test_columns_are_found_by_legend(rows, end):
    text = HEADER + "".join(f"{time!r}  {lj!r}\t{coul!r}\n" for time, coul, lj in rows)
    table = parse_xvg(text.replace("\n", end), "", "x")
    assert list(table.itertuples(index=False, name=None)) == rows


def test_a_named_pair_is_picked():
    assert parse_xvg(TWO_PAIRS, "LIG-H", "x").iloc[0].tolist() == [0, 3, 4]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (TWO_PAIRS, "LIG-SOL, LIG-H"),
        ("0 1 2\n", "no legend"),
        (XVG + "5.0 -2\n", "line 6"),
        (XVG + "5.0 nan 1\n", "line 6"),
        (XVG[:-2], "cut off"),
        (HEADER, "cut off"),
    ],
)
def test_doubtful_xvg_is_refused(text, words):
    with pytest.raises(InputError, match=words):
        parse_xvg(text, "", "x")


def test_listed_files_become_replicates(tmp_path):
    (tmp_path / "a.xvg").write_text(XVG)
    (tmp_path / "b.xvg").write_text(XVG.replace("-3 ", "-7 "))
    (tmp_path / "list.csv").write_text("code,partner,file\n001,Water,a.xvg\n001,water,b.xvg\n")
    table = read_energies([tmp_path / "list.csv"], "CGenFF").describe([50])
    assert table.loc[0, ["code", "w_lj_q50", "force_field"]].tolist() == ["001", -3, "cgenff"]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("a,0,1,1,water,x\na,0,2,2,water,x", "two frames at one time"),
        ("a,0,1,1,water,x", "single frame"),
        ("a,0,1,1,sodium,x", "line 2: unknown partner"),
        ("a,0,1,1,water,x\na,1,1,1,water,y", "force fields differ: x, y"),
        ("a,0,1,1,water,x\na,1,1,1,water,", "not stated"),
    ],
)
def test_doubtful_series_are_refused(tmp_path, rows, words):
    path = tmp_path / "e.csv"
    path.write_text(f"code,time_ps,coul_sr,lj_sr,partner,force_field\n{rows}")
    with pytest.raises(InputError, match=words):
        read_energies([path])
