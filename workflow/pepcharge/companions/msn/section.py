"""The `msn` section of the configuration, from which its schema is generated.

After a change here, run tools/write_schemas.py.
"""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from pepcharge.support.settings import Settings, key, part

# A name becomes that of a folder.
SpectrumName = Annotated[str, Field(pattern="^[A-Za-z0-9][A-Za-z0-9._-]*$")]
Mz = Annotated[float, Field(gt=0, le=5000)]


class Spectrum(Settings):
    table: str | None = key(
        None, "The path of a table with precursor_mz and product_mz.", min_length=1
    )
    simulate: list[str] | None = key(
        None, "A list of unmodified peptides to simulate a mixture of.", min_length=1
    )
    ions: list[Mz] | None = key(
        None, "A list of the molecular ions' m/z. Without it they are proposed from adducts."
    )

    @model_validator(mode="after")
    def _has_one_source(self) -> Self:
        if (self.table is None) == (self.simulate is None):
            raise ValueError("give a spectrum either `table` or `simulate`, not both")
        return self


class MsnSection(Settings):
    """Sequencing peptide mixtures from 2D MS/MS. See docs/msn.md."""

    spectra: dict[SpectrumName, Spectrum] = part(
        dict,
        "The 2D spectra by name. A name has letters, digits, '.', '_' and '-', and is quoted if "
        "it looks like a number.",
    )
    min_intensity: float = key(0, "Keep the rows whose intensity is above this.", ge=0)
    t1: float | None = key(
        None, "The percentile from which any ion joins a peptide (95; published, 40).", ge=0, le=100
    )
    t2: float | None = key(
        None,
        "The percentile above which an ion joins its best match (10; published, 0).",
        ge=0,
        le=100,
    )
    method: Literal["adopt", "published"] = key(
        "adopt",
        "With adopt, the products of ions that one peptide owns join the published partition.",
    )
    paths: int = key(5, "Paths for each peptide.", ge=1, le=10)
    top: int = key(20, "Sequences to report for each peptide.", ge=1, le=1000)
    modifications: list[Literal["phospho", "acetyl", "amide"]] = key(
        ["phospho", "acetyl", "amide"], "A list of the built-in modifications to consider."
    )
    shifts: list[str | float] = key(
        [], "A list of further modifications, such as 16@M, Oxidation@M, 28@N-term or 14."
    )
    evaluation_samples: int = key(
        50, "Simulated mixtures a setting for the precision-recall figure; 0 leaves it out.", ge=0
    )
    seed: int = key(1, "The seed of all simulations.", ge=1)
