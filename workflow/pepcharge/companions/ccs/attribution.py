"""Shapley values of the residues of a peptide, by sampling orders of replacement.

A sample starts from a random sequence of the same length and charge and puts the peptide's
residues in one at a time, crediting each with the change in predicted CCS. The changes add up
to prediction minus start, so the values sum to prediction minus baseline at any sample size.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.companions.ccs.encoding import token_label
from pepcharge.companions.ccs.ions import Ions, share_out
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.network import BATCH, Network
from pepcharge.companions.ccs.parallel import in_threads
from pepcharge.companions.ccs.scales import BULKINESS
from pepcharge.support.progress import progress

MAX_IONS = 200_000


def reference_sequences(
    model: Model, width: int, count: int, random: np.random.Generator
) -> np.ndarray:
    """Positions by sequences: residues as frequent as in training, between the usual termini."""
    sites, counts = np.array([token[0] for token in model.tokens]), np.array(model.token_counts)
    residues = np.flatnonzero(~np.isin(sites, [N_TERM, C_TERM]))
    residues = residues[np.argsort(model.token_masses[residues], kind="stable")]
    # Every position gets an even spread from light to heavy, which removes most sampling noise.
    strata = random.permuted(np.tile(np.arange(count), (width, 1)), axis=1)
    draws = (strata + random.random(strata.shape)) / count * counts[residues].sum()
    references = residues[np.searchsorted(np.cumsum(counts[residues]), draws)]
    references[0] = np.argmax(counts * (sites == N_TERM))
    references[-1] = np.argmax(counts * (sites == C_TERM))
    return references


def shapley_values(
    network: Network,
    tokens: np.ndarray,
    state: int,
    references: np.ndarray,
    random: np.random.Generator,
) -> tuple[np.ndarray, float]:
    """One value per token, and the baseline: the mean prediction for the references."""
    players = np.flatnonzero((references != tokens[:, None]).any(axis=1))
    ranks = random.permuted(np.tile(np.arange(len(players)), (references.shape[1], 1)), axis=1).T
    # Each order is also walked backwards, which is exact for interactions of two residues.
    ranks, references = np.hstack([ranks, len(players) - 1 - ranks]), np.tile(references, 2)
    steps = np.arange(len(players) + 1)
    present = np.ones((*references.shape, len(steps)), bool)
    present[players] = ranks[:, :, None] < steps
    mixed = np.where(present, tokens[:, None, None], references[:, :, None]).reshape(
        len(tokens), -1
    )
    batches = np.array_split(mixed, -(-mixed.shape[1] // BATCH), axis=1)
    ccs = np.concatenate([network.ccs(part, np.full(part.shape[1], state)) for part in batches])
    walks = ccs.reshape(-1, len(steps))
    values = np.zeros(len(tokens))
    values[players] = np.take_along_axis(np.diff(walks).T, ranks, axis=0).mean(axis=1)
    return values, float(walks[:, 0].mean())


def attribute(
    model: Model,
    peptides: Sequence[str],
    charges: Sequence[object],
    fixed: Fixed = (),
    samples: int = 32,
    seed: int = 0,
    threads: int = 1,
) -> pd.DataFrame:
    """A row per residue and per unusual terminus; one without values for an ion flagged out."""
    by_row = {}
    for own, rows, ions in share_out(model, peptides, charges, fixed):
        explain, explained = partial(_explain, Network(own), ions, samples, seed), []
        with progress("explaining", len(ions.states), " ions") as advance:
            for entries in in_threads(explain, range(len(ions.states)), threads):
                explained.append(entries)
                advance(1)
        explained.append([(None, "", np.nan, np.nan, np.nan)])
        for row, ion, flag in zip(rows, ions.of_row, ions.row_flags, strict=True):
            by_row[row] = [(*entry, flag) for entry in explained[ion]]
    table = pd.DataFrame(
        [
            (row + 1, peptide, charge, *entry)
            for row, (peptide, charge) in enumerate(zip(peptides, charges, strict=True))
            for entry in by_row[row]
        ],
        columns=[
            *("row", "peptide", "charge", "position", "residue"),
            *("attribution", "baseline", "ccs", "ccs_flag"),
        ],
    )
    return table.astype({"position": "Int64"})


def _explain(
    network: Network, ions: Ions, samples: int, seed: int, ion: int
) -> list[tuple[object, ...]]:
    tokens, state = ions.encoded.matrix(np.array([ion])), ions.states[ion]
    # Peptides of one length meet the same references, and so share their baseline.
    random = np.random.default_rng([seed, len(tokens)])
    references = reference_sequences(network.model, len(tokens), samples, random)
    values, baseline = shapley_values(network, tokens[:, 0], state, references, random)
    ccs = network.ccs(tokens, np.array([state]))[0]
    names = [network.model.tokens[token] for token in tokens[:, 0]]
    shown = tokens[:, 0] != references[:, 0]
    shown[1:-1] = True
    bulk = np.zeros(len(tokens))
    for position, (token, read) in ions.replaced.get(ion, {}).items():
        names[position], bulk[position], shown[position] = token, read.bulk, True
    if gain := ccs * (ions.growth[ion] - 1):  # it goes to the residues that carry those atoms
        values += gain * bulk / bulk.sum()
    return [
        (position, token_label(names[position]), values[position], baseline, ccs + gain)
        for position in np.flatnonzero(shown)
    ]


def residue_summary(attributions: pd.DataFrame) -> pd.DataFrame:
    """Each residue's attributions. Only the unmodified ones have a mass and a bulkiness here."""
    values = attributions.dropna(subset="attribution").groupby("residue")["attribution"]
    table = pd.DataFrame({"count": values.size(), "mean": values.mean()})
    for name, share in (("p5", 0.05), ("q1", 0.25), ("median", 0.5), ("q3", 0.75), ("p95", 0.95)):
        table[name] = values.quantile(share)
    table["mass"], table["bulkiness"] = table.index.map(RESIDUE_MASS), table.index.map(BULKINESS)
    return table.sort_values("mean").reset_index()


def residue_correlations(summary: pd.DataFrame) -> pd.DataFrame:
    rows = []
    for name in ("mass", "bulkiness"):
        known = summary.dropna(subset=name)
        r = known["mean"].corr(known[name]) if known[name].nunique() > 2 else np.nan
        rows.append({"property": name, "residues": len(known), "pearson_r": r})
    return pd.DataFrame(rows)
