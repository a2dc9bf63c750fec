import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from pepcharge.chemistry.peptide import parse_proforma
from pepcharge.companions.ccs.examples import build_examples, untrained_model
from pepcharge.companions.ccs.model import load_model, size_inputs
from pepcharge.companions.ccs.network import Network
from pepcharge.companions.ccs.sequences import sequence_key
from pepcharge.companions.ccs.settings import Settings
from pepcharge.companions.ccs.tables import read_measured
from pepcharge.support.errors import InputError
from pepcharge.support.tables import read_result

SMALL = Settings(hidden=12, layers=1, embedding=8, epochs=2)
OPTIONS = ("--hidden", 12, "--layers", 1, "--embedding", 8, "--epochs", 4, "--learning-rate", 0.02)


@pytest.fixture
def torch():
    return pytest.importorskip("torch", reason="needs the ccs-train extra")


@pytest.fixture(scope="module")
def measured(simulated):
    return read_measured(simulated / "true_ions.tsv")


def sequences_in(examples, rows):
    matrices = (examples.encoded.matrix(np.array([row]))[1:-1, 0] for row in rows)
    return {sequence_key("".join(examples.tokens[t][0] for t in tokens)) for tokens in matrices}


def test_no_sequence_is_on_both_sides_and_excluded_ones_are_on_neither(measured):
    twins = {peptide.sequence.replace("L", "I") for peptide in measured[0][:300]}
    examples = build_examples(*measured, SMALL, twins)
    taught, held = (sequences_in(examples, r) for r in (examples.training, examples.validation))
    assert held and taught.isdisjoint(held)
    assert (taught | held).isdisjoint(map(sequence_key, twins))
    assert examples.left_out["excluded sequence"] >= 300


def test_examples_do_not_depend_on_row_order(measured):
    backwards = [column[::-1] for column in measured]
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
    assert "S[Phospho]" not in examples.tokens and examples.charges == [2, 3, 4]
    with pytest.raises(InputError, match="left to train on"):
        build_examples(peptides[:50], charges[:50], values[:50], SMALL)


@pytest.mark.parametrize(("hidden", "layers"), [(5, 3), (500, 2)])
def test_numpy_computes_what_pytorch_does(torch, measured, hidden, layers):
    from pepcharge.companions.ccs.torch_network import TorchNetwork

    examples = build_examples(*measured, SMALL)
    model = untrained_model(examples, replace(SMALL, hidden=hidden, layers=layers))
    torch.manual_seed(0)
    twin = TorchNetwork(model)
    torch.nn.init.normal_(twin.changes)
    batch = next(examples.encoded.batches(examples.training, 8))
    tokens, states, mass = (
        examples.encoded.matrix(batch),
        examples.states[batch],
        examples.mass[batch],
    )
    inputs = (tokens.astype(int), states, size_inputs(mass, len(tokens)).T)
    expected = twin(*map(torch.from_numpy, inputs)).detach().numpy().T
    computed = Network(replace(model, weights=twin.export())).outputs(tokens, states, mass)
    np.testing.assert_allclose(computed, expected, atol=1e-6)
    if hidden < 10:
        copy = TorchNetwork(model)
        copy.adopt(twin.export())
        np.testing.assert_allclose(
            copy(*map(torch.from_numpy, inputs)).detach().T, expected, atol=1e-6
        )


def test_training_beats_the_power_law_and_gains_from_more_data(torch, ccs, simulated):
    done = ccs("train", simulated / "true_ions.tsv", "-o", "model.npz", "--sizes", 100, *OPTIONS)
    scores = json.loads(done.out)
    assert scores["error_percent"] < 0.8 * scores["baseline_error_percent"]
    assert "epoch 4 of 4" in done.err and not list(Path().glob("*checkpoint*"))
    few, many = read_result("model.sizes.tsv")["error_percent"]
    assert few > many == pytest.approx(scores["error_percent"])
    ccs("predict", simulated / "true_ions.tsv", "-o", "out.tsv", "--model", "model.npz")
    table = read_result("out.tsv")
    assert (table["ccs"] / table["input_ccs"] - 1).abs().median() < 0.011


def test_an_interrupted_run_goes_on_to_the_same_model(torch, measured, tmp_path, monkeypatch):
    from pepcharge.companions.ccs import fitting, training

    examples = build_examples(*(column[:400] for column in measured), SMALL)
    fitting.fit_and_save(examples, SMALL, tmp_path / "whole.npz")
    scores = []

    def stop_in_the_second_epoch(*args, validate=training.validate):
        scores.append(validate(*args))
        if len(scores) == 2:
            raise KeyboardInterrupt
        return scores[-1]

    monkeypatch.setattr(training, "validate", stop_in_the_second_epoch)
    with pytest.raises(KeyboardInterrupt):
        fitting.fit_and_save(examples, SMALL, tmp_path / "parts.npz")
    with pytest.raises(InputError, match="other data or settings"):
        fitting.fit_and_save(examples, replace(SMALL, seed=1), tmp_path / "parts.npz")
    fitting.fit_and_save(examples, SMALL, tmp_path / "parts.npz")
    assert len(scores) == 3
    seen = load_model(tmp_path / "whole.npz").trained_on(examples.sequences)
    assert seen[examples.training].all() and not seen[examples.validation].any()
    assert (tmp_path / "parts.npz").read_bytes() == (tmp_path / "whole.npz").read_bytes()


def test_a_charge_model_learns_from_evidence_and_serves_the_proteome(torch, ccs, simulated):
    ccs("train-charge", simulated / "evidence.txt", "-o", "charge.npz", *OPTIONS)
    assert load_model("charge.npz", "charge").charges == [2, 3, 4]
    ccs("predict-charge", simulated / "true_ions.tsv", "--model", "charge.npz", "-o", "out.tsv")
    table = read_result("out.tsv").query("most_abundant")
    assert (table["charge"] == table["input_charge"]).mean() > 0.85
    assert table["input_charge"].value_counts(normalize=True).max() < 0.6

    ccs("proteome", simulated / "simulated.fasta", "--charge-model", "charge.npz", "-o", "all")
    ions = read_result("all/proteome.tsv")
    both = ions.merge(table, on="peptide")
    assert ions["peptide"].is_unique and (both["charge_x"] == both["charge_y"]).all()
    wrong = ccs("predict", "out.tsv", "-o", "again.tsv", "--model", "charge.npz", status=1)
    assert "predicts charge, not ccs" in wrong.err
