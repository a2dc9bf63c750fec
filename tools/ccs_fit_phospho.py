"""Train a copy of the shipped network further on phosphopeptides, for `weights/phospho.npz`.

Tables disagree in level, most of all at 3+. The first one sets the level, and each further one
gets an offset per charge, which is fitted along with the network and then dropped.
"""

import argparse
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import torch

from pepcharge.companions.ccs.accuracy import accuracy_table, compare
from pepcharge.companions.ccs.composition import is_phosphorylated
from pepcharge.companions.ccs.encoding import Encoded, token_site, tokens_of
from pepcharge.companions.ccs.examples import is_held_out
from pepcharge.companions.ccs.model import SHIPPED, Model, load_model, save_model, size_inputs
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.companions.ccs.sequences import pack_sequences, sequence_key
from pepcharge.companions.ccs.tables import read_measured
from pepcharge.companions.ccs.torch_network import TorchNetwork
from pepcharge.companions.ccs.training import residual_loss, residual_targets

PHOSPHOSITES = ["S[Phospho]", "T[Phospho]", "Y[Phospho]"]
SEED = 0
FOLDS = 5
TEST_FOLD = 0  # the saved network leaves it out, so that it can be tested
EPOCHS = 2
BATCH_SIZE = 64
MIN_IONS_OF_CHARGE = 50
# The learning rates at the start. They fall to zero in a straight line.
NETWORK_RATE = 0.002
OFFSET_RATE = 0.03
PHOSPHOSITE_RATE = 0.05


def phosphopeptide_ions(tables: list[Path], excluded: set[str], base: Model) -> pd.DataFrame:
    """Return the phosphopeptide ions that the base model can be taught.

    The columns are `source` (the table's index), `peptide` (a Peptide), `charge`, `ccs`, `mass`
    and `fold`.
    """
    known_tokens = {*base.tokens, *PHOSPHOSITES}
    excluded_keys = {sequence_key(sequence) for sequence in excluded}
    rows = []
    for source, table in enumerate(tables):
        peptides, charges, measured_ccs = read_measured(table)
        for peptide, charge, ccs in zip(peptides, charges, measured_ccs, strict=True):
            is_readable = known_tokens.issuperset(tokens_of(peptide)) and charge in base.charges
            is_excluded = sequence_key(peptide.sequence) in excluded_keys
            if is_phosphorylated(peptide) and is_readable and not is_excluded:
                rows.append((source, peptide, charge, ccs, peptide.mass, fold_of(peptide.sequence)))
    ions = pd.DataFrame(rows, columns=["source", "peptide", "charge", "ccs", "mass", "fold"])
    ions_of_charge = ions.groupby("charge")["ccs"].transform("size")
    return ions[ions_of_charge >= MIN_IONS_OF_CHARGE]


def fold_of(sequence: str) -> int:
    """Return the sequence's fold, from 0: the first fifth that a hash holds out is fold 0."""
    for fold in range(FOLDS - 1):
        if is_held_out(sequence, SEED, share=(fold + 1) / FOLDS):
            return fold
    return FOLDS - 1


def starting_model(base: Model, ions: pd.DataFrame) -> Model:
    """Return the base model, cut down to the charges of these ions and with the phosphosites.

    A new phosphosite starts with the embedding of its plain residue.
    """
    tokens = base.tokens + [site for site in PHOSPHOSITES if site not in base.tokens]
    base_tokens = [token if token in base.tokens else token_site(token) for token in tokens]
    base_numbers = [base.token_numbers[token] for token in base_tokens]
    token_counts = Counter(base.training_counts)
    for peptide in ions["peptide"]:
        token_counts.update(tokens_of(peptide))

    mass_ranges = ions.groupby("charge")["mass"].agg(["min", "max"])
    charges = mass_ranges.index.tolist()
    base_charge_indices = np.searchsorted(base.charges, charges)
    sequences = [peptide.sequence for peptide in ions["peptide"]]
    lengths = [len(sequence) for sequence in sequences]
    embeddings = {
        "tokens": base.weights["tokens"][base_numbers],
        "states": base.weights["states"][base_charge_indices],
    }
    return replace(
        base,
        tokens=tokens,
        token_counts=[token_counts[token] for token in tokens],
        charges=charges,
        trends=[base.trends[index] for index in base_charge_indices],
        mass_ranges=mass_ranges.to_numpy().tolist(),
        length_range=[min(lengths), max(lengths)],
        about={
            "training_rows": base.about["training_rows"] + len(ions),
            "phosphorylated_rows": len(ions),
        },
        weights=base.weights | embeddings,
        sequences=pack_sequences(sequences),
    )


def make_optimiser(
    network: TorchNetwork, offsets: torch.Tensor, tokens: list[str]
) -> torch.optim.Optimizer:
    """Return an optimiser under which the phosphosites' own embeddings learn fast."""
    # `changes` has a row for each token. Those of the other tokens stay as they are.
    is_phosphosite = torch.tensor([[token in PHOSPHOSITES] for token in tokens])
    network.changes.register_hook(lambda gradient: gradient * is_phosphosite)
    others = [parameter for parameter in network.parameters() if parameter is not network.changes]
    return torch.optim.Adam(
        [
            {"params": others, "initial_lr": NETWORK_RATE},
            {"params": [offsets], "initial_lr": OFFSET_RATE},
            {"params": [network.changes], "initial_lr": PHOSPHOSITE_RATE},
        ]
    )


def fit(base: Model, ions: pd.DataFrame) -> Model:
    """Return the base model after further training on these ions."""
    torch.set_num_threads(1)
    model = starting_model(base, ions)
    network = TorchNetwork(model)
    network.import_weights(model.weights)
    offsets = torch.zeros(ions["source"].max() + 1, len(model.charges), requires_grad=True)
    optimiser = make_optimiser(network, offsets, model.tokens)

    encoded = Encoded.from_peptides(ions["peptide"], model.tokens)
    charge_indices = np.searchsorted(model.charges, ions["charge"])
    mass = ions["mass"].to_numpy()
    sizes = size_inputs(mass, encoded.widths).T
    sources = ions["source"].to_numpy()
    targets = residual_targets(model, ions["ccs"].to_numpy(), mass, charge_indices)

    def loss_of(batch: np.ndarray) -> torch.Tensor:
        tokens = torch.tensor(encoded.matrix(batch).astype(np.int64))
        charge_index = torch.tensor(charge_indices[batch])
        source = torch.tensor(sources[batch])
        outputs = network(tokens, charge_index, torch.tensor(sizes[batch]))[:, 0]
        # The first table sets the level, and so has no offset.
        offset = torch.where(source > 0, offsets[source, charge_index], 0)
        return residual_loss(outputs + offset, torch.tensor(targets[batch]))

    random = np.random.default_rng(SEED)
    for epoch in range(EPOCHS):
        batches = list(encoded.batches(random.permutation(len(ions)), BATCH_SIZE))
        for step, index in enumerate(random.permutation(len(batches))):
            share_done = (epoch + step / len(batches)) / EPOCHS
            for group in optimiser.param_groups:
                group["lr"] = group["initial_lr"] * (1 - share_done)
            loss = loss_of(batches[index])
            optimiser.zero_grad()
            (loss / BATCH_SIZE).backward()
            optimiser.step()
    return replace(model, weights=network.export_weights())


def cross_validate(base: Model, ions: pd.DataFrame, tables: list[Path]) -> None:
    """Predict each fold by a network trained on the others, and print each table's errors."""
    predicted = pd.Series(np.nan, index=ions.index)
    for fold, held_out in ions.groupby("fold"):
        model = fit(base, ions[ions["fold"] != fold])
        texts = [peptide.proforma for peptide in held_out["peptide"]]
        fold_predictions = predict_ccs(model, texts, held_out["charge"].tolist())
        predicted[held_out.index] = fold_predictions["ccs"].to_numpy()

    for source, rows in ions.assign(predicted=predicted).groupby("source"):
        errors = compare(
            rows["charge"].to_numpy(), rows["ccs"].to_numpy(), rows["predicted"].to_numpy()
        )
        print(tables[source].name)
        print(accuracy_table(errors).round(3).to_string(index=False))


def main() -> None:
    """Cross-validate if asked to, and then fit and save the network."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs="+", help="columns peptide, charge and ccs")
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--exclude", type=Path, action="append", default=[])
    parser.add_argument("--credit", default="")
    parser.add_argument("--cross-validate", action="store_true")
    args = parser.parse_args()

    shipped = load_model(SHIPPED)
    ions = phosphopeptide_ions(args.tables, read_sequences(args.exclude), shipped)
    if args.cross_validate:
        cross_validate(shipped, ions, args.tables)

    training_ions = ions[ions["fold"] != TEST_FOLD]
    model = fit(shipped, training_ions)
    provenance = {"data": ", ".join(table.name for table in args.tables), "credit": args.credit}
    save_model(replace(model, about=model.about | provenance), args.output)
    print(f"{len(training_ions):,} ions, at charges {model.charges}")


if __name__ == "__main__":
    main()
