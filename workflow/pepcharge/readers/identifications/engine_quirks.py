"""Rewriting what single engines put in their tables into the form that all of them are read from.

Each function changes a table in place. Its columns are named by their meanings, which `engines.py`
lists, and its cells are text, but for the true or false of `matched`.
"""

import pandas as pd

from pepcharge.readers.identifications.rows import BELOW_THRESHOLD, TIED
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name

# The q-values up to which Proteome Discoverer gives each confidence, by default.
_DISCOVERER_Q_VALUES = {"High": "0.01", "Medium": "0.05"}


def fragpipe(table: pd.DataFrame) -> None:
    """Take the run and the scan from the spectrum's name, and join the two lists of proteins."""
    names = [split_spectrum_name(name) for name in table["spectrum"]]
    table["run"] = [name.run for name in names]
    table["scan"] = [str(name.scan) for name in names]
    if "other_proteins" in table and "proteins" in table:
        table["proteins"] += ";" + table["other_proteins"].str.replace(",", ";")


def fragpipe_ions(table: pd.DataFrame) -> None:
    """Mark the matches between runs."""
    if "match_type" in table:
        table["matched"] = table["match_type"].str.upper() == "MBR"


def sage(table: pd.DataFrame) -> None:
    """Take the scan from the spectrum's id, and the decoys from their label of -1."""
    table["scan"] = [str(scan_number(name)) for name in table["spectrum"]]
    if "label" in table and "decoy" not in table:
        table["decoy"] = table["label"].str.startswith("-").astype(str)


def spectronaut(table: pd.DataFrame) -> None:
    """Split a precursor's id, such as `_PEPTIDEK_.2`, and blank any imputed intensity."""
    precursor = table["peptide"].str.extract(r"^(?P<peptide>.*_)\.(?P<charge>\d+)$")
    table["peptide"] = precursor["peptide"].fillna(table["peptide"])
    if "charge" not in table and precursor["charge"].notna().all():
        table["charge"] = precursor["charge"]
    if "imputed" in table and "intensity" in table:
        table.loc[table["imputed"].str.lower() == "true", "intensity"] = ""


def proteome_discoverer(table: pd.DataFrame) -> None:
    """Mark the rejected matches, and let the level of confidence stand in for a q-value."""
    if "ambiguity" in table:
        table["rejected"] = table["ambiguity"].map({"Rejected": BELOW_THRESHOLD})
    if "q_value" not in table and "confidence" in table:
        table["q_value"] = table["confidence"].map(_DISCOVERER_Q_VALUES).fillna("1")


def metamorpheus(table: pd.DataFrame) -> None:
    """Reduce the cells that have a value for each fitting protein or peptide, between bars."""
    candidates = table["peptide"].str.split("|")
    table["rejected"] = [TIED if len(set(peptides)) > 1 else "" for peptides in candidates]
    table["peptide"] = candidates.str[0]
    if "mass" in table:
        table["mass"] = table["mass"].str.split("|").str[0]
    if "decoy" in table:  # one kind of column has D, C or T, and the other Y or N
        table["decoy"] = table["decoy"].str.contains("[DY]").astype(str)


def peaks(table: pd.DataFrame) -> None:
    """Strip the peptide of its flanks and notes, and read PEAKS' scans, proteins and mobility."""
    # `K.PEPA(sub T)IDEK.R` has flanking residues, and notes that its A replaces the database's T.
    peptide = table["peptide"].str.extract(r"^(?:[A-Z]\.)?(.+?)(?:\.[A-Z])?$", expand=False)
    table["peptide"] = peptide.fillna("").str.replace(r"\(sub [A-Z]\)", "", regex=True)
    if "spectrum" in table:  # `F1:96` is scan 96 of fraction 1
        table["scan"] = table["spectrum"].str.extract(r"^(?:F\d+:)?(\d+)$", expand=False).fillna("")
    if "proteins" in table:
        table["proteins"] = table["proteins"].str.replace(":", ";")
    if "mobility_range" in table:
        ends = table["mobility_range"].str.extract(r"^(\d+\.\d+)\s*-\s*(\d+\.\d+)$").astype(float)
        table["inverse_mobility"] = ends.mean(axis=1).astype(str)


def alphapept(table: pd.DataFrame) -> None:
    """Mark the matches between runs."""
    if "match_type" in table:
        table["matched"] = table["match_type"] == "matched"


def skyline(table: pd.DataFrame) -> None:
    """Reject the heavy standards, whose sequence does not show the label that their m/z has."""
    if "label" in table:
        is_heavy = ~table["label"].str.lower().isin(["light", ""])
        table["rejected"] = is_heavy.map({True: "isotope-labelled standard"})
        table.loc[is_heavy, "mz"] = ""
