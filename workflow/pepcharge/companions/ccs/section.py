"""The `ccs` section of the workflow's configuration.

`python tools/write_schemas.py` turns these classes, docstrings included, into the schema.
"""

from typing import Annotated

from pydantic import Field, field_validator

from pepcharge.companions.ccs.settings import (
    MAX_HIDDEN,
    MAX_LAYERS,
    MIN_SHARED_IONS,
    PROTEOME_CHARGES,
    Q_VALUE,
    SHAPLEY_SAMPLES,
    UNIQUENESS_PPM,
    Digestion,
    TrainingSettings,
)
from pepcharge.support.settings import Settings, key, part

FileName = Annotated[str, Field(min_length=1)]
Charge = Annotated[int, Field(ge=1)]
TrainingSize = Annotated[int, Field(ge=100)]


class Training(Settings):
    hidden: int = Field(default=TrainingSettings.hidden, ge=1, le=MAX_HIDDEN)
    layers: int = Field(default=TrainingSettings.layers, ge=1, le=MAX_LAYERS)
    embedding: int = Field(default=TrainingSettings.embedding, ge=1, le=256)
    epochs: int = Field(default=TrainingSettings.epochs, ge=1)
    batch: int = Field(default=TrainingSettings.batch, ge=1)
    learning_rate: float = Field(default=TrainingSettings.learning_rate, ge=1e-06, le=1)
    validation: float = Field(default=TrainingSettings.validation, ge=0.001, le=0.5)
    min_examples: int = Field(default=TrainingSettings.min_examples, ge=1)
    seed: int = Field(default=TrainingSettings.seed, ge=0, le=1_000_000_000)
    bfloat16: bool = TrainingSettings.bfloat16


class Proteome(Settings):
    enzyme: str = Digestion.enzyme
    missed_cleavages: int = Field(default=Digestion.missed_cleavages, ge=0, le=5)
    min_length: int = Field(default=Digestion.min_length, ge=1, le=200)
    max_length: int = Field(default=Digestion.max_length, ge=1, le=200)
    fixed: str = Digestion.fixed
    charges: list[Charge] = Field(default=list(PROTEOME_CHARGES), min_length=1)
    umap: int = key(
        0, "How many ions to map (needs the ccs-umap extra), 100 to 1000000, or 0 for no map."
    )

    @field_validator("umap")
    @classmethod
    def _none_or_enough(cls, ions: int) -> int:
        if ions and not 100 <= ions <= 1_000_000:
            raise ValueError("it should be 0, or from 100 to 1000000")
        return ions


class CcsSection(Settings):
    """Collisional cross sections. Each step runs if its input is given. The word `simulated` in
    place of a file takes that file from a simulated study."""

    evidence: str | list[FileName] | None = key(
        None,
        "Search results or ions.tsv of timsTOF runs to align and analyse, one file or a list.",
        min_length=1,
    )
    fixed: str | None = key(
        None,
        "Modifications that the evidence leaves unwritten, like `Carbamidomethyl (C)`. By "
        "default, those that it declares or that its masses show.",
    )
    q_value: float = key(
        Q_VALUE,
        "Of evidence and charge tables, keep matches up to this q-value, from 0 to 1.",
        ge=0,
        le=1,
    )
    min_shared: int = key(
        MIN_SHARED_IONS, "Ions that two groups of runs must share to be aligned, 1 or more.", ge=1
    )
    reference: str | None = key(
        None,
        "The run that stays put, in quotes if it is a number. By default offsets average zero.",
    )
    ppm: float = key(
        UNIQUENESS_PPM, "The m/z tolerance for uniqueness, from 0.01 to 1000.", ge=0.01, le=1000
    )
    model: str = key(
        "shipped",
        "`shipped`, the path of a model, or `train` to train one on the aligned evidence (needs "
        "the ccs-train extra).",
        min_length=1,
    )
    charge_tables: str | list[FileName] | None = key(
        None,
        "csd.tsv files or search results to train a charge model on (needs the ccs-train extra). "
        "The proteome then takes each peptide's likeliest charge.",
        min_length=1,
    )
    training: Training = part(
        Training,
        "The size of the networks and how they are trained; see `pepcharge ccs train --help`.",
    )
    training_sizes: list[TrainingSize] = key(
        [], "Smaller numbers of rows, 100 or more, to also train the CCS model on."
    )
    predict: str | None = key(
        None,
        "Search results or a table of peptide and charge, to add cross sections to.",
        min_length=1,
    )
    explain: str | None = key(
        None,
        "Search results or a table of peptide and charge, to compute Shapley values for.",
        min_length=1,
    )
    samples: int = key(
        SHAPLEY_SAMPLES,
        "Random reference sequences per explained ion, from 1 to 2000.",
        ge=1,
        le=2000,
    )
    fasta: str | None = key(None, "A proteome to predict every peptide of.", min_length=1)
    proteome: Proteome = part(
        Proteome, "How the FASTA is digested and shown; see `pepcharge ccs proteome --help`."
    )
