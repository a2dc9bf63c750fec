import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.encoding import token_site
from pepcharge.companions.ccs.examples import build_examples, untrained_model
from pepcharge.companions.ccs.model import load_model, size_inputs
from pepcharge.companions.ccs.network import Network
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import TrainingSettings
from pepcharge.companions.ccs.tables import Measurements, read_measured
from pepcharge.support.errors import InputError
from pepcharge.support.tables import read_result

SMALL = TrainingSettings(hidden=12, layers=1, embedding=8, epochs=2)
OPTIONS = ("--hidden", 12, "--layers", 1, "--embedding", 8, "--epochs", 4, "--learning-rate", 0.02)


@pytest.fixture
def torch():
    return pytest.importorskip("torch", reason="needs the ccs-train extra")


@pytest.fixture(scope="module")
def measured(simulated):
    return read_measured(simulated / "true_ions.tsv")


def take_rows(measured, rows):
    """Return a slice of the measurements."""
    return Measurements(measured.peptides[rows], measured.charges[rows], measured.ccs[rows])


def sequences_in(examples, rows):
    """Return the sequences of these rows, decoded from the tokens that the network would read."""
    sequences = set()
    for row in rows:
        residue_numbers = examples.encoded.matrix(np.array([row]))[1:-1, 0]
        residues = [token_site(examples.tokens[number]) for number in residue_numbers]
        sequences.add(sequence_key("".join(residues)))
    return sequences


def test_no_sequence_is_on_both_sides_and_excluded_ones_are_on_neither(measured):
    # I and L count as one residue, so the spelling of an excluded sequence does not matter.
    excluded = {peptide.sequence.replace("L", "I") for peptide in measured.peptides[:300]}
    examples = build_examples(*measured, SMALL, excluded)
    taught = sequences_in(examples, examples.training)
    held_out = sequences_in(examples, examples.validation)
    assert held_out
    assert taught.isdisjoint(held_out)
    assert (taught | held_out).isdisjoint(map(sequence_key, excluded))
    assert examples.left_out["excluded sequence"] >= 300


def test_examples_do_not_depend_on_row_order(measured):
    backwards = take_rows(measured, slice(None, None, -1))
    assert build_examples(*measured, SMALL).digest() == build_examples(*backwards, SMALL).digest()


def test_what_is_too_rare_to_learn_is_counted_and_stays_unknown(measured):
    peptides, charges, values = measured
    extra = [parse_proforma("AS[Phospho]LEDEK"), parse_proforma("ASLEDEK")]
    examples = build_examples(
        peptides + extra, np.append(charges, [2, 7]), np.append(values, [300, 900]), SMALL
    )
    assert set(examples.left_out) == {
        "too few examples of S[Phospho]",
        "too few examples of charge 7",
    }
    assert "S[Phospho]" not in examples.tokens
    assert examples.charges == [2, 3, 4]
    with pytest.raises(InputError, match="left to train on"):
        build_examples(peptides[:50], charges[:50], values[:50], SMALL)


@pytest.mark.parametrize(("hidden", "layers"), [(5, 3), (500, 2)])
def test_numpy_computes_what_pytorch_does(torch, measured, hidden, layers):
    from pepcharge.companions.ccs.torch_network import TorchNetwork  # needs PyTorch

    examples = build_examples(*measured, SMALL)
    model = untrained_model(examples, replace(SMALL, hidden=hidden, layers=layers))
    torch.manual_seed(0)
    torch_network = TorchNetwork(model)
    torch.nn.init.normal_(torch_network.changes)  # they start at zero, which would test nothing
    weights = torch_network.export_weights()

    batch = next(examples.encoded.batches(examples.training, 8))
    tokens = examples.encoded.matrix(batch)
    charge_indices = examples.charge_indices[batch]
    mass = examples.mass[batch]
    torch_inputs = [
        torch.from_numpy(tokens.astype(int)),
        torch.from_numpy(charge_indices),
        torch.from_numpy(size_inputs(mass, len(tokens)).T),
    ]
    expected = torch_network(*torch_inputs).detach().numpy().T
    computed = Network(replace(model, weights=weights)).outputs(tokens, charge_indices, mass)
    np.testing.assert_allclose(computed, expected, atol=1e-6)

    imported = TorchNetwork(model)
    imported.import_weights(weights)
    np.testing.assert_allclose(imported(*torch_inputs).detach().numpy().T, expected, atol=1e-6)


def test_training_beats_the_power_law_and_gains_from_more_data(torch, ccs, simulated):
    done = ccs("train", simulated / "true_ions.tsv", "-o", "model.npz", "--sizes", 100, *OPTIONS)
    scores = json.loads(done.out)
    assert scores["error_percent"] < 0.8 * scores["baseline_error_percent"]
    assert "epoch 4 of 4" in done.err
    assert not list(Path().glob("*checkpoint*"))

    error_with_few_rows, error_with_all_rows = read_result("model.sizes.tsv")["error_percent"]
    assert error_with_few_rows > error_with_all_rows
    assert error_with_all_rows == pytest.approx(scores["error_percent"])

    ccs("predict", simulated / "true_ions.tsv", "-o", "out.tsv", "--model", "model.npz")
    table = read_result("out.tsv")
    assert (table["ccs"] / table["input_ccs"] - 1).abs().median() < 0.011


def test_an_interrupted_run_goes_on_to_the_same_model(torch, measured, tmp_path, monkeypatch):
    from pepcharge.companions.ccs import training, training_run  # these need PyTorch

    examples = build_examples(*take_rows(measured, slice(400)), SMALL)
    whole = tmp_path / "whole.npz"
    training_run.fit_and_save(examples, SMALL, whole)
    seen = load_model(whole).trained_on(examples.sequences)
    assert seen[examples.training].all()
    assert not seen[examples.validation].any()

    validate = training.validate
    epoch_scores = []

    def stop_in_the_second_epoch(*args):
        epoch_scores.append(validate(*args))
        if len(epoch_scores) == 2:
            raise KeyboardInterrupt
        return epoch_scores[-1]

    monkeypatch.setattr(training, "validate", stop_in_the_second_epoch)
    resumed = tmp_path / "resumed.npz"
    with pytest.raises(KeyboardInterrupt):
        training_run.fit_and_save(examples, SMALL, resumed)
    with pytest.raises(InputError, match="other data or settings"):
        training_run.fit_and_save(examples, replace(SMALL, seed=1), resumed)
    training_run.fit_and_save(examples, SMALL, resumed)
    assert len(epoch_scores) == 3  # only the second epoch was repeated
    assert resumed.read_bytes() == whole.read_bytes()


def test_a_charge_model_learns_from_evidence_and_serves_the_proteome(torch, ccs, simulated):
    ccs("train-charge", simulated / "evidence.txt", "-o", "charge.npz", *OPTIONS)
    assert load_model("charge.npz", "charge").charges == [2, 3, 4]
    ccs("predict-charge", simulated / "true_ions.tsv", "--model", "charge.npz", "-o", "out.tsv")
    table = read_result("out.tsv").query("most_abundant")
    assert (table["charge"] == table["input_charge"]).mean() > 0.85
    assert table["input_charge"].value_counts(normalize=True).max() < 0.6

    ccs("proteome", simulated / "simulated.fasta", "--charge-model", "charge.npz", "-o", "all")
    ions = read_result("all/proteome.tsv")
    assert ions["peptide"].is_unique
    both = ions.merge(table, on="peptide", suffixes=("_in_proteome", "_in_table"))
    assert (both["charge_in_proteome"] == both["charge_in_table"]).all()

    wrong = ccs("predict", "out.tsv", "-o", "again.tsv", "--model", "charge.npz", status=1)
    assert "predicts charge, not ccs" in wrong.err
