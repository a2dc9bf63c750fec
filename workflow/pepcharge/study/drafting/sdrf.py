"""The run sheet's rows from an SDRF-Proteomics file: one for each data file."""

import difflib
import re
from collections import Counter
from collections.abc import Iterable
from pathlib import Path

from pepcharge.chemistry import unimod
from pepcharge.chemistry.digestion import find_enzyme
from pepcharge.readers.run_names import run_name
from pepcharge.readers.tables import fold, read_rows
from pepcharge.study.settings import SheetRow
from pepcharge.study.sheet import RESERVED, Row
from pepcharge.support.errors import InputError

_ABSENT = ("", "not available", "not applicable")
_ACCESSION = re.compile(r"PXD\d{6,}|MSV\d{9}")
_ENZYME_NAMES = {"glutamyl endopeptidase": "GluC", "v8-e": "GluC", "lys-c/p": "LysC"}
Cells = dict[str, list[str]]
"""One data file's distinct values, by column name."""


def sdrf_rows(path: Path, notes: list[str]) -> list[Row]:
    header, *lines = read_rows(path, ["source name", "comment[data file]"])
    header = [re.sub(r"\s*\[", "[", name.lower()) for name in header]
    files: dict[str, Cells] = {}
    for number, line in enumerate(lines, 2):
        named = dict(zip(header, line, strict=False)).get("comment[data file]", "")
        if named.lower() in _ABSENT or len(line) > len(header):
            cause = (
                "has more cells than the header" if line[len(header) :] else "names no data file"
            )
            raise InputError(path, f"row {number} {cause}", "Correct that row.")
        cells = files.setdefault(named, {name: [] for name in header})
        for name, value in zip(header, line, strict=False):
            if value.lower() not in _ABSENT and value not in cells[name]:
                cells[name].append(value)
    if not files:
        raise InputError(path, "it lists no data file", "Check that it is the file you meant.")
    _check_file_names(files, path)
    rows = [_row(name, cells, path, notes) for name, cells in files.items()]
    if multiplexed := sum(len(cells["source name"]) > 1 for cells in files.values()):
        notes.append(f"{multiplexed} files hold several labelled samples; each is one run.")
    _settle_fractions(rows, notes)
    return rows


def _check_file_names(files: Iterable[str], path: Path) -> None:
    """Files are found by their names alone, so two of one name would both get one's spectra."""
    by_name: dict[str, str] = {}
    for file in files:
        earlier = by_name.setdefault(re.split(r"[/\\]", file.rstrip("/\\"))[-1], file)
        if earlier != file:
            cause = f"the data files {earlier!r} and {file!r} have the same name"
            raise InputError(path, cause, "Rename one, or write the sheet by hand.")


def _row(file: str, cells: Cells, path: Path, notes: list[str]) -> Row:
    def first(name: str) -> str:
        return next(iter(cells.get(f"comment[{name}]", [])), "")

    stated = _ACCESSION.search(
        f"{first('proteomexchange accession number')} {first('file uri')} {path.name}"
    )
    beside = path.with_name(Path(file).name)
    remote = first("file uri") or (f"{stated[0]}/{file}" if stated else file)
    samples = sorted(cells["source name"])
    row = {
        "run": run_name(file),
        "spectra": str(beside) if beside.exists() else remote,
        "source": stated[0] if stated else path.name.partition(".")[0],
        "sample": " + ".join(
            samples if len(samples) < 3 else [samples[0], f"{len(samples) - 1} more"]
        ),
        "replicate": first("technical replicate"),
        "fraction": first("fraction identifier"),
        "enzyme": _enzyme(cells.get("comment[cleavage agent details]", []), notes),
        **_modifications(cells, notes),
        "instrument": _terms(first("instrument")).get("NT", ""),
    }
    taken = [*map(fold, SheetRow.model_fields), *RESERVED]
    for column, values in cells.items():
        if factor := re.fullmatch(r"factor value\[(.+)\]", column):
            clashes = difflib.get_close_matches(fold(factor[1]), taken, cutoff=0.8)
            named = (_terms(value).get("NT", value) for value in values)
            row[f"factor value: {factor[1]}" if clashes else factor[1]] = ", ".join(named)
    return row


def _terms(text: str) -> dict[str, str]:
    """`NT=Trypsin;AC=MS:1001251`, or a bare name."""
    pairs = re.findall(r"(?:^|;)\s*([A-Za-z]{2})\s*=([^;]*)", text)
    return {key.upper(): value.strip() for key, value in pairs} if pairs else {"NT": text}


def _enzyme(cells: list[str], notes: list[str]) -> str:
    names = []
    for name in (_terms(cell).get("NT", cell) for cell in cells):
        try:
            names.append(find_enzyme(_ENZYME_NAMES.get(name.lower(), name)).name)
        except InputError:
            notes.append(f"The built-in search does not know the enzyme {name!r}.")
            names.append(name)
    if len(names) > 1:
        notes.append(f"Of the enzymes {', '.join(names)}, the sheet has the first.")
    return names[0] if names else ""


def _modifications(cells: Cells, notes: list[str]) -> Row:
    fixed: list[str] = []
    variable: list[str] = []
    for terms in map(_terms, cells.get("comment[modification parameters]", [])):
        if not (name := _unimod_name(terms)):
            notes.append(f"The modification {terms.get('NT', '')!r} is not in Unimod: left out.")
            continue
        where = f"{terms.get('PP', '')} {terms.get('TA', '')}"
        end = re.search(r"(Protein )?([NC])-term", where, re.IGNORECASE)
        residues = "".join(re.findall(r"(?<![\w-])[A-Z](?![\w-])", terms.get("TA", "")))
        is_fixed = terms.get("MT", "").lower() == "fixed"
        if end and residues and "term" in terms.get("PP", "").lower():
            notes.append(f"{name} on a terminal {residues} cannot be searched for: left out.")
            continue
        sites = [residues] if residues else []
        if end:
            sites.append(f"{'Protein ' * bool(end[1])}{end[2].upper()}-term")
            is_fixed &= not end[1]
        if not sites and name == "Carbamidomethyl":
            sites = ["C"]
        if not sites:
            notes.append(f"{name} names no site: left out.")
        (fixed if is_fixed else variable).extend(f"{name} ({site})" for site in sites)
    label = _isobaric_label(cells.get("comment[label]", []))
    if label and not any(re.match("TMT|iTRAQ", name) for name in fixed + variable):
        notes.append(f"The channels' names imply {label}, on lysine and the N-terminus.")
        fixed += [f"{label} (K)", f"{label} (N-term)"]
    cysteine = [name.removesuffix(" (C)") for name in fixed if name.endswith(" (C)")]
    stated = bool(cells.get("comment[modification parameters]"))
    return {
        "cysteine": cysteine[0] if cysteine else "none" * stated,
        "fixed_modifications": "; ".join(name for name in fixed if not name.endswith(" (C)")),
        "variable_modifications": "; ".join(variable) or "none" * stated,
    }


def _unimod_name(terms: dict[str, str]) -> str:
    """The name goes first: accessions are mistyped more often."""
    for text in (
        terms.get("NT", ""),
        f"unimod:{terms.get('AC', '').lower().removeprefix('unimod:')}",
    ):
        try:
            return unimod.by_name(text).name
        except unimod.UnknownModification:
            continue
    return ""


def _isobaric_label(channels: list[str]) -> str:
    text = " ".join(channels).upper()
    if "TMT" in text:
        return "TMTpro" if re.search(r"PRO|13[2-5]", text) else "TMT6plex"
    if "ITRAQ" in text:
        return "iTRAQ8plex" if re.search(r"113|118|119|121", text) else "iTRAQ4plex"
    return ""


def _settle_fractions(rows: list[Row], notes: list[str]) -> None:
    """SDRF calls an unfractionated sample fraction 1. Files are merged only where that is safe."""
    groups: dict[tuple[str, str], list[Row]] = {}
    for row in rows:
        groups.setdefault((row["sample"], row["replicate"]), []).append(row)
    for (sample, _), members in groups.items():
        fractions = Counter(row["fraction"] for row in members)
        digests = {(row["enzyme"], row["cysteine"], row["instrument"]) for row in members}
        unsafe = max(fractions.values()) > 1 or len(digests) > 1
        if len(fractions) > 1 and unsafe:
            notes.append(f"The fractions of {sample!r} repeat or differ, so they are not merged.")
        if len(fractions) == 1 or unsafe:
            for row in members:
                row["fraction"] = ""
