"""Searching the runs that share a database, with one index for all of them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pepcharge.archives.locations import local_file
from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import checked_variable, parse_fixed
from pepcharge.readers.fasta import read_fasta
from pepcharge.readers.identifications.decoys import DECOY_PROTEIN
from pepcharge.readers.spectra import read_fragment_spectra
from pepcharge.readers.spectra.scan import Fragments
from pepcharge.search.records import Database
from pepcharge.search.sage import build_index, search
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, checksum, write_table
from pepcharge.support.log import log

if TYPE_CHECKING:
    from pepcharge.search.settings import SearchSettings

_USUAL_VARIABLE = "Oxidation (M); Acetyl (Protein N-term)"


def search_batch(
    spectra: Mapping[str, StrPath],
    database: Database,
    settings: SearchSettings,
    folder: Path,
    threads: int,
) -> dict[str, Any]:
    """Write `{run}.tsv` for each run that can be searched. Returns where the proteins are from
    and, under `failed`, each other run's error. Raises if no run can be searched."""
    os.environ["RAYON_NUM_THREADS"] = str(threads)  # else Sage indexes on every core
    fasta, source = local_file(database.fasta)
    proteins = [
        sequence.replace("*", "")
        for header, sequence in read_fasta(fasta)
        if not DECOY_PROTEIN.search(header.partition(" ")[0])  # Sage makes its own
    ]
    fixed = tuple(dict(parse_fixed(f"{database.cysteine}; {database.fixed}")).items())
    variable, index, failed = checked_variable(database.variable or _USUAL_VARIABLE), None, {}
    for run, location in spectra.items():
        try:
            found = _fragment_spectra(local_file(location)[0])
            if index is None:
                index = build_index(
                    proteins, find_enzyme(database.enzyme), fixed, variable, settings
                )
            matches = search(index, found, fixed + variable, settings, threads)
        except InputError as error:
            log.warning(f"Left out {run}: {error}")
            failed[run] = error.args
            continue
        log.info(f"Kept {len(matches)} matches of {run}, {matches['decoy'].sum()} of them decoys.")
        write_table(matches, folder / f"{run}.tsv")
    if len(failed) == len(spectra):
        raise InputError(*next(iter(failed.values())))
    return {"origin": source["origin"], "sha256": checksum(fasta), "failed": failed}


def _fragment_spectra(path: Path) -> Iterator[Fragments]:
    found = read_fragment_spectra(path)
    if (first := next(found, None)) is None:
        remedy = "Give its identifications, or convert it again with MS level 2."
        raise InputError(path, "it has no data-dependent MS2 spectra to search", remedy)
    return chain([first], found)
