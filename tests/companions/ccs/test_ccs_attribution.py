from functools import cache
from itertools import permutations
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pepcharge.chemistry.residues import AMINO_ACIDS
from pepcharge.companions.ccs.attribution import (
    ShapleyValues,
    attribute,
    reference_sequences,
    shapley_values,
)
from pepcharge.companions.ccs.network import Network
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.support.tables import read_result


@settings(max_examples=20)
@given(
    terminus=st.sampled_from(["", "[Acetyl]-"]),
    sequence=st.text(AMINO_ACIDS, min_size=1, max_size=14),
    charge=st.integers(1, 4),
    samples=st.integers(1, 4),
)
def test_attributions_sum_to_the_prediction_minus_its_baseline(
    shipped, terminus, sequence, charge, samples
):
    peptide = terminus + sequence
    table = attribute(shipped, [peptide], [charge], samples=samples)
    predicted = predict_ccs(shipped, [peptide], [charge])["ccs"][0]
    assert len(table) == len(sequence) + bool(terminus)
    assert table["attribution"].sum() == pytest.approx(predicted - table["baseline"][0], abs=2e-3)


def exact_shapley_values(network, tokens, reference, charge_index):
    """Average each residue's effect over every order of putting the residues into the reference."""

    @cache
    def ccs_with(positions):
        mixed = reference.copy()
        mixed[list(positions)] = tokens[list(positions)]
        return network.ccs(mixed[:, np.newaxis], np.array([charge_index]))[0]

    orders = list(permutations(range(1, len(tokens) - 1)))
    totals = np.zeros(len(tokens))
    for order in orders:
        present = frozenset()
        for position in order:
            totals[position] += ccs_with(present | {position}) - ccs_with(present)
            present |= {position}
    return ShapleyValues(totals / len(orders), baseline=ccs_with(frozenset()))


def test_sampled_values_approach_the_exact_ones(shipped):
    network = Network(shipped)
    tokens = np.array([shipped.token_numbers[token] for token in "^HLWPK$"])
    reference = np.array([shipped.token_numbers[token] for token in "^GDAES$"])
    charge_index = 1
    exact = exact_shapley_values(network, tokens, reference, charge_index)

    references = np.tile(reference[:, np.newaxis], 200)
    sampled = shapley_values(network, tokens, charge_index, references, np.random.default_rng(0))
    assert sampled.baseline == pytest.approx(exact.baseline, abs=1e-3)
    assert sampled.values == pytest.approx(exact.values, abs=0.3)


def test_references_have_the_residue_frequencies_of_training(shipped):
    references = reference_sequences(shipped, 12, 1000, np.random.default_rng(0))
    tokens = np.array(shipped.tokens)[references]
    assert set(tokens[0]) == {"^"}
    assert set(tokens[-1]) == {"$"}
    counts = pd.Series(shipped.token_counts, shipped.tokens).drop(["^", "^[Acetyl]", "$"])
    assert np.mean(tokens[1:-1] == "L") == pytest.approx(counts["L"] / counts.sum(), abs=0.002)


def test_explain_ranks_tryptophan_over_glycine_and_flags_the_unknown(ccs):
    Path("in.tsv").write_text("peptide\tcharge\nAGWLM[Oxidation]DEK\t2\nAULEDEK\t2\n")
    ccs("explain", "in.tsv", "-o", "out")
    table = read_result("out/attributions.tsv")
    values = table[table["row"] == 1].set_index("residue")["attribution"]
    assert values["W"] > 0 > values["G"]
    assert "M[Oxidation]" in values
    assert table.loc[table["row"] == 2, "ccs_flag"].tolist() == ["not trained on U"]
