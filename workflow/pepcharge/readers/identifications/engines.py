"""The engines whose results are tables, and what their columns are called in any version.

A new engine needs no reader, only an entry in `ENGINES`: `formats.py` recognises its table by the
signature, and `result_tables.py` reads it. Its `columns` give the file's names for these meanings:

| meaning | the column holds |
|---|---|
| `peptide`, `modifications`, `sites` | what the engine's `parse` is given, in this order |
| `charge` | the precursor's charge |
| `run`, `spectrum`, `scan`, `rank` | where the match was made, and its rank there |
| `rt`, `start`, `finish` | its time and its elution window |
| `mass`, `mz`, `mh` | the calculated neutral mass, m/z or MH+; one is enough |
| `observed_mass`, `observed_mz` | the same, as measured |
| `q_value`, `probability`, `expect`, `score` | how sure it is; a higher `score` is better |
| `decoy`, `proteins` | a mark of true or false; accessions between semicolons |
| `intensity`, `inverse_mobility`, `faims` | its MS1 intensity, 1/K0 and compensation voltage |

Any other meaning is for the engine's own function in `engine_quirks.py`.

Several names for one meaning stand between bars, and the first that a file has is used. Names are
compared without case, spaces or punctuation, which also covers R's and Parquet's spellings.
"""

from collections.abc import Callable
from dataclasses import dataclass

import pandas as pd

from pepcharge.chemistry.peptide import Peptide, parse_proforma
from pepcharge.readers.identifications import engine_quirks, notations
from pepcharge.readers.identifications.raw_matches import MINUTES, SECONDS


@dataclass(frozen=True, kw_only=True)
class Engine:
    """How to recognise and read one kind of table."""

    # A table is this engine's if it has `min_signature_columns` of the `signature`.
    signature: tuple[str, ...]
    min_signature_columns: int = 2

    columns: dict[str, str]  # the names of its columns, by their meaning
    needs: tuple[str, ...] = ()  # the meanings that it must have, besides `peptide` and `charge`
    other_quantities: tuple[str, ...] = ()  # columns that are not a precursor's MS1 intensity
    rewrite: Callable[[pd.DataFrame], None] | None = None  # its function in engine_quirks.py
    parse: Callable[..., Peptide] = notations.parse_inline
    units_per_minute: int = MINUTES

    filtered: bool = False  # it exports only the matches that passed
    terminus_on_first_residue: bool = False  # it writes N-terminal modifications on residue 1
    repeats_rows: bool = False  # it may repeat a precursor's row for each fragment
    wide: bool = False  # it may have columns for each run, in place of rows
    bare_run_columns: bool = False  # each of those is an intensity, headed by the run's name alone
    dia: bool = False  # the acquisition is data-independent
    features: bool = False  # each row's intensity is of a feature of its own

    def spellings(self, meaning: str) -> list[str]:
        """Return the names that the column of this meaning may have, the preferred one first."""
        return self.columns[meaning].split(" | ")


ENGINES = {
    "fragpipe": Engine(
        signature=("Assigned Modifications", "Spectrum", "Retention"),
        columns={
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
            "other_proteins": "Mapped Proteins",
            "intensity": "Intensity",
            "inverse_mobility": "Ion Mobility",
            "faims": "Compensation Voltage",
        },
        parse=notations.parse_fragpipe,
        needs=("spectrum", "rt", "modifications"),
        rewrite=engine_quirks.fragpipe,
        units_per_minute=SECONDS,
    ),
    "fragpipe_ions": Engine(
        signature=("Peptide Sequence", "Assigned Modifications"),
        columns={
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
        parse=notations.parse_fragpipe,
        rewrite=engine_quirks.fragpipe_ions,
        units_per_minute=SECONDS,
        filtered=True,
        wide=True,
        features=True,
    ),
    "sage": Engine(
        signature=("spectrum_q", "scannr", "calcmass"),
        columns={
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
        parse=parse_proforma,
        needs=("run", "spectrum", "rt", "q_value"),
        rewrite=engine_quirks.sage,
        other_quantities=("ms2_intensity",),
    ),
    "sage_lfq": Engine(
        signature=("spectral_angle", "q_value", "proteins", "peptide"),
        columns={
            "run": "filename",
            "peptide": "peptide",
            "charge": "charge",
            "q_value": "q_value",
            "score": "score",
            # These two are named only so that they are not taken for runs.
            "spectral_angle": "spectral_angle",
            "sequence": "stripped_peptide",
            "decoy": "is_decoy",
            "proteins": "proteins",
            "intensity": "intensity",
        },
        parse=parse_proforma,
        min_signature_columns=4,
        wide=True,
        bare_run_columns=True,
        features=True,
    ),
    "diann": Engine(
        signature=(
            "Stripped.Sequence",
            "Precursor.Id",
            "RT.Start",
            "RT.Stop",
            "Ms1.Area",
            "Protein.Group",
        ),
        columns={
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
        other_quantities=("Precursor.Quantity", "Precursor.Normalised"),
    ),
    "spectronaut": Engine(
        signature=(
            "R.FileName",
            "EG.ModifiedSequence",
            "EG.ModifiedPeptide",
            "EG.PrecursorId",
            "FG.Charge",
            "FG.LabeledSequence",
            "EG.ApexRT",
            "EG.Qvalue",
            "PG.ProteinGroups",
        ),
        columns={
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
        rewrite=engine_quirks.spectronaut,
        filtered=True,
        repeats_rows=True,
        wide=True,
        dia=True,
        other_quantities=("FG.Quantity", "FG.MS2Quantity", "FG.MS2RawQuantity", "F.PeakArea"),
    ),
    "proteome_discoverer": Engine(
        signature=(
            "Annotated Sequence",
            "First Scan",
            "PSM Ambiguity",
            "Theo. MH+ [Da]",
            "Theo MHplus in Da",
            "RT [min]",
            "RT in min",
            "Master Protein Accessions",
        ),
        columns={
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
        parse=notations.parse_discoverer,
        needs=("modifications",),
        rewrite=engine_quirks.proteome_discoverer,
        filtered=True,
        other_quantities=("Average Reporter S/N",),
    ),
    "metamorpheus": Engine(
        signature=("Full Sequence", "Base Sequence", "Scan Retention Time"),
        columns={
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
        rewrite=engine_quirks.metamorpheus,
    ),
    "peaks": Engine(
        signature=("-10lgP", "Source File", "Found By", "AScore"),
        columns={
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
        rewrite=engine_quirks.peaks,
        filtered=True,
        terminus_on_first_residue=True,
    ),
    "alphadia": Engine(
        signature=(
            "mod_sites",
            "rt_observed",
            "mz_library",
            "precursor.mod_sites",
            "precursor.rt.observed",
        ),
        columns={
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
        parse=notations.parse_alphadia,
        needs=("modifications", "sites"),
        units_per_minute=SECONDS,
        filtered=True,
        dia=True,
        features=True,
        other_quantities=("intensity", "precursor.intensity"),
    ),
    "alphapept": Engine(
        signature=(
            "naked_sequence",
            "sequence_naked",
            "raw_idx",
            "feature_idx",
            "score_precursor",
            "shortname",
        ),
        columns={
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
        parse=notations.parse_alphapept,
        rewrite=engine_quirks.alphapept,
        filtered=True,
        terminus_on_first_residue=True,
    ),
    "skyline": Engine(
        signature=(
            "Precursor Charge",
            "Replicate Name",
            "Replicate",
            "Best Retention Time",
            "Total Area MS1",
            "Peptide Modified Sequence",
            "Min Start Time",
            "Precursor Mz",
            "Isotope Label Type",
        ),
        columns={
            "run": "File Name | File Path | Replicate Name | Replicate",
            "peptide": "Modified Sequence Monoisotopic Masses"
            " | Peptide Modified Sequence Monoisotopic Masses"
            " | Modified Sequence Unimod Ids | Peptide Modified Sequence Unimod Ids"
            " | Modified Sequence Full Names | Peptide Modified Sequence Full Names"
            " | Modified Sequence | Peptide Modified Sequence",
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
        rewrite=engine_quirks.skyline,
        filtered=True,
        terminus_on_first_residue=True,
        repeats_rows=True,
        wide=True,
        dia=True,
        other_quantities=("Total Area Fragment", "Total Area", "Normalized Area", "Area"),
    ),
}
