"""Predicted cross sections for every peptide of a proteome, and a map of them."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import Enzyme, digest
from pepcharge.chemistry.peptide import Fixed, Peptide
from pepcharge.companions.ccs.model import Model
from pepcharge.companions.ccs.prediction import network_features, predict_ccs, predict_charge
from pepcharge.support.errors import InputError

MAX_PEPTIDES = 10_000_000
_NEIGHBOURS = 15


def digest_proteome(
    proteins: Iterable[tuple[str, str]],
    enzyme: Enzyme,
    missed_cleavages: int,
    lengths: tuple[int, int],
    fixed: Fixed,
) -> pd.DataFrame:
    """Each distinct `sequence`, as a modified `peptide` too, with the `proteins` that hold it."""
    owners = defaultdict(set)
    for header, protein in proteins:
        name = next(iter(header.split()), "")
        for chain in protein.split("*"):  # a stop codon
            for sequence in digest(chain, enzyme, missed_cleavages):
                if lengths[0] <= len(sequence) <= lengths[1]:
                    owners[sequence].add(name)
        if len(owners) > MAX_PEPTIDES:
            raise InputError("FASTA", f"it has over {MAX_PEPTIDES:,} peptides", "Split the file.")
    rows = [
        (sequence, Peptide(sequence).with_fixed(fixed).proforma, ";".join(sorted(owners[sequence])))
        for sequence in sorted(owners)
    ]
    return pd.DataFrame(rows, columns=["sequence", "peptide", "proteins"])


def predict_proteome(
    peptides: pd.DataFrame, model: Model, charges: Sequence[int] | Model, threads: int = 1
) -> pd.DataFrame:
    """Every peptide at each of the charges, or at the one that a charge model finds likeliest."""
    if isinstance(charges, Model):
        ions = peptides.join(predict_charge(charges, peptides["peptide"].tolist(), threads=threads))
    else:
        ions = peptides.merge(pd.DataFrame({"charge": sorted(set(charges))}), how="cross")
    return ions.join(
        predict_ccs(model, ions["peptide"].tolist(), ions["charge"].tolist(), threads=threads)
    )


def umap_view(ions: pd.DataFrame, model: Model, most: int) -> pd.DataFrame:
    """A seeded sample of ions, placed in two dimensions by the network's features."""
    ions = ions.dropna(subset="ccs")
    if len(ions) <= _NEIGHBOURS:
        raise InputError(
            "UMAP", f"{len(ions)} ions are too few to map", "Give more proteins, or leave it out."
        )
    import umap

    sample = ions.iloc[np.sort(np.random.default_rng(0).permutation(len(ions))[:most])]
    features = network_features(model, sample["peptide"].tolist(), sample["charge"].tolist())
    mapper = umap.UMAP(
        n_neighbors=_NEIGHBOURS, random_state=0, n_jobs=1, n_epochs=200, compatibility_layout=True
    )
    places = mapper.fit_transform(features)
    return sample.assign(umap1=places[:, 0], umap2=places[:, 1])
