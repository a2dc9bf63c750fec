"""Searching the runs that share a database, with one index for all of them."""

import os
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any

from pepcharge.archives.locations import local_file
from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import Fixed, checked_variable, parse_fixed
from pepcharge.readers.fasta import read_fasta
from pepcharge.readers.identifications.decoys import DECOY_PROTEIN
from pepcharge.readers.spectra import read_fragment_spectra
from pepcharge.readers.spectra.scan import Fragments
from pepcharge.search.records import Database
from pepcharge.search.sage import build_index, search
from pepcharge.search.settings import SearchSettings
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, checksum
from pepcharge.support.log import log
from pepcharge.support.tables import write_table

_USUAL_VARIABLE = "Oxidation (M); Acetyl (Protein N-term)"


def search_batch(
    spectra: Mapping[str, StrPath],
    database: Database,
    settings: SearchSettings,
    folder: Path,
    threads: int,
) -> dict[str, Any]:
    """Search the `spectra` of each run, and write its matches to `{run}.tsv` in the folder.

    Returns the FASTA file's `origin` and `sha256` and, under `failed`, the arguments of the
    InputError of each run that could not be searched. If no run could, the first error is raised.
    """
    os.environ["RAYON_NUM_THREADS"] = str(threads)  # else Sage indexes on every core
    fasta, fasta_source = local_file(database.fasta)
    proteins = _target_sequences(fasta)
    fixed = _fixed_modifications(database)
    variable = checked_variable(database.variable or _USUAL_VARIABLE)

    index = None  # it takes a minute to build, so that waits for a run that can be searched
    failed = {}
    for run, location in spectra.items():
        try:
            fragment_spectra = _fragment_spectra(location)
            if index is None:
                enzyme = find_enzyme(database.enzyme)
                index = build_index(proteins, enzyme, fixed, variable, settings)
            matches = search(index, fragment_spectra, fixed + variable, settings, threads)
        except InputError as error:
            log.warning(f"Left out {run}: {error}")
            failed[run] = error.args
            continue
        log.info(f"Kept {len(matches)} matches of {run}, {matches['decoy'].sum()} of them decoys.")
        write_table(matches, folder / f"{run}.tsv")

    if len(failed) == len(spectra):
        source, cause, remedy = next(iter(failed.values()))
        raise InputError(source, cause, remedy)
    return {"origin": fasta_source["origin"], "sha256": checksum(fasta), "failed": failed}


def _target_sequences(fasta: Path) -> list[str]:
    """Return the sequences without stop codons, and without decoys, since Sage makes its own."""
    sequences = []
    for protein in read_fasta(fasta):
        accession, _, _description = protein.header.partition(" ")
        if not DECOY_PROTEIN.search(accession):
            sequences.append(protein.sequence.replace("*", ""))
    return sequences


def _fixed_modifications(database: Database) -> Fixed:
    """Return one fixed modification for each site: of several, the one that is named last."""
    name_of_site = dict(parse_fixed(f"{database.cysteine}; {database.fixed}"))
    return tuple(name_of_site.items())


def _fragment_spectra(location: StrPath) -> Iterator[Fragments]:
    """Return a run's MS2 spectra, or raise an InputError at once if it has none."""
    path, _source = local_file(location)
    spectra = read_fragment_spectra(path)
    first = next(spectra, None)
    if first is None:
        remedy = "Give its identifications, or convert it again with MS level 2."
        raise InputError(path, "it has no data-dependent MS2 spectra to search", remedy)
    return chain([first], spectra)
