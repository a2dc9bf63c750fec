"""The engines whose results are tables: what their columns are called, in any version.

Names are compared without case, spaces or punctuation, which also covers R's and Parquet's
spellings. Of several names for one thing, the first that a file has is used.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.readers.identifications import notations
from pepcharge.readers.spectrum_names import scan_number, split_spectrum_name

AMBIGUOUS = "tied with another peptide"


@dataclass(frozen=True)
class Engine:
    marks: str  # `telling` of these columns tell the format
    columns: dict[str, str]  # by meaning; `result_tables.py` lists the meanings
    parse: Callable[..., Peptide] = notations.parse_inline  # of peptide, modifications and sites
    telling: int = 2
    needs: tuple[str, ...] = ()  # besides the peptide and its charge
    amend: Callable[[pd.DataFrame], None] | None = None  # rewrites cells of its own kind, as text
    per_minute: int = 1
    filtered: bool = False  # it exports only what passed
    folded: bool = False  # it writes N-terminal modifications on residue 1
    repeats: bool = False  # a row for each fragment, perhaps
    wide: bool = False  # columns for each run, perhaps
    dia: bool = False
    features: bool = False
    other_quantities: str = ""  # columns that are not a precursor's MS1 intensity


def _fragpipe(table: pd.DataFrame) -> None:
    names = [split_spectrum_name(name) for name in table["spectrum"]]
    table["run"], table["scan"] = [run for run, _ in names], [str(scan) for _, scan in names]
    if "mapped" in table and "proteins" in table:
        table["proteins"] += ";" + table["mapped"].str.replace(",", ";")


def _fragpipe_ions(table: pd.DataFrame) -> None:
    if "match_type" in table:
        table["matched"] = table["match_type"].str.upper() == "MBR"


def _sage(table: pd.DataFrame) -> None:
    table["scan"] = [str(scan_number(name)) for name in table["spectrum"]]
    if "label" in table and "decoy" not in table:
        table["decoy"] = table["label"].str.startswith("-").astype(str)


def _spectronaut(table: pd.DataFrame) -> None:
    parts = table["peptide"].str.extract(r"^(.*_)\.(\d+)$")  # a precursor's id
    table["peptide"] = parts[0].fillna(table["peptide"])
    if "charge" not in table and parts[1].notna().all():
        table["charge"] = parts[1]
    if "imputed" in table and "intensity" in table:
        table.loc[table["imputed"].str.lower() == "true", "intensity"] = ""


def _discoverer(table: pd.DataFrame) -> None:
    if "ambiguity" in table:
        table["rejected"] = table["ambiguity"].map({"Rejected": "below the engine's threshold"})
    if "q_value" not in table and "confidence" in table:  # its default levels
        table["q_value"] = table["confidence"].map({"High": "0.01", "Medium": "0.05"}).fillna("1")


def _metamorpheus(table: pd.DataFrame) -> None:
    """Where several proteins or peptides fit, a cell has a value for each."""
    forms = table["peptide"].str.split("|")
    table["rejected"] = forms.map(lambda own: AMBIGUOUS if len(set(own)) > 1 else "")
    table["peptide"] = forms.str[0]
    if "mass" in table:
        table["mass"] = table["mass"].str.split("|").str[0]
    if "decoy" in table:
        table["decoy"] = table["decoy"].str.contains("[DY]").astype(str)


def _peaks(table: pd.DataFrame) -> None:
    flanked = table["peptide"].str.extract(r"^(?:[A-Z]\.)?(.+?)(?:\.[A-Z])?$")[0]
    table["peptide"] = flanked.fillna("").str.replace(r"\(sub [A-Z]\)", "", regex=True)
    if "spectrum" in table:
        table["scan"] = table["spectrum"].str.extract(r"^(?:F\d+:)?(\d+)$")[0].fillna("")
    if "proteins" in table:
        table["proteins"] = table["proteins"].str.replace(":", ";")
    if "mobility_range" in table:
        ends = table["mobility_range"].str.extract(r"^(\d+\.\d+)\s*-\s*(\d+\.\d+)$").astype(float)
        table["inverse_mobility"] = ends.mean(axis=1).astype(str)


def _skyline(table: pd.DataFrame) -> None:
    if "label" in table:
        # A peptide's sequence does not show the label that its precursor's m/z has.
        heavy = ~table["label"].str.lower().isin(["light", ""])
        table["rejected"] = heavy.map({True: "isotope-labelled standard"})
        table.loc[heavy, "mz"] = ""


ENGINES = {
    "fragpipe": Engine(
        "Assigned Modifications | Spectrum | Retention",
        {
            "spectrum": "Spectrum",
            "peptide": "Peptide",
            "modifications": "Assigned Modifications",
            "charge": "Charge",
            "rt": "Retention",
            "mass": "Calculated Peptide Mass",
            "observed_mass": "Observed Mass",
            "q_value": "Qvalue",
            "probability": "Probability | PeptideProphet Probability",
            "expect": "Expectation",
            "decoy": "Is Decoy",
            "proteins": "Protein",
            "mapped": "Mapped Proteins",
            "intensity": "Intensity",
            "inverse_mobility": "Ion Mobility",
            "faims": "Compensation Voltage",
        },
        notations.parse_fragpipe,
        needs=("spectrum", "rt", "modifications"),
        amend=_fragpipe,
        per_minute=60,
    ),
    "fragpipe_ions": Engine(
        "Peptide Sequence | Assigned Modifications",
        {
            "peptide": "Peptide Sequence",
            "modifications": "Assigned Modifications",
            "charge": "Charge",
            "mz": "M/Z",
            "rt": "Apex Retention Time",
            "match_type": "Match Type",
            "proteins": "Protein",
            "intensity": "Intensity",
            "inverse_mobility": "Ion Mobility | Apex Ion Mobility",
            "faims": "Compensation Voltage",
        },
        notations.parse_fragpipe,
        amend=_fragpipe_ions,
        per_minute=60,
        filtered=True,
        wide=True,
        features=True,
    ),
    "sage": Engine(
        "spectrum_q | scannr | calcmass",
        {
            "run": "filename",
            "spectrum": "scannr",
            "peptide": "peptide",
            "charge": "charge",
            "rt": "rt",
            "mass": "calcmass",
            "observed_mass": "expmass",
            "rank": "rank",
            "q_value": "spectrum_q | spectrum_fdr | q_value",
            "score": "sage_discriminant_score | hyperscore",
            "decoy": "is_decoy",
            "label": "label",
            "proteins": "proteins",
            "intensity": "ms1_intensity",
            "inverse_mobility": "ion_mobility",
        },
        parse_proforma,
        needs=("run", "spectrum", "rt", "q_value"),
        amend=_sage,
        other_quantities="ms2_intensity",
    ),
    "sage_lfq": Engine(
        "spectral_angle | q_value | proteins | peptide",
        {
            "run": "filename",
            "peptide": "peptide",
            "charge": "charge",
            "q_value": "q_value",
            "score": "score",
            "angle": "spectral_angle",
            "stripped": "stripped_peptide",
            "decoy": "is_decoy",
            "proteins": "proteins",
            "intensity": "intensity",
        },
        parse_proforma,
        telling=4,
        wide=True,
        features=True,
    ),
    "diann": Engine(
        "Stripped.Sequence | Precursor.Id | RT.Start | RT.Stop | Ms1.Area | Protein.Group",
        {
            "run": "Run | File.Name",
            "peptide": "Modified.Sequence",
            "charge": "Precursor.Charge",
            "rt": "RT",
            "start": "RT.Start",
            "finish": "RT.Stop",
            "mz": "Precursor.Mz",
            "q_value": "Q.Value",
            "decoy": "Decoy",
            "proteins": "Protein.Ids | Protein.Group",
            "intensity": "Ms1.Area",
            "inverse_mobility": "IM",
        },
        needs=("run", "q_value"),
        dia=True,
        features=True,
        other_quantities="Precursor.Quantity | Precursor.Normalised",
    ),
    "spectronaut": Engine(
        "R.FileName | EG.ModifiedSequence | EG.ModifiedPeptide | EG.PrecursorId | FG.Charge"
        " | FG.LabeledSequence | EG.ApexRT | EG.Qvalue | PG.ProteinGroups",
        {
            "run": "R.FileName | R.Raw File Name | R.Label",
            "peptide": "FG.LabeledSequence | EG.ModifiedSequence | EG.ModifiedPeptide"
            " | EG.PrecursorId | EG.IntPIMID",
            "charge": "FG.Charge",
            "rt": "EG.ApexRT | EG.MeanApexRT | EG.RTEmpirical",
            "start": "EG.StartRT",
            "finish": "EG.EndRT",
            "mz": "FG.PrecMz",
            "q_value": "EG.Qvalue | FG.Qvalue",
            "decoy": "EG.IsDecoy",
            "imputed": "EG.IsImputed",
            "proteins": "PG.ProteinAccessions | PG.ProteinGroups",
            "intensity": "FG.MS1RawQuantity | FG.MS1Quantity | FG.MS1PeakArea",
            "inverse_mobility": "FG.ApexIonMobility | EG.ApexIonMobility | EG.IonMobility",
        },
        amend=_spectronaut,
        filtered=True,
        repeats=True,
        wide=True,
        dia=True,
        other_quantities="FG.Quantity | FG.MS2Quantity | FG.MS2RawQuantity | F.PeakArea",
    ),
    "proteome_discoverer": Engine(
        "Annotated Sequence | First Scan | PSM Ambiguity | Theo. MH+ [Da] | Theo MHplus in Da"
        " | RT [min] | RT in min | Master Protein Accessions",
        {
            "run": "Spectrum File | File ID",
            "spectrum": "First Scan",
            "scan": "First Scan",
            "peptide": "Annotated Sequence | Sequence",
            "modifications": "Modifications",
            "charge": "Charge",
            "rt": "RT [min] | RT in min",
            "mh": "Theo. MH+ [Da] | Theo MHplus in Da",
            "observed_mz": "m/z [Da] | mz in Da",
            "rank": "Rank",
            "ambiguity": "PSM Ambiguity",
            "confidence": "Confidence | Confidence Level",
            "q_value": "Percolator q-Value | q-Value",
            "score": "XCorr | Ions Score | Amanda Score | Byonic Score",
            "proteins": "Protein Accessions | Master Protein Accessions",
            "intensity": "Precursor Abundance | Precursor Area | Intensity",
            "faims": "Comp. Voltage [V] | Comp Voltage in V",
        },
        notations.parse_discoverer,
        needs=("modifications",),
        amend=_discoverer,
        filtered=True,
        other_quantities="Average Reporter S/N",
    ),
    "metamorpheus": Engine(
        "Full Sequence | Base Sequence | Scan Retention Time",
        {
            "run": "File Name",
            "spectrum": "Scan Number",
            "scan": "Scan Number",
            "peptide": "Full Sequence",
            "charge": "Precursor Charge",
            "rt": "Scan Retention Time",
            "mass": "Monoisotopic Mass | Peptide Monoisotopic Mass",
            "observed_mass": "Precursor Mass",
            "q_value": "QValue",
            "score": "Score",
            "decoy": "Decoy/Contaminant/Target | Decoy",
            "proteins": "Accession | Protein Accession",
            "intensity": "Precursor Intensity",
            "inverse_mobility": "1/K0",
        },
        amend=_metamorpheus,
    ),
    "peaks": Engine(
        "-10lgP | Source File | Found By | AScore",
        {
            "run": "Source File",
            "spectrum": "Scan",
            "peptide": "Peptide",
            "charge": "z | Charge",
            "rt": "RT",
            "mass": "Mass",
            "observed_mz": "m/z",
            "score": "-10lgP",
            "proteins": "Accession",
            "intensity": "Area",
            "mobility_range": "1/k0 Range",
        },
        needs=("score",),  # de novo candidates have none, and are no identifications
        amend=_peaks,
        filtered=True,
        folded=True,
    ),
    "alphadia": Engine(
        "mod_sites | rt_observed | mz_library | precursor.mod_sites | precursor.rt.observed",
        {
            "run": "run | raw.name",
            "peptide": "sequence | precursor.sequence",
            "modifications": "mods | precursor.mods",
            "sites": "mod_sites | precursor.mod_sites",
            "charge": "charge | precursor.charge",
            "rt": "rt_observed | precursor.rt.observed",
            "mz": "mz_library | precursor.mz.library",
            "q_value": "qval | precursor.qval",
            "decoy": "decoy | precursor.decoy",
            "proteins": "proteins | pg.proteins",
            "intensity": "sum_ms1_intensity",
            "inverse_mobility": "mobility_observed | precursor.mobility.observed",
        },
        notations.parse_alphadia,
        needs=("modifications", "sites"),
        per_minute=60,
        filtered=True,
        dia=True,
        features=True,
        other_quantities="intensity | precursor.intensity",
    ),
    "alphapept": Engine(
        "naked_sequence | sequence_naked | raw_idx | feature_idx | score_precursor | shortname",
        {
            "run": "filename | shortname",
            "peptide": "sequence",
            "charge": "charge",
            "rt": "rt_apex | rt",
            "start": "rt_start",
            "finish": "rt_end",
            "observed_mass": "mass",
            "q_value": "q_value",
            "decoy": "decoy",
            "match_type": "type",
            "proteins": "protein",
            "intensity": "ms1_int_sum | int_sum | ms1_int_sum_area | ms1_int_sum_apex",
            "inverse_mobility": "mobility",
        },
        notations.parse_alphapept,
        amend=lambda table: table.insert(0, "matched", table.get("match_type", "") == "matched"),
        filtered=True,
        folded=True,
    ),
    "skyline": Engine(
        "Precursor Charge | Replicate Name | Replicate | Best Retention Time | Total Area MS1"
        " | Peptide Modified Sequence | Min Start Time | Precursor Mz | Isotope Label Type",
        {
            "run": "File Name | File Path | Replicate Name | Replicate",
            "peptide": " | ".join(
                f"{level}Modified Sequence{form}"
                for form in (" Monoisotopic Masses", " Unimod Ids", " Full Names", "")
                for level in ("", "Peptide ")
            ),
            "charge": "Precursor Charge",
            "rt": "Best Retention Time | Peptide Retention Time | Retention Time",
            "start": "Min Start Time",
            "finish": "Max End Time",
            "mz": "Precursor Mz",
            "q_value": "Detection Q Value | annotation_QValue",
            "decoy": "Is Decoy",
            "label": "Isotope Label Type",
            "proteins": "Protein Name | Protein Accession | Protein",
            "intensity": "Total Area MS1",
        },
        amend=_skyline,
        filtered=True,
        folded=True,
        repeats=True,
        wide=True,
        dia=True,
        other_quantities="Total Area Fragment | Total Area | Normalized Area | Area",
    ),
}
