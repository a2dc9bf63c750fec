"""Searching the runs that share a database, with one index for all of them."""

import os
from collections.abc import Mapping
from itertools import chain
from pathlib import Path

from pepcharge.archives.locations import local_file
from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.chemistry.peptide import parse_fixed
from pepcharge.errors import InputError
from pepcharge.files import StrPath, atomic, checksum, write_json, write_table
from pepcharge.readers.fasta import read_fasta
from pepcharge.readers.identifications.fdr import DECOY_PROTEIN
from pepcharge.readers.spectra import checked_format, read_fragment_spectra
from pepcharge.search.sage import SearchParameters, build_index, search


def search_batch(
    spectra: Mapping[str, StrPath],
    fasta: StrPath,
    enzyme: str,
    cysteine: str,
    parameters: SearchParameters,
    folder: StrPath,
    threads: int,
) -> None:
    """Write `{run}.tsv` for each run, and `database.json`."""
    os.environ["RAYON_NUM_THREADS"] = str(threads)  # else Sage indexes on every core
    paths = {run: local_file(path)[0] for run, path in spectra.items()}
    for path in paths.values():
        checked_format(path)
    database, origin = local_file(fasta)
    proteins = [
        sequence.replace("*", "")
        for header, sequence in read_fasta(database)
        if not DECOY_PROTEIN.search(header.partition(" ")[0])  # Sage makes its own
    ]
    fixed, index = parse_fixed(cysteine), None
    with atomic(folder) as scratch:
        for run, path in paths.items():
            found = read_fragment_spectra(path)
            if (first := next(found, None)) is None:
                raise InputError(
                    path,
                    "it has no data-dependent MS2 spectra to search",
                    "Give its identifications, or convert it again with MS level 2.",
                )
            if index is None:
                index = build_index(proteins, find_enzyme(enzyme), fixed, parameters)
            matches = search(index, chain([first], found), fixed, parameters, threads)
            write_table(matches, Path(scratch, f"{run}.tsv"))
        write_json({"origin": origin, "sha256": checksum(database)}, scratch / "database.json")
