"""The options of `predict`, and how a study's own model of CSDs is trained."""

from pepcharge.support.settings import Settings, key


class PredictionSettings(Settings):
    min_share: float | None = key(None, "The least share of a listed precursor.", ge=0, le=1)
    mz_window: list[float] | None = key(
        None, "The lowest and highest m/z.", min_length=2, max_length=2
    )
    fixed: str | None = key(None, "Fixed modifications.")
    enzyme: str = key("trypsin", "For a FASTA.")
    missed_cleavages: int = key(1, "For a FASTA, from 0 to 5.", ge=0, le=5)
    lengths: list[int] = key(
        [7, 30], "The shortest and longest peptide.", min_length=2, max_length=2
    )


class TrainingSettings(Settings):
    epochs: int = key(6, "For the target csd_model: passes over each source's peptides.", ge=1)
    from_shipped: bool = key(True, "Start from the shipped model, and not from nothing.")
