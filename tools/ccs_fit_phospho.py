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
from pepcharge.companions.ccs.encoding import Encoded, tokens_of
from pepcharge.companions.ccs.examples import is_held_out
from pepcharge.companions.ccs.model import (
    RESIDUAL_SCALE,
    SHIPPED,
    Model,
    load_model,
    save_model,
    size_inputs,
)
from pepcharge.companions.ccs.prediction import predict_ccs
from pepcharge.companions.ccs.queries import read_sequences
from pepcharge.companions.ccs.sequences import pack_sequences, sequence_key
from pepcharge.companions.ccs.tables import read_measured
from pepcharge.companions.ccs.torch_network import TorchNetwork

SITES = ["S[Phospho]", "T[Phospho]", "Y[Phospho]"]
SEED, FOLDS, EPOCHS, BATCH, MIN_EXAMPLES = 0, 5, 2, 64, 50
RATES = {"network": 0.002, "offsets": 0.03, "sites": 0.05}


def phosphopeptide_ions(tables: list[Path], excluded: set[str], base: Model) -> pd.DataFrame:
    known, banned = {*base.tokens, *SITES}, set(map(sequence_key, excluded))
    rows = [
        (source, peptide, charge, ccs)
        for source, table in enumerate(tables)
        for peptide, charge, ccs in zip(*read_measured(table), strict=True)
        if is_phosphorylated(peptide)
        and known.issuperset(tokens_of(peptide))
        and charge in base.charges
        and sequence_key(peptide.sequence) not in banned
    ]
    ions = pd.DataFrame(rows, columns=["source", "peptide", "charge", "ccs"])
    ions["mass"] = [peptide.mass for peptide in ions["peptide"]]
    shares = np.arange(1, FOLDS) / FOLDS
    ions["fold"] = [
        sum(not is_held_out(p.sequence, SEED, s) for s in shares) for p in ions["peptide"]
    ]
    return ions[ions.groupby("charge")["ccs"].transform("size") >= MIN_EXAMPLES]


def starting_model(base: Model, ions: pd.DataFrame) -> Model:
    """The base, at the charges of these ions and with each new site read as its plain residue."""
    tokens = base.tokens + [site for site in SITES if site not in base.tokens]
    counts = Counter(dict(zip(base.tokens, base.token_counts, strict=True)))
    counts.update(token for peptide in ions["peptide"] for token in tokens_of(peptide))
    masses = ions.groupby("charge")["mass"].agg(["min", "max"])
    states = np.searchsorted(base.charges, masses.index)
    lengths = [len(peptide.sequence) for peptide in ions["peptide"]]
    sources = [base.token_numbers[t if t in base.tokens else t[0]] for t in tokens]
    embeddings = {
        "tokens": base.weights["tokens"][sources],
        "states": base.weights["states"][states],
    }
    return replace(
        base,
        tokens=tokens,
        token_counts=[counts[token] for token in tokens],
        charges=masses.index.tolist(),
        trends=[base.trends[state] for state in states],
        mass_ranges=masses.to_numpy().tolist(),
        length_range=[min(lengths), max(lengths)],
        about={
            "training_rows": base.about["training_rows"] + len(ions),
            "phosphorylated_rows": len(ions),
        },
        weights=base.weights | embeddings,
        sequences=pack_sequences(peptide.sequence for peptide in ions["peptide"]),
    )


def fit(model: Model, ions: pd.DataFrame) -> Model:
    torch.set_num_threads(1)
    network = TorchNetwork(model)
    network.adopt(model.weights)
    encoded = Encoded.of([[model.token_numbers[t] for t in tokens_of(p)] for p in ions["peptide"]])
    states, mass = np.searchsorted(model.charges, ions["charge"]), ions["mass"].to_numpy()
    residuals = np.log(ions["ccs"].to_numpy() / model.trend(mass, states)) / RESIDUAL_SCALE
    columns = (
        states,
        size_inputs(mass, encoded.widths).T,
        ions["source"].to_numpy(),
        residuals.astype(np.float32),
    )
    offsets = torch.zeros(ions["source"].max() + 1, len(model.charges), requires_grad=True)
    groups = {
        "network": [p for p in network.parameters() if p is not network.changes],
        "offsets": [offsets],
        "sites": [network.changes],
    }
    optimiser = torch.optim.Adam([{"params": groups[name]} for name in RATES])
    is_site = torch.tensor([[token in SITES] for token in model.tokens])
    network.changes.register_hook(lambda gradient: gradient * is_site)
    random = np.random.default_rng(SEED)
    for epoch in range(EPOCHS):
        batches = list(encoded.batches(random.permutation(len(ions)), BATCH))
        for step, index in enumerate(random.permutation(len(batches))):
            for group, rate in zip(optimiser.param_groups, RATES.values(), strict=True):
                group["lr"] = rate * (1 - (epoch + step / len(batches)) / EPOCHS)
            tokens = torch.tensor(encoded.matrix(batches[index]).astype(np.int64))
            state, sizes, source, wanted = (torch.tensor(c[batches[index]]) for c in columns)
            outputs = network(tokens, state, sizes)[:, 0] + offsets[source, state] * (source > 0)
            loss = torch.nn.functional.smooth_l1_loss(outputs, wanted, reduction="sum", beta=0.05)
            optimiser.zero_grad()
            (loss / BATCH).backward()
            optimiser.step()
    return replace(model, weights=network.export())


def cross_validate(base: Model, ions: pd.DataFrame, tables: list[Path]) -> None:
    """Predict each fold of sequences by a network that was trained on the others."""
    predicted = pd.Series(np.nan, ions.index)
    for fold, held in ions.groupby("fold"):
        taught = ions[ions["fold"] != fold]
        model = fit(starting_model(base, taught), taught)
        texts = [peptide.proforma for peptide in held["peptide"]]
        predicted[held.index] = predict_ccs(model, texts, held["charge"].tolist())["ccs"].to_numpy()
    for source, own in ions.assign(predicted=predicted).groupby("source"):
        errors = compare(*(own[name].to_numpy() for name in ("charge", "ccs", "predicted")))
        print(tables[source].name, accuracy_table(errors).round(3).to_string(index=False), sep="\n")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", type=Path, nargs="+", help="columns peptide, charge and ccs")
    parser.add_argument("-o", "--output", type=Path, required=True)
    parser.add_argument("--exclude", type=Path, action="append", default=[])
    parser.add_argument("--credit", default="")
    parser.add_argument("--cross-validate", action="store_true")
    args = parser.parse_args()
    shipped = load_model(SHIPPED)
    measured = phosphopeptide_ions(args.tables, read_sequences(args.exclude), shipped)
    if args.cross_validate:
        cross_validate(shipped, measured, args.tables)
    taught = measured[measured["fold"] > 0]  # the first fold is left to test the saved network on
    fitted = fit(starting_model(shipped, taught), taught)
    origin = {"data": ", ".join(table.name for table in args.tables), "credit": args.credit}
    save_model(replace(fitted, about=fitted.about | origin), args.output)
    print(f"{len(taught):,} ions, at charges {fitted.charges}")
