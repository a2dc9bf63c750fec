from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pepcharge.chemistry.residues import AMINO_ACIDS
from pepcharge.companions.ccs.attribution import attribute, reference_sequences, shapley_values
from pepcharge.companions.ccs.network import Network
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.support.tables import read_result


@settings(max_examples=20)
@given(
    st.sampled_from(["", "[Acetyl]-"]),
    st.text(AMINO_ACIDS, min_size=1, max_size=14),
    st.integers(1, 4),
    st.integers(1, 4),
)
def test_attributions_sum_to_the_prediction_minus_its_baseline(
    shipped, terminus, sequence, charge, samples
):
    peptide = terminus + sequence
    table = attribute(shipped, [peptide], [charge], samples=samples)
    predicted = predict_ccs(shipped, [peptide], [charge])["ccs"][0]
    assert len(table) == len(sequence) + bool(terminus)
    assert table["attribution"].sum() == pytest.approx(predicted - table["baseline"][0], abs=2e-3)


def test_sampled_values_approach_the_exact_ones(shipped):
    network, random = Network(shipped), np.random.default_rng(0)
    tokens, reference = (
        np.array([shipped.token_numbers[t] for t in s]) for s in ("^HLWPK$", "^GDAES$")
    )

    def value(present):
        mixed = np.where(np.isin(range(7), present), tokens, reference)
        return network.ccs(mixed[:, None], np.array([1]))[0]

    worth = {
        frozenset(p): value(p)
        for n in range(6)
        for p in permutations(range(1, 6), n)
        if [*p] == sorted(p)
    }
    exact = np.zeros(7)
    for order in permutations(range(1, 6)):
        for n, player in enumerate(order):
            exact[player] += (worth[frozenset(order[: n + 1])] - worth[frozenset(order[:n])]) / 120
    sampled, baseline = shapley_values(network, tokens, 1, np.tile(reference[:, None], 200), random)
    assert baseline == pytest.approx(value([]), abs=1e-3)
    assert sampled == pytest.approx(exact, abs=0.3)


def test_references_have_the_residue_frequencies_of_training(shipped):
    references = reference_sequences(shipped, 12, 1000, np.random.default_rng(0))
    tokens = np.array(shipped.tokens)[references]
    assert set(tokens[0]) == {"^"} and set(tokens[-1]) == {"$"}
    counts = pd.Series(shipped.token_counts, shipped.tokens).drop(["^", "^[Acetyl]", "$"])
    assert np.mean(tokens[1:-1] == "L") == pytest.approx(counts["L"] / counts.sum(), abs=0.002)


def test_explain_ranks_tryptophan_over_glycine_and_flags_the_unknown(ccs):
    Path("in.tsv").write_text("peptide\tcharge\nAGWLM[Oxidation]DEK\t2\nAULEDEK\t2\n")
    ccs("explain", "in.tsv", "-o", "out")
    table = read_result("out/attributions.tsv")
    values = table[table["row"] == 1].set_index("residue")["attribution"]
    assert values["W"] > 0 > values["G"] and "M[Oxidation]" in values
    assert table.loc[table["row"] == 2, "ccs_flag"].tolist() == ["not trained on U"]
