from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree

from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.support.tables import read_result
from support import pepcharge


def test_every_distinct_peptide_is_listed_with_its_proteins(ccs, shipped):
    Path("in.fasta").write_text(">one x\nAACDELLKGGRLLXDEEVK\n>two\nAACDELLKVVDEKPLLER*AAGGDDLLR\n")
    Path("seen.tsv").write_text("peptide\nVVDEKPILER\n")
    ccs("proteome", "in.fasta", "-o", "out", "--charges", 2, "--measured", "seen.tsv")
    table = read_result("out/proteome.tsv", ("ccs_flag",))
    assert list(table[["peptide", "proteins", "measured"]].itertuples(index=False)) == [
        ("AAC[Carbamidomethyl]DELLK", "one;two", False),
        ("AAGGDDLLR", "two", False),
        ("LLXDEEVK", "one", False),
        ("VVDEKPLLER", "two", True),
    ]
    expected = predict_ccs(shipped, table["peptide"].tolist(), [2] * 4)
    np.testing.assert_allclose(table["ccs"], expected["ccs"], atol=0.006)
    assert (table["ccs_flag"] != "").tolist() == [False, False, True, False]


def test_a_proteome_without_peptides_or_known_charges_is_refused(ccs):
    Path("in.fasta").write_text(">one\nAACDELLK\n")
    assert "no peptide" in ccs("proteome", "in.fasta", "-o", "o", "--min-length", 9, status=1).err
    assert "charge 9" in ccs("proteome", "in.fasta", "-o", "o", "--charges", 9, status=1).err


@pytest.mark.skipif(not find_spec("umap"), reason="needs the ccs-umap extra")
def test_the_umap_view_keeps_charges_apart(simulated, tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")  # compiling takes far longer than 40 ions do
    fasta = tmp_path / "one.fasta"
    header, sequence = (simulated / "simulated.fasta").read_text().splitlines()[:2]
    fasta.write_text(f"{header}\n{sequence}\n")
    done = pepcharge("ccs", "proteome", fasta, "-o", tmp_path, "--umap", 100)
    assert done.returncode == 0, done.stderr
    view = read_result(tmp_path / "umap.tsv")
    assert len(view) > 30
    places = view[["umap1", "umap2"]].to_numpy()
    charges = view["charge"].to_numpy()
    _, two_nearest = KDTree(places).query(places, k=2)
    neighbours = two_nearest[:, 1]  # the nearest is the ion itself
    assert np.mean(charges[neighbours] == charges) > 0.8
