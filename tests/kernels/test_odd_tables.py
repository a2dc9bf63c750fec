"""The kernels of prediction and of the errors between runs, on odd peptides and CSDs."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from pepcharge.analysis.run_errors import run_errors
from pepcharge.chemistry.csd import P_COLUMNS
from pepcharge.prediction.features import describe
from pepcharge.prediction.peptide_arrays import peptide_arrays

pytestmark = pytest.mark.kernels

CHARACTERS = list("KRHDNCGUX-*[]\né")
TAGS = ["[Acetyl]", "[Phospho]", "[TMT6plex]", "[Oxidation]", "[Met-loss]", "[+nan]"]
PIECES = [*CHARACTERS, "K" * 199, *TAGS]  # the features follow a chain for 200 residues
odd_peptides = st.lists(st.sampled_from(PIECES), max_size=8).map("".join)


@given(st.lists(odd_peptides, max_size=5))
@example(["", "K" * 200, "K" * 201 + "[Acetyl]", "[Acetyl]-", "[Phospho]"])
@example(["[Phospho]-K-[Acetyl]", "[Acetyl]-K[Acetyl]", "K" * 300 + "S[Phospho]", "G[Met-loss]"])
def test_any_text_gets_finite_features_that_its_neighbours_do_not_change(peptides):
    together = describe(peptide_arrays(peptides))
    assert len(together.features) == len(peptides)
    assert np.isfinite(together.features).all()
    for row, peptide in enumerate(peptides):
        alone = describe(peptide_arrays([peptide]))
        assert np.array_equal(together.features[row], alone.features[0])
        assert together.mass[row] == alone.mass[0]


def csd_rows(run, rows):
    """Return one run's CSD table from pairs of a peptide and its shares."""
    table = pd.DataFrame([shares for _, shares in rows], columns=P_COLUMNS, dtype=float)
    return table.assign(run=run, peptide=[peptide for peptide, _ in rows])


SHARES = [[0, 1, 0, 0, 0], [0, 0.5, 0.5, 0, 0], [0.2] * 5, [0, 1, 0, 0, 1e-300], [0] * 5]
NO_SHARES = [[np.nan] * 5, [0, np.inf, 1, 0, 0]]


def runs_of(shares):
    """Draw the rows of a run, in which a peptide may repeat."""
    return st.lists(st.tuples(st.sampled_from("ABC"), st.sampled_from(shares)), max_size=8)


@given(runs_of(SHARES), runs_of(SHARES))
def test_errors_lie_between_0_and_1_and_correction_never_adds(first, second):
    csds = pd.concat([csd_rows("a", first), csd_rows("b", second)], ignore_index=True)
    errors = run_errors(csds, ["a", "b"], 0)
    shared = {peptide for peptide, _ in first} & {peptide for peptide, _ in second}
    assert len(errors) == bool(shared)
    for pair in errors.itertuples():
        assert 0 <= pair.corrected_error <= pair.error <= 1 + 1e-9
        assert 0 < pair.beta < np.inf


@pytest.mark.parametrize("shares", NO_SHARES)
def test_shares_that_are_no_numbers_give_no_error(shares):
    csds = pd.concat([csd_rows("a", [("A", SHARES[1])]), csd_rows("b", [("A", shares)])])
    assert run_errors(csds, ["a", "b"], 1).empty


def test_a_peptide_may_be_repeated_more_often_than_the_other_run_has_rows():
    once = csd_rows("a", [("A", [0, 0.5, 0.5, 0, 0])])
    repeated = csd_rows("b", [("A", [0, 0.8, 0.2, 0, 0])] * 50_000)
    (pair,) = run_errors(pd.concat([once, repeated]), ["a", "b"], 1).itertuples()
    assert pair.error == pytest.approx(0.3)
    assert pair.beta == pytest.approx(4, rel=1e-4)
