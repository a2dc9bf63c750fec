"""Predicted cross sections for every peptide of a proteome, and a map of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.peptide import Peptide, checked_fixed
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.prediction import network_features, predict_ccs, predict_charge
from pepcharge.companions.ccs.settings import Digestion
from pepcharge.support.errors import InputError

MAX_PEPTIDES = 10_000_000
_STOP_CODON = "*"
_UMAP_NEIGHBOURS = 15
_UMAP_EPOCHS = 200


def digest_proteome(proteins: Iterable[tuple[str, str]], digestion: Digestion) -> pd.DataFrame:
    """Digest proteins, given as (FASTA header, sequence), into a sorted table of peptides.

    It has each distinct `sequence`, the same as a `peptide` with the fixed modifications, and the
    names of the `proteins` that hold it, joined by semicolons.
    """
    enzyme = find_enzyme(digestion.enzyme)
    fixed = checked_fixed(digestion.fixed)
    proteins_of = defaultdict(set)
    for header, protein in proteins:
        name = _protein_name(header)
        for chain in protein.split(_STOP_CODON):
            for sequence in digest(chain, enzyme, digestion.missed_cleavages):
                if digestion.min_length <= len(sequence) <= digestion.max_length:
                    proteins_of[sequence].add(name)
        if len(proteins_of) > MAX_PEPTIDES:
            raise InputError("FASTA", f"it has over {MAX_PEPTIDES:,} peptides", "Split the file.")

    sequences = sorted(proteins_of)
    return pd.DataFrame(
        {
            "sequence": sequences,
            "peptide": [Peptide(sequence).with_fixed(fixed).proforma for sequence in sequences],
            "proteins": [";".join(sorted(proteins_of[sequence])) for sequence in sequences],
        }
    )


def predict_proteome(
    peptides: pd.DataFrame,
    model: Model,
    charges: Sequence[int],
    charge_model: Model | None = None,
    threads: int = 1,
) -> pd.DataFrame:
    """Return every peptide at each of the `charges`, with the columns of `predict_ccs`.

    With a `charge_model`, each peptide has only the charge that this model finds likeliest.
    """
    if charge_model is None:
        charge_table = pd.DataFrame({"charge": sorted(set(charges))})
        ions = peptides.merge(charge_table, how="cross")
    else:
        likeliest = predict_charge(charge_model, peptides["peptide"].tolist(), threads=threads)
        ions = peptides.join(likeliest)
    predicted = predict_ccs(
        model, ions["peptide"].tolist(), ions["charge"].tolist(), threads=threads
    )
    return ions.join(predicted)


def umap_view(ions: pd.DataFrame, model: Model, sample_size: int) -> pd.DataFrame:
    """Return a seeded sample of the predicted ions, with the columns `umap1` and `umap2`.

    These place each ion in two dimensions by the network's features.
    """
    ions = ions.dropna(subset="ccs")
    if len(ions) <= _UMAP_NEIGHBOURS:
        raise InputError(
            "UMAP", f"{len(ions)} ions are too few to map", "Give more proteins, or leave it out."
        )
    import umap  # an optional dependency, from the ccs-umap extra

    shuffled_rows = np.random.default_rng(0).permutation(len(ions))
    sample = ions.iloc[np.sort(shuffled_rows[:sample_size])]
    features = network_features(model, sample["peptide"].tolist(), sample["charge"].tolist())
    mapper = umap.UMAP(
        n_neighbors=_UMAP_NEIGHBOURS,
        n_epochs=_UMAP_EPOCHS,
        random_state=0,
        n_jobs=1,
        compatibility_layout=True,
    )
    coordinates = mapper.fit_transform(features)
    return sample.assign(umap1=coordinates[:, 0], umap2=coordinates[:, 1])


def _protein_name(header: str) -> str:
    """Return the first word of a FASTA header."""
    words = header.split()
    return words[0] if words else ""
