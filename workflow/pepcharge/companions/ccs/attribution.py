"""Shapley values: each residue's share of a predicted cross section, estimated by sampling.

A sample is a walk. It starts from a random reference sequence of the same length and charge, and
puts the peptide's residues in one at a time, in random order. Each residue is credited with the
change in predicted CCS that it causes. The changes of a walk add up to the prediction minus that
for its reference, so the values sum to prediction minus baseline at any number of samples.
"""

import math
from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.peptide import Fixed
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.companions.ccs.encoding import token_label, token_site
from pepcharge.companions.ccs.ions import NO_ION, Ions, assign_to_networks
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.network import BATCH_SIZE, Network
from pepcharge.companions.ccs.parallel import in_threads
from pepcharge.companions.ccs.scales import BULKINESS
from pepcharge.companions.ccs.settings import SHAPLEY_SAMPLES
from pepcharge.support.progress import progress

MAX_IONS = 200_000
_QUANTILES = {"p5": 0.05, "q1": 0.25, "median": 0.5, "q3": 0.75, "p95": 0.95}


class ShapleyValues(NamedTuple):
    """The shares of one ion's prediction, in square angstroms."""

    values: np.ndarray  # for each token
    baseline: float  # the mean prediction for the references


class _ResidueValue(NamedTuple):
    position: int | None  # 0 is the N-terminus
    residue: str
    attribution: float


class _Explanation(NamedTuple):
    residues: list[_ResidueValue]
    baseline: float
    ccs: float


class _TableRow(NamedTuple):
    row: int  # of the input, counted from 1
    peptide: str
    charge: object
    position: int | None
    residue: str
    attribution: float
    baseline: float
    ccs: float
    ccs_flag: str


_UNEXPLAINED = _Explanation([_ResidueValue(None, "", np.nan)], baseline=np.nan, ccs=np.nan)


def attribute(
    model: Model,
    peptides: Sequence[str],
    charges: Sequence[object],
    fixed: Fixed = (),
    samples: int = SHAPLEY_SAMPLES,
    seed: int = 0,
    threads: int = 1,
) -> pd.DataFrame:
    """Return a table with a row for each residue, and for each unusual terminus, of each ion.

    Its columns are the fields of `_TableRow`, and its values are in square angstroms. An ion that
    the model cannot predict gets a single row, with a flag and no values.
    """
    explanations = [_UNEXPLAINED] * len(peptides)
    flags = np.empty(len(peptides), object)
    for chosen_model, rows, ions in assign_to_networks(model, peptides, charges, fixed):
        ion_explanations = _explain_ions(Network(chosen_model), ions, samples, seed, threads)
        flags[rows] = ions.row_flags
        for row, ion in zip(rows, ions.ion_of_row, strict=True):
            if ion != NO_ION:
                explanations[row] = ion_explanations[ion]

    table_rows = []
    for row, (peptide, charge) in enumerate(zip(peptides, charges, strict=True)):
        explanation = explanations[row]
        for value in explanation.residues:
            table_rows.append(
                _TableRow(
                    row=row + 1,
                    peptide=peptide,
                    charge=charge,
                    position=value.position,
                    residue=value.residue,
                    attribution=value.attribution,
                    baseline=explanation.baseline,
                    ccs=explanation.ccs,
                    ccs_flag=flags[row],
                )
            )
    return pd.DataFrame(table_rows, columns=_TableRow._fields).astype({"position": "Int64"})


def reference_sequences(
    model: Model, width: int, count: int, random: np.random.Generator
) -> np.ndarray:
    """Draw `count` random sequences of `width` tokens, as token numbers of shape (width, count).

    Residues are as frequent as they were in training, and the termini are the commonest ones.
    """
    sites = np.array([token_site(token) for token in model.tokens])
    counts = np.array(model.token_counts)
    residues = np.flatnonzero(~np.isin(sites, [N_TERM, C_TERM]))
    light_to_heavy = residues[np.argsort(model.token_masses[residues], kind="stable")]
    cumulative_counts = np.cumsum(counts[light_to_heavy])

    # Stratified sampling gives every position an even spread from light to heavy residues, which
    # removes most of the sampling noise.
    strata = _shuffled_ranges(width, count, random)
    quantiles = (strata + random.random(strata.shape)) / count
    drawn = np.searchsorted(cumulative_counts, quantiles * cumulative_counts[-1])
    references = light_to_heavy[drawn]

    references[0] = np.argmax(np.where(sites == N_TERM, counts, 0))
    references[-1] = np.argmax(np.where(sites == C_TERM, counts, 0))
    return references


def shapley_values(
    network: Network,
    tokens: np.ndarray,
    charge_index: int,
    references: np.ndarray,
    random: np.random.Generator,
) -> ShapleyValues:
    """Estimate the Shapley value of each of one ion's tokens, by two walks from each reference.

    `tokens` has the shape (positions,), and `references` has the shape (positions, samples).
    """
    # Only the positions that differ from some reference take part. The others get zero.
    differing = np.flatnonzero((references != tokens[:, np.newaxis]).any(axis=1))
    sample_count = references.shape[1]

    # turns[i, walk] says when that walk puts in the token at differing[i]. Each order is also
    # walked backwards, which makes the estimate exact for interactions of two residues.
    forward_turns = _shuffled_ranges(sample_count, len(differing), random).T
    backward_turns = len(differing) - 1 - forward_turns
    turns = np.hstack([forward_turns, backward_turns])
    walk_starts = np.hstack([references, references])

    # The sequence at every step of every walk, with the shape (positions, walks, steps).
    steps = np.arange(len(differing) + 1)
    is_put_in = np.ones((len(tokens), 2 * sample_count, len(steps)), bool)
    is_put_in[differing] = turns[:, :, np.newaxis] < steps
    sequences = np.where(is_put_in, tokens.reshape(-1, 1, 1), walk_starts[:, :, np.newaxis])

    ccs = _predict_in_batches(network, sequences.reshape(len(tokens), -1), charge_index)
    ccs_along_walks = ccs.reshape(-1, len(steps))
    change_at_turn = np.diff(ccs_along_walks).T
    values = np.zeros(len(tokens))
    values[differing] = np.take_along_axis(change_at_turn, turns, axis=0).mean(axis=1)
    return ShapleyValues(values, baseline=float(ccs_along_walks[:, 0].mean()))


def residue_summary(attributions: pd.DataFrame) -> pd.DataFrame:
    """Return the count, mean and quantiles of each residue's values, sorted by the mean.

    Only unmodified residues have a `mass` and a `bulkiness` here.
    """
    by_residue = attributions.dropna(subset="attribution").groupby("residue")["attribution"]
    summary = pd.DataFrame({"count": by_residue.size(), "mean": by_residue.mean()})
    for name, share in _QUANTILES.items():
        summary[name] = by_residue.quantile(share)
    summary["mass"] = summary.index.map(RESIDUE_MASS)
    summary["bulkiness"] = summary.index.map(BULKINESS)
    return summary.sort_values("mean").reset_index()


def residue_correlations(summary: pd.DataFrame) -> pd.DataFrame:
    """Return Pearson's r of the residues' mean values with their mass and their bulkiness."""
    rows = []
    for name in ("mass", "bulkiness"):
        residues = summary.dropna(subset=name)
        pearson_r = np.nan
        if residues[name].nunique() > 2:
            pearson_r = residues["mean"].corr(residues[name])
        rows.append({"property": name, "residues": len(residues), "pearson_r": pearson_r})
    return pd.DataFrame(rows)


def _explain_ions(
    network: Network, ions: Ions, samples: int, seed: int, threads: int
) -> list[_Explanation]:
    explain_ion = partial(_explain_ion, network=network, ions=ions, samples=samples, seed=seed)
    explanations = []
    with progress("explaining", len(ions), " ions") as advance:
        for explanation in in_threads(explain_ion, range(len(ions)), threads):
            explanations.append(explanation)
            advance(1)
    return explanations


def _explain_ion(ion: int, network: Network, ions: Ions, samples: int, seed: int) -> _Explanation:
    token_matrix = ions.encoded.matrix(np.array([ion]))
    tokens = token_matrix[:, 0]
    charge_index = ions.charge_indices[ion]
    # Peptides of one length meet the same references, and so share their baseline.
    random = np.random.default_rng([seed, len(tokens)])
    references = reference_sequences(network.model, len(tokens), samples, random)
    values, baseline = shapley_values(network, tokens, charge_index, references, random)
    network_ccs = network.ccs(token_matrix, np.array([charge_index]))[0]

    # Every residue is listed, but a terminus only if it differs from the references' usual one.
    is_listed = tokens != references[:, 0]
    is_listed[1:-1] = True
    names = [network.model.tokens[number] for number in tokens]
    bulk = np.zeros(len(tokens))
    for replacement in ions.replacements.get(ion, ()):
        is_listed[replacement.position] = True
        names[replacement.position] = replacement.token
        bulk[replacement.position] = replacement.stand_in.bulk

    # What the atoms that the network did not read add goes to the residues that carry them.
    added_ccs = network_ccs * (ions.growth[ion] - 1)
    if added_ccs != 0:
        values += added_ccs * bulk / bulk.sum()

    residues = [
        _ResidueValue(position, token_label(names[position]), values[position])
        for position in np.flatnonzero(is_listed).tolist()
    ]
    return _Explanation(residues, baseline, ccs=network_ccs + added_ccs)


def _predict_in_batches(network: Network, tokens: np.ndarray, charge_index: int) -> np.ndarray:
    batch_count = math.ceil(tokens.shape[1] / BATCH_SIZE)
    predictions = []
    for batch in np.array_split(tokens, batch_count, axis=1):
        charge_indices = np.full(batch.shape[1], charge_index)
        predictions.append(network.ccs(batch, charge_indices))
    return np.concatenate(predictions)


def _shuffled_ranges(rows: int, size: int, random: np.random.Generator) -> np.ndarray:
    """Return `rows` rows that each hold 0, 1, ... size - 1 in an order of their own."""
    return random.permuted(np.tile(np.arange(size), (rows, 1)), axis=1)
