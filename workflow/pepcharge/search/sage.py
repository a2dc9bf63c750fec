"""Searching MS2 spectra with Sage. This is the only module that imports its bindings, sagepy."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd
from sagepy.core import (
    EnzymeBuilder,
    IndexedDatabase,
    Precursor,
    ProcessedSpectrum,
    RawSpectrum,
    SageSearchConfiguration,
    Scorer,
    SpectrumProcessor,
    Tolerance,
)
from sagepy.core.peptide import Peptide as SagePeptide
from sagepy.core.scoring import ScoreType

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import Enzyme
from pepcharge.chemistry.peptide import Fixed, build_peptide
from pepcharge.extraction.conversion.centroid import centroids
from pepcharge.extraction.settings import CentroidingSettings
from pepcharge.readers.identifications.fdr import target_decoy_q_values
from pepcharge.readers.spectra.scan import LOW_RESOLUTION, Fragments
from pepcharge.search.settings import SearchSettings

_LONGEST_PEPTIDE = 50  # residues
_FRAGMENTS_PER_BUCKET = 16_384  # of Sage's index; it affects only the speed
_SPECTRA_AT_ONCE = 2000  # that are held in memory and scored together
_LEAST_PEAKS = 8  # for a spectrum to be searched
_MOST_PEAKS = 150  # the most intense, which are all that is kept of a spectrum


class _Match(NamedTuple):
    """The fields are columns of the plain table that the search gives."""

    peptide: str  # ProForma
    charge: int
    rt: float  # minutes
    score: float  # Sage's Poisson score, negated so that higher is better
    decoy: bool
    inverse_mobility: float


def build_index(
    proteins: Sequence[str], enzyme: Enzyme, fixed: Fixed, variable: Fixed, settings: SearchSettings
) -> IndexedDatabase:
    """Return Sage's index of the proteins' peptides, with a reversed decoy for each."""
    sequences = [*proteins, *_starts_without_methionine(proteins, enzyme, settings)]
    # Modifications are given as masses: sagepy takes an accession that it does not know, such as
    # 108 for N-ethylmaleimide, for a mass.
    static_mods = {site: _mass_as_text(name) for site, name in fixed}
    variable_mods = defaultdict(list)
    for site, name in variable:
        variable_mods[site].append(_mass_as_text(name))
    configuration = SageSearchConfiguration(
        fasta="".join(f">{i}\n{sequence}\n" for i, sequence in enumerate(sequences)),
        enzyme_builder=EnzymeBuilder(
            missed_cleavages=settings.missed_cleavages,
            min_len=settings.min_length,
            max_len=_LONGEST_PEPTIDE,
            cleave_at=enzyme.residues,
            restrict=enzyme.unless_before,
            c_terminal=enzyme.after,
            semi_enzymatic=False,
        ),
        peptide_max_mass=settings.max_mass,
        static_mods=static_mods,
        variable_mods=dict(variable_mods),
        max_variable_mods=settings.max_variable_modifications,
        generate_decoys=True,
        bucket_size=_FRAGMENTS_PER_BUCKET,
    )
    return configuration.generate_indexed_database()


def _starts_without_methionine(
    proteins: Sequence[str], enzyme: Enzyme, settings: SearchSettings
) -> list[str]:
    """Return each protein's longest first peptide after the loss of its first methionine.

    Most proteins lose it, which Sage does not allow for, so these are added as proteins.
    """
    starts = []
    for protein in proteins:
        if protein.startswith("M") and len(protein) > 1:
            peptides = enzyme.cleave(protein[1:])
            starts.append("".join(peptides[: settings.missed_cleavages + 1]))
    return starts


def _mass_as_text(name: str) -> str:
    return f"{unimod.by_name(name).mass:.6f}"


def search(
    index: IndexedDatabase,
    spectra: Iterable[Fragments],
    modifications: Fixed,
    settings: SearchSettings,
    threads: int,
) -> pd.DataFrame:
    """Return each spectrum's best match, in the order of time, as a plain table.

    Its columns are the fields of `_Match`, and the `q_value` by target-decoy competition.
    `modifications` are all those, fixed and variable, that the index was built with.
    """
    searchable = filter(_is_searchable, spectra)
    matches = []
    while batch := list(islice(searchable, _SPECTRA_AT_ONCE)):
        # The spectra of an ion trap need another tolerance, and so another scorer.
        for ion_trap in (False, True):
            alike = [spectrum for spectrum in batch if _is_from_ion_trap(spectrum) == ion_trap]
            scorer = _scorer(settings, ion_trap)
            matches += _best_matches(index, scorer, alike, modifications, threads)
    table = pd.DataFrame(matches, columns=_Match._fields)
    table = table.sort_values(["rt", "peptide"], kind="stable")
    q_values = target_decoy_q_values(table["score"].to_numpy(float), table["decoy"].to_numpy(bool))
    return table.assign(q_value=q_values)


def _is_searchable(spectrum: Fragments) -> bool:
    return len(spectrum.scan.mz) >= _LEAST_PEAKS and spectrum.precursor_mz > 0


def _is_from_ion_trap(spectrum: Fragments) -> bool:
    return spectrum.scan.unfit == LOW_RESOLUTION


def _scorer(settings: SearchSettings, ion_trap: bool) -> Scorer:
    if ion_trap:
        width = settings.ion_trap_fragment_mz
        fragment_tolerance = Tolerance(da=(-width, width))
    else:
        fragment_tolerance = Tolerance(ppm=(-settings.fragment_ppm, settings.fragment_ppm))
    return Scorer(
        precursor_tolerance=Tolerance(ppm=(-settings.precursor_ppm, settings.precursor_ppm)),
        fragment_tolerance=fragment_tolerance,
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


def _best_matches(
    index: IndexedDatabase,
    scorer: Scorer,
    spectra: list[Fragments],
    modifications: Fixed,
    threads: int,
) -> list[_Match]:
    """Return the best match of each spectrum that has any."""
    hits = scorer.score_collection(index, [_processed(spectrum) for spectrum in spectra], threads)
    matches = []
    for spectrum, hit in zip(spectra, hits, strict=True):
        if hit is None:
            continue
        match = _Match(
            peptide=_proforma(index[hit.peptide_idx], modifications),
            charge=hit.charge,
            rt=spectrum.scan.rt,
            score=-hit.poisson,
            decoy=hit.label < 0,
            inverse_mobility=spectrum.inverse_mobility,
        )
        matches.append(match)
    return matches


def _processed(spectrum: Fragments) -> ProcessedSpectrum:
    """Return the spectrum centroided, deisotoped if it resolves isotopes, and cut to its top."""
    scan = spectrum.scan._replace(events=False)
    mz, intensity = centroids(scan, CentroidingSettings(keep_zero_points=False))
    known_charge = spectrum.charge if spectrum.charge != 0 else None
    raw = RawSpectrum(
        file_id=0,
        spec_id="",
        total_ion_current=float(np.sum(intensity)),
        precursors=[Precursor(spectrum.precursor_mz, charge=known_charge)],
        mz=mz,
        intensity=intensity,
    )
    processor = SpectrumProcessor(take_top_n=_MOST_PEAKS, deisotope=not _is_from_ion_trap(spectrum))
    return processor.process(raw)


def _proforma(peptide: SagePeptide, modifications: Fixed) -> str:
    """Return Sage's peptide as ProForma. It has only masses, which the search's few names fit."""
    shift_by_position = [peptide.n_term, *peptide.modifications, peptide.c_term]
    tags = [
        (position, _nearest_in_mass(shift, modifications))
        for position, shift in enumerate(shift_by_position)
        if shift
    ]
    return build_peptide(peptide.sequence, tags).proforma


def _nearest_in_mass(shift: float, modifications: Fixed) -> str:
    names = [name for _site, name in modifications]
    return min(names, key=lambda name: abs(unimod.by_name(name).mass - shift))
