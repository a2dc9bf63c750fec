"""The peptides to predict for: a table's rows, a search's identifications, or a FASTA's digest."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.peptide import Fixed, checked_fixed
from pepcharge.chemistry.residues import RESIDUE_MASS
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.prediction.peptide_arrays import PeptideArrays, digest_arrays, peptide_arrays
from pepcharge.prediction.settings import PredictionSettings
from pepcharge.readers.fasta import read_fasta
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.identifications.formats import ResultFile, recognise
from pepcharge.readers.identifications.rows import MATCHED, NO_TIME, NO_WINDOW
from pepcharge.readers.settings import IdentificationSettings
from pepcharge.readers.tables import header_names, read_table
from pepcharge.readers.text import decode, text_lines
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, first_bytes

_KNOWN_RESIDUES = re.compile(f"[{''.join(RESIDUE_MASS)}]+")
# How a list without a header starts: capitals, with or without a modification before or after.
_LOOKS_LIKE_A_PEPTIDE = re.compile(r"(\[\S+\]-)?[A-Z]{2,}(\[\S+)?")
_PEPTIDE_COLUMNS = ("peptide", "sequence")
_MODIFICATION_COLUMNS = ["modifications", "mods", "modified sequence"]
# Extraction leaves out rows for these reasons, but their peptides were identified all the same.
_HARMLESS_REASONS = [MATCHED, NO_TIME, NO_WINDOW]


class PeptideList(NamedTuple):
    """The peptides to predict for, in the order of the output."""

    texts: list[str]  # in ProForma, with their fixed modifications
    # A FASTA's peptides are also known as bare sequences, and so need no parsing.
    sequences: list[str] | None = None
    fixed: Fixed = ()

    def arrays(self, rows: slice) -> PeptideArrays:
        if self.sequences is None:
            return peptide_arrays(self.texts[rows])
        return digest_arrays(self.sequences[rows], self.fixed)


def read_peptides(path: StrPath, settings: PredictionSettings) -> PeptideList:
    """Return a file's peptides, with their fixed modifications.

    A table or list gives one for each row, be it a peptide or not. Search results and a FASTA give
    each peptide once. A FASTA's cysteines are carbamidomethylated unless `settings.fixed` is given.
    """
    head = decode(first_bytes(path, 4096)).lstrip()
    is_fasta = head.startswith((">", ";")) and ">" in head  # a semicolon starts a comment
    if is_fasta:
        sequences = _digested(path, settings)
        fixed = checked_fixed("Carbamidomethyl" if settings.fixed is None else settings.fixed)
        return PeptideList(_with_fixed(sequences, fixed), sequences, fixed)
    search_results = _as_search_results(path)
    if search_results is not None:
        return PeptideList(_identified(search_results, settings.fixed))
    return PeptideList(_with_fixed(_listed(path, head), checked_fixed(settings.fixed or "none")))


def given_peptides(peptides: Iterable[str], settings: PredictionSettings) -> PeptideList:
    """Return peptides that were passed from Python, with their fixed modifications."""
    texts = [str(peptide).strip() for peptide in peptides]
    return PeptideList(_with_fixed(texts, checked_fixed(settings.fixed or "none")))


def _digested(fasta: StrPath, settings: PredictionSettings) -> list[str]:
    """Return the distinct peptides of known residues, in the order in which they first occur."""
    enzyme = find_enzyme(settings.enzyme)
    shortest, longest = settings.lengths
    distinct: dict[str, None] = {}
    for _name, protein in read_fasta(fasta):
        for peptide in digest(protein, enzyme, settings.missed_cleavages):
            if shortest <= len(peptide) <= longest:
                distinct[peptide] = None
    return [peptide for peptide in distinct if _KNOWN_RESIDUES.fullmatch(peptide)]


def _as_search_results(path: StrPath) -> ResultFile | None:
    """Return the file with its format if a search engine wrote it, and otherwise None."""
    try:
        file = recognise(path)
    except InputError:
        return None
    return None if file.format == "plain" else file


def _identified(file: ResultFile, fixed: str | None) -> list[str]:
    rows = read_identifications(file, IdentificationSettings(fixed_modifications=fixed))
    usable = rows["left_out"].isin(["", *_HARMLESS_REASONS])
    return list(rows["peptide"][usable].unique())


def _listed(path: StrPath, head: str) -> list[str]:
    """Return the peptide column of a table, or the lines of a list that has no header."""
    header = header_names(path)
    for column in _PEPTIDE_COLUMNS:
        if column in header:
            return _peptide_column(path, column)

    first_line = head.splitlines()[0].strip() if head else ""
    if _LOOKS_LIKE_A_PEPTIDE.fullmatch(first_line):
        return [line.strip() for line in text_lines(path) if line.strip()]
    recognise(path)  # raises with a closer description of the file, if it has one
    raise InputError(path, "it has no column 'peptide'", "Add one.")


def _peptide_column(path: StrPath, column: str) -> list[str]:
    """Read the column, unless that would silently drop modifications from another one."""
    table = read_table(path, [column], _MODIFICATION_COLUMNS)
    for other in table:
        if other != column and table[other].ne("").any():
            remedy = "Write them into the peptides, as in AM[Oxidation]K, and drop that column."
            raise InputError(path, f"its modifications stand apart, in {other!r}", remedy)
    return list(table[column])


def _with_fixed(peptides: list[str], fixed: Fixed) -> list[str]:
    """Write each fixed modification on every such site that is still free.

    This works on the text, so that the output spells each peptide as the user did.
    """
    for site, name in fixed:
        if site == N_TERM:
            peptides = [_on_n_terminus(text, name) for text in peptides]
        elif site == C_TERM:
            peptides = [_on_c_terminus(text, name) for text in peptides]
        else:
            peptides = _on_residue(peptides, site, name)
    return peptides


def _on_n_terminus(text: str, name: str) -> str:
    if not text or text.startswith("["):
        return text
    return f"[{name}]-{text}"


def _on_c_terminus(text: str, name: str) -> str:
    if not text or "-[" in text:
        return text
    return f"{text}-[{name}]"


def _on_residue(peptides: list[str], letter: str, name: str) -> list[str]:
    # The letter, unless a bracket opens right after it or it is itself inside brackets.
    free_residue = re.compile(rf"{letter}(?!\[|[^\[]*\])")
    modified_residue = f"{letter}[{name}]"
    modified = []
    for text in peptides:
        if "[" in text:
            modified.append(free_residue.sub(modified_residue, text))
        else:
            modified.append(text.replace(letter, modified_residue))
    return modified
