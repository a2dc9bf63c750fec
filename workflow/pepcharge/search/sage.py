"""Searching MS2 spectra with Sage, through sagepy."""

from collections.abc import Iterable, Sequence
from itertools import islice
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import Enzyme
from pepcharge.chemistry.peptide import Fixed, build_peptide
from pepcharge.extraction.conversion.centroid import centroids
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.identifications.fdr import target_decoy_q_values
from pepcharge.readers.spectra.scan import LOW_RESOLUTION, Fragments
from pepcharge.search.settings import SearchSettings

_BATCH = 2000
_LEAST_PEAKS = 8
_COLUMNS = ["peptide", "charge", "rt", "score", "decoy", "inverse_mobility"]


def build_index(
    proteins: Sequence[str], enzyme: Enzyme, fixed: Fixed, variable: Fixed, settings: SearchSettings
) -> Any:
    """Targets and reversed decoys."""
    from sagepy.core import EnzymeBuilder, SageSearchConfiguration

    # Most proteins lose their first methionine, which Sage does not allow for.
    clipped = [
        "".join(
            list(filter(None, enzyme.sites.split(protein[1:])))[: settings.missed_cleavages + 1]
        )
        for protein in proteins
        if protein.startswith("M") and len(protein) > 1
    ]
    configuration = SageSearchConfiguration(
        fasta="".join(f">{i}\n{sequence}\n" for i, sequence in enumerate([*proteins, *clipped])),
        enzyme_builder=EnzymeBuilder(
            missed_cleavages=settings.missed_cleavages,
            min_len=settings.min_length,
            max_len=50,
            cleave_at=enzyme.residues,
            restrict=enzyme.unless_before,
            c_terminal=enzyme.after,
            semi_enzymatic=False,
        ),
        peptide_max_mass=settings.max_mass,
        # As masses: sagepy takes an accession that it does not know, such as NEM's 108, for one.
        static_mods={site: _shift(name) for site, name in fixed},
        variable_mods={
            site: [_shift(name) for other, name in variable if other == site]
            for site, _ in variable
        },
        max_variable_mods=settings.max_variable_modifications,
        generate_decoys=True,
        bucket_size=1 << 14,
    )
    return configuration.generate_indexed_database()


def _shift(name: str) -> str:
    return f"{unimod.by_name(name).mass:.6f}"


def search(
    index: Any,
    spectra: Iterable[Fragments],
    modifications: Fixed,
    settings: SearchSettings,
    threads: int,
) -> pd.DataFrame:
    """Each spectrum's best match, with its q-value by target-decoy competition: a plain table."""
    rows = []
    usable = (s for s in spectra if len(s.scan.mz) >= _LEAST_PEAKS and s.precursor_mz > 0)
    while batch := list(islice(usable, _BATCH)):
        for ion_trap in (False, True):
            chosen = [s for s in batch if (s.scan.unfit == LOW_RESOLUTION) == ion_trap]
            processed = [_processed(spectrum, ion_trap) for spectrum in chosen]
            matches = _scorer(settings, ion_trap).score_collection(index, processed, threads)
            for spectrum, match in zip(chosen, matches, strict=True):
                if match is not None:
                    peptide = _proforma(index[match.peptide_idx], modifications)
                    found = (peptide, match.charge, spectrum.scan.rt)
                    rows.append(
                        (*found, -match.poisson, match.label < 0, spectrum.inverse_mobility)
                    )
    table = pd.DataFrame(rows, columns=_COLUMNS).sort_values(["rt", "peptide"], kind="stable")
    score, decoy = table["score"].to_numpy(float), table["decoy"].to_numpy(bool)
    return table.assign(q_value=target_decoy_q_values(score, decoy))


def _scorer(settings: SearchSettings, ion_trap: bool) -> Any:
    from sagepy.core import Scorer, Tolerance
    from sagepy.core.scoring import ScoreType

    mz, ppm = settings.ion_trap_fragment_mz, settings.fragment_ppm
    return Scorer(
        precursor_tolerance=Tolerance(ppm=(-settings.precursor_ppm, settings.precursor_ppm)),
        fragment_tolerance=Tolerance(da=(-mz, mz)) if ion_trap else Tolerance(ppm=(-ppm, ppm)),
        min_matched_peaks=4,
        min_isotope_err=0,
        max_isotope_err=1,
        min_precursor_charge=2,
        max_precursor_charge=4,
        annotate_matches=False,
        score_type=ScoreType("hyperscore"),
        static_mods={},  # the index has them; the scorer's only serve reports that are not used
        variable_mods={},
    )


def _processed(spectrum: Fragments, ion_trap: bool) -> Any:
    from sagepy.core import Precursor, RawSpectrum, SpectrumProcessor

    scan = spectrum.scan._replace(events=False)
    mz, intensity = centroids(scan, CentroidingSettings(keep_zero_points=False))
    precursor = Precursor(spectrum.precursor_mz, charge=spectrum.charge or None)
    raw = RawSpectrum(0, "", float(np.sum(intensity)), [precursor], mz, intensity)
    return SpectrumProcessor(take_top_n=150, deisotope=not ion_trap).process(raw)


def _proforma(peptide: Any, modifications: Fixed) -> str:
    """Sage gives masses; the search knows which few modifications they can be."""
    names = [name for _, name in modifications]
    shifts = [peptide.n_term or 0, *peptide.modifications, peptide.c_term or 0]
    tags = [
        (position, min(names, key=lambda name: abs(unimod.by_name(name).mass - shift)))
        for position, shift in enumerate(shifts)
        if shift
    ]
    return build_peptide(peptide.sequence, tags).proforma
