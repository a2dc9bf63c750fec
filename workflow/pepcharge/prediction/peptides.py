"""The peptides to predict for: a table's rows, a search's identifications, or a FASTA's digest."""

import re

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import P_COLUMNS
from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.peptide import Fixed, checked_fixed
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.readers.cells import numbers
from pepcharge.readers.fasta import read_fasta
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.formats import identification_format
from pepcharge.readers.identifications.rows import MATCHED, NO_TIME, NO_WINDOW
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.readers.tables import header_names, read_table
from pepcharge.readers.text import decode, text_lines
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes


def read_peptides(
    path: StrPath, fixed: str | None, enzyme: str, missed_cleavages: int, lengths: tuple[int, int]
) -> list[str]:
    """In ProForma. A FASTA's cysteines are carbamidomethylated unless `fixed` says otherwise."""
    head = decode(first_bytes(path, 4096)).lstrip()
    if head.startswith((">", ";")) and ">" in head:
        cutter, (shortest, longest) = find_enzyme(enzyme), lengths
        found = dict.fromkeys(
            peptide
            for _, protein in read_fasta(path)
            for peptide in digest(protein, cutter, missed_cleavages)
            if shortest <= len(peptide) <= longest
        )
        known = filter(re.compile(f"[{''.join(RESIDUE_MASS)}]+").fullmatch, found)
        return with_fixed(list(known), checked_fixed("Carbamidomethyl" if fixed is None else fixed))
    try:
        from_engine = identification_format(path) != "plain"
    except InputError:
        from_engine = False
    if from_engine:
        rows = read_identifications(path, IdentificationSettings(fixed_modifications=fixed))
        sound = rows["left_out"].isin(["", MATCHED, NO_TIME, NO_WINDOW])
        return list(rows["peptide"][sound].unique())
    return with_fixed(_listed(path, head), checked_fixed(fixed or "none"))


def _listed(path: StrPath, head: str) -> list[str]:
    names = header_names(path)
    if column := next((name for name in ("peptide", "sequence") if name in names), None):
        table = read_table(path, [column], ["modifications", "mods", "modified sequence"])
        if apart := [name for name in table if name != column and table[name].ne("").any()]:
            remedy = "Write them into the peptides, as in AM[Oxidation]K, and drop that column."
            raise InputError(path, f"its modifications stand apart, in {apart[0]!r}", remedy)
        return list(table[column])
    if re.fullmatch(r"(\[\S+\]-)?[A-Z]{2,}(\[\S+)?", head.splitlines()[0].strip() if head else ""):
        return [line.strip() for line in text_lines(path) if line.strip()]
    identification_format(path)  # says what it is not
    raise InputError(path, "it has no column 'peptide'", "Add one.")


def with_fixed(peptides: list[str], fixed: Fixed) -> list[str]:
    """On every such site that is still free."""
    for site, name in fixed:
        if site == N_TERM:
            peptides = [p if p[:1] in "[" else f"[{name}]-{p}" for p in peptides]
        elif site == C_TERM:
            peptides = [p if not p or "-[" in p else f"{p}-[{name}]" for p in peptides]
        else:
            free, tagged = re.compile(rf"{site}(?!\[|[^\[]*\])"), f"{site}[{name}]"
            peptides = [
                free.sub(tagged, p) if "[" in p else p.replace(site, tagged) for p in peptides
            ]
    return peptides


def read_measured(path: StrPath) -> pd.DataFrame:
    """One run's CSDs, of which only `peptide` and `p1` to `p5` are needed."""
    table = read_table(path, ["peptide", *P_COLUMNS], ["outside_window", "run"])
    if "run" in table and table["run"].nunique() > 1:
        raise InputError(path, "it holds several runs", "Give one run's csd.tsv.")
    shares = np.nan_to_num([numbers(table, name, path, blanks=True) for name in P_COLUMNS]).T
    total = shares.sum(axis=1)
    whole = np.isclose(total, 1, atol=0.05) | np.isclose(total, 100, atol=5) | (total == 0)
    if (odd := np.flatnonzero(~whole | (shares < 0).any(axis=1))).size:
        cause = f"the shares on line {table.index[odd[0]]} are negative or do not add up to 1"
        raise InputError(path, cause, "Give a run's csd.tsv.")
    table[P_COLUMNS] = shares / np.where(total > 0, total, 1)[:, None]
    return table[total > 0].drop_duplicates("peptide").sort_values("peptide")
