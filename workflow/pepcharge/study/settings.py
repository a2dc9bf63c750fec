"""The whole configuration, and one row of the run sheet."""

from typing import Any

from pydantic import ConfigDict, Field

from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.archives.settings import ArchiveSettings
from pepcharge.extraction.settings import RunSettings
from pepcharge.prediction.settings import TrainingSettings
from pepcharge.search.settings import SearchSettings
from pepcharge.support.settings import Settings, key, part


class Selection(Settings):
    """The section `select`, which limits the work to a part of the sheet."""

    sources: list[str | int] = key([], "Work only on the runs of these sources.")
    runs: list[str] = key([], "And on these runs. Quote a name that looks like a number.")


class StudySettings(RunSettings):
    """The configuration of a study."""

    runs: str = key("", "The run sheet: TSV, CSV or xlsx.")
    select: Selection = part(Selection)
    extracted_folder: str = key(
        "",
        "A folder with a subfolder per run in Xu et al.'s output format, to use in place of the "
        "raw files.",
    )
    proteomes: dict[str, str] = part(
        dict, "Short names for the sheet's fasta column, each with its path or URL."
    )
    archives: ArchiveSettings = part(ArchiveSettings)
    search: SearchSettings = part(SearchSettings)
    analysis: AnalysisSettings = part(AnalysisSettings)
    prediction: TrainingSettings = part(TrainingSettings)
    # The companions check their own sections.
    ccs: dict[str, Any] | None = None
    hdpr: dict[str, Any] | None = None
    msn: dict[str, Any] | None = None
    rrf: dict[str, Any] | None = None


class SheetRow(Settings):
    """One row of the run sheet. Any other column is a condition that labels figures."""

    model_config = ConfigDict(extra="allow")

    run: str = Field(
        pattern=r"^[^./\\{}<>|\x00-\x1f][^/\\{}<>|\x00-\x1f]{0,149}$",
        description="A run needs a name of 1 to 150 characters that does not start with a dot "
        r"and has none of / \ { } < > | or a line break.",
    )
    spectra: str = key("", "A path, a URL, an accession, ACCESSION/NAME, or simulated.")
    identifications: str = key(
        "", "A path, a URL, an accession or ACCESSION/NAME. Blank asks for the built-in search."
    )
    raw_file: str = key("", "What the identifications and archives call the run, if not its name.")
    fasta: str = key("", "For the built-in search, a path, a URL or a name under proteomes.")
    enzyme: str = key("", "For the built-in search. Trypsin if blank.")
    cysteine: str = key(
        "", "For the built-in search, a Unimod name or none. Carbamidomethyl if blank."
    )
    fixed_modifications: str = key(
        "", "For the built-in search, any others, such as TMT6plex (K); TMT6plex (N-term)."
    )
    variable_modifications: str = key(
        "",
        "For the built-in search, or none. If blank, Oxidation (M); Acetyl (Protein N-term).",
    )
    quantities: str = key(
        "", "In place of spectra and identifications, search results with MS1 intensities."
    )
    extracted: str = key(
        "", "In place of spectra and identifications, a folder in Xu et al.'s output format."
    )
    source: str = key("", "The laboratory or data set.")
    sample: str = key("", "Rows of one sample are replicates or fractions.")
    replicate: str = key("", "Which replicate of the sample.")
    fraction: str = key("", "Rows of one sample and replicate that have a fraction are merged.")
    instrument: str = key("", "The instrument, where the spectra do not say.")
