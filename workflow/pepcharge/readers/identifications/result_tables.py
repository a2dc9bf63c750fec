"""Reading the table of any engine that `engines.py` describes.

The file's columns are first renamed to their meanings, such as `rt`, and a table with columns for
each run is stacked into one with rows for each run. From there on all engines are read alike.
"""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.readers.cells import MISSING, flags, integers, numbers
from pepcharge.readers.identifications.engines import ENGINES, Engine
from pepcharge.readers.identifications.formats import ResultFile, summed_over_charges
from pepcharge.readers.identifications.notations import USUALLY_TERMINAL
from pepcharge.readers.identifications.raw_matches import RawMatches
from pepcharge.readers.identifications.search_modifications import SearchModifications
from pepcharge.readers.tables import TableFile, squeeze
from pepcharge.readers.tables.columns import missing_columns
from pepcharge.support.files import StrPath

ColumnNames = dict[str, str]
"""The names of columns in a file's header, by their meaning."""

# The meanings that become columns of `RawMatches.rows` under the same name.
_COPIED = ("modifications", "sites", "run", "spectrum", "proteins", "matched")
_NUMERIC = ("rt", "start", "finish", "scan", "rank", "intensity", "inverse_mobility")
# The other meanings that are numbers.
_MASSES = ("mass", "mz", "mh", "observed_mass", "observed_mz")
_SCORES = ("q_value", "probability", "expect", "score")

# The meanings that a wide table may have a column of for each run.
_PER_RUN = ("intensity", "rt", "start", "finish", "q_value", "match_type", "inverse_mobility")
# A run has an ion if one of these has a value for it.
_SIGNS_OF_DETECTION = ("intensity", "rt")
_NOT_DETECTED = (*MISSING, "0", "0.0")

_LOCALE_SAMPLE_ROWS = 2000


@dataclass
class _Cells:
    """A table's text with a column per meaning, which messages name by the file's own header."""

    text: pd.DataFrame
    names: ColumnNames
    path: StrPath

    def floats(self, meaning: str) -> np.ndarray:
        """Return a column as numbers, with NaN for blanks, and all NaN if it is absent."""
        if meaning not in self.text:
            return np.full(len(self.text), np.nan)
        # The scan is often cut out of another column, so it has no name in the file.
        name = meaning if meaning == "scan" else self.names.get(meaning, meaning)
        return numbers(self.text[meaning].to_frame(name), name, self.path, blanks=True)

    def charges(self) -> np.ndarray:
        name = self.names.get("charge", "charge")
        return integers(self.text["charge"].to_frame(name), name, self.path)


def read(file: ResultFile) -> RawMatches:
    """Return a row for each match or precursor, and in a wide table for each run that has it."""
    engine = ENGINES[file.format]
    header = file.table.header(_all_spellings(engine))
    names = _find_columns(engine, header)
    text = _read_by_meaning(file.table, engine, header, names)

    missing = [meaning for meaning in ("peptide", *engine.needs) if meaning not in text]
    if engine.rewrite and not missing and len(text) > 0:
        engine.rewrite(text)
    if "charge" not in text:  # only now, because the rewrite may have found it in another column
        missing.append("charge")
    _refuse_missing(file.path, missing, engine, header)
    _replace_decimal_commas(text)

    cells = _Cells(text, names, file.path)
    return RawMatches(
        _rows(cells, engine),
        engine.parse,
        scores=_scores(cells),
        filtered_to=0 if engine.filtered else 1,
        searched_for=_assumed_modifications(engine),
        dia=engine.dia,
        features=engine.features,
        no_intensity="" if "intensity" in text else _why_no_intensity(engine, header),
        warnings=_faims_warnings(text),
    )


# Finding the columns


def _all_spellings(engine: Engine) -> list[str]:
    spellings = []
    for meaning in engine.columns:
        spellings += engine.spellings(meaning)
    return spellings


def _find_columns(engine: Engine, header: list[str]) -> ColumnNames:
    names = {}
    for meaning in engine.columns:
        name = _find_column(engine.spellings(meaning), header)
        if name is not None:
            names[meaning] = name
    return names


def _find_column(spellings: Iterable[str], header: list[str]) -> str | None:
    """Return the header's name for the first of the spellings that it has, exactly or squeezed."""
    for spelling in spellings:
        if spelling in header:
            return spelling
        squeezed = squeeze(spelling)
        for name in header:
            if squeeze(name) == squeezed:
                return name
    return None


def _refuse_missing(path: StrPath, missing: list[str], engine: Engine, header: list[str]) -> None:
    if "charge" in missing and "peptide" not in missing:
        raise summed_over_charges(path, f"it has no column {engine.spellings('charge')[0]!r}")
    if missing:
        usual_names = [engine.spellings(meaning)[0] for meaning in missing]
        raise missing_columns(path, usual_names, header)


def _columns_of_runs(
    engine: Engine, header: list[str], shared_names: ColumnNames
) -> dict[str, ColumnNames]:
    """Return, by run, the columns of a wide table, such as `A1 Intensity` or `[1] a.EG.ApexRT`."""
    unclaimed = [name for name in header if name and name not in shared_names.values()]
    if engine.bare_run_columns:
        return {name: {"intensity": name} for name in unclaimed}

    candidates: dict[str, ColumnNames] = defaultdict(dict)
    for meaning in _PER_RUN:
        if meaning not in engine.columns or meaning in shared_names:
            continue
        for spelling in engine.spellings(meaning):
            for run, name in _runs_with_column(spelling, unclaimed):
                candidates[run].setdefault(meaning, name)

    # `A1 MaxLFQ Intensity` and `A1 Apex Ion Mobility` look like columns of runs that do not exist.
    most_columns = max((len(names) for names in candidates.values()), default=0)
    runs = {}
    for run, names in candidates.items():
        shows_detection = any(meaning in names for meaning in _SIGNS_OF_DETECTION)
        if len(names) == most_columns and shows_detection and not run.endswith("MaxLFQ"):
            runs[run] = names
    return runs


def _runs_with_column(spelling: str, header: list[str]) -> list[tuple[str, str]]:
    """Return (run, name) for each name that is a run and then the spelling, however punctuated."""
    ending = r"[\W_]*".join(re.findall(r"[A-Za-z0-9]+", spelling))
    pattern = re.compile(rf"(?:\[\d+\] )?(?P<run>.+?)[ ._]{ending}", re.IGNORECASE)
    found = []
    for name in header:
        parts = pattern.fullmatch(name)
        if parts:
            found.append((parts["run"], name))
    return found


# Reading the text


def _read_by_meaning(
    table: TableFile, engine: Engine, header: list[str], names: ColumnNames
) -> pd.DataFrame:
    """Return the table's text with a column for each meaning, and with its runs in rows."""
    names_by_run = {}
    if engine.wide and "run" not in names:
        names_by_run = _columns_of_runs(engine, header, names)
    wanted = list(names.values())
    for run_names in names_by_run.values():
        wanted += run_names.values()
    as_written = table.read(list(dict.fromkeys(wanted)), optional=[], exported=True)

    if names_by_run:
        text = _stack_runs(as_written, names, names_by_run)
    else:
        text = _renamed(as_written, names)
    for meaning in ("modifications", "sites"):
        if meaning in text:
            text[meaning] = text[meaning].replace(["NA", "nan"], "")  # a blank, as R writes it
    if engine.repeats_rows:
        return text.drop_duplicates().copy()
    return text


def _renamed(as_written: pd.DataFrame, names: ColumnNames) -> pd.DataFrame:
    """Return a column for each meaning. Two meanings may share a column of the file."""
    return pd.DataFrame({meaning: as_written[name] for meaning, name in names.items()})


def _stack_runs(
    as_written: pd.DataFrame, shared_names: ColumnNames, names_by_run: dict[str, ColumnNames]
) -> pd.DataFrame:
    """Return each run's rows below one another, without the ions that the run does not have."""
    tables = []
    for run, run_names in names_by_run.items():
        table = _renamed(as_written, shared_names | run_names)
        signs = [meaning for meaning in _SIGNS_OF_DETECTION if meaning in run_names]
        is_absent = table[signs].isin(_NOT_DETECTED).all(axis=1)
        tables.append(table[~is_absent].assign(run=run))
    return pd.concat(tables).fillna("")


def _replace_decimal_commas(text: pd.DataFrame) -> None:
    """Turn decimal commas into points, if a Windows program exported in a locale that has them.

    The times and masses show which it was. In another column, a lone `1,234` could be a thousand.
    """
    with_decimals = [meaning for meaning in ("rt", "start", *_MASSES) if meaning in text]
    sample = text[with_decimals].head(_LOCALE_SAMPLE_ROWS)
    cells = pd.Series(sample.to_numpy().ravel(), dtype=object)
    has_commas = cells.str.fullmatch(r"\d+,\d+").any()
    has_points = cells.str.contains(".", regex=False).any()
    if has_commas and not has_points:
        for meaning in ("charge", *_NUMERIC, *_MASSES, *_SCORES):
            if meaning in text:
                text[meaning] = text[meaning].str.replace(",", ".")


# From text to RawMatches


def _rows(cells: _Cells, engine: Engine) -> pd.DataFrame:
    text = cells.text
    charge = cells.charges()
    if len(charge) > 0 and (charge == -1).all():
        raise summed_over_charges(cells.path, "its charges are all -1")

    # An engine states a mass in one of these forms. The others are NaN, which fmax passes over.
    engine_masses = [
        cells.floats("mass"),
        (cells.floats("mz") - PROTON) * charge,
        cells.floats("mh") - PROTON,
    ]
    precursor_masses = [
        cells.floats("observed_mass"),
        (cells.floats("observed_mz") - PROTON) * charge,
    ]
    columns = {
        "notation": text["peptide"].to_numpy(),
        "charge": charge,
        "engine_mass": np.fmax.reduce(engine_masses),
        "precursor_mass": np.fmax.reduce(precursor_masses),
        "units_per_minute": engine.units_per_minute,
    }
    for meaning in _COPIED:
        if meaning in text:
            columns[meaning] = text[meaning].to_numpy()
    for meaning in _NUMERIC:
        if meaning in text:
            columns[meaning] = cells.floats(meaning)
    if "decoy" in text:
        columns["decoy"] = flags(text, "decoy", cells.path)
    if "rejected" in text:
        columns["rejected"] = text["rejected"].fillna("").to_numpy()
    return pd.DataFrame(columns)


def _scores(cells: _Cells) -> pd.DataFrame:
    """Return the scores, under names that `fdr.score_kind` knows."""
    return pd.DataFrame(
        {
            "q_value": cells.floats("q_value"),
            "pep": 1 - cells.floats("probability"),
            "expect": cells.floats("expect"),
            "score": cells.floats("score"),
        }
    )


def _assumed_modifications(engine: Engine) -> SearchModifications:
    """Return what the search is taken to have allowed, since a table does not declare it."""
    if not engine.terminus_on_first_residue:
        return SearchModifications()
    # What reacts with the N-terminal amine reacts with that of a lysine too.
    on_lysine = {("K", name) for name in USUALLY_TERMINAL}
    return SearchModifications(n_terminal=set(USUALLY_TERMINAL), side_chain=on_lysine)


def _why_no_intensity(engine: Engine, header: list[str]) -> str:
    """Return why the file's other quantities do not serve, or a blank if it has none."""
    other = _find_column(engine.other_quantities, header)
    if other is None:
        return ""
    wanted = engine.spellings("intensity")[0]
    return f"it has {other!r}, which counts fragments or reporter ions, but no {wanted!r}"


def _faims_warnings(text: pd.DataFrame) -> list[str]:
    if "faims" not in text:
        return []
    voltages = pd.to_numeric(text["faims"], errors="coerce").fillna(0)
    if (voltages == 0).all():
        return []
    return ["It was measured with FAIMS, whose voltages select charges."]
