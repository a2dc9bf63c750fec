"""The `hdpr` section of the configuration, from which its schema is generated.

After a change here, run tools/write_schemas.py.
"""

from typing import Annotated, Literal

from pydantic import Field, field_validator

from pepcharge.support.settings import Settings, key, part


# The keys and defaults are those of peptidome.Digestion, which explains and checks them.
class Digestion(Settings):
    enzyme: str = "trypsin"
    missed_cleavages: int = 0
    fixed: str = "Carbamidomethyl (C)"
    variable: str = "none"
    modified_only: bool = False
    min_length: int = Field(default=5, ge=1)
    min_mass: float = 600
    max_mass: float = 4000


class Exclusion(Settings):
    charges: list[Annotated[int, Field(ge=1, le=10)]] = key(
        [2], "A list of distinct charges from 1 to 10, such as [2, 3]."
    )
    min_mz: float = 400
    max_mz: float = 2000
    layout: Literal["plain", "q-exactive"] = "plain"

    @field_validator("charges")
    @classmethod
    def _are_distinct(cls, charges: list[int]) -> list[int]:
        if len(set(charges)) < len(charges):
            raise ValueError("a charge stands twice")
        return charges


class HdprSection(Settings):
    """The `hdpr` section. With no fasta, spectra or identifications, all three are
    simulated."""

    fasta: str | None = key(
        None, "The proteome to fit. Without one, the published denominator is used.", min_length=1
    )
    spectra: str | None = key(
        None,
        "The spectra that were searched, in any format. An MGF file is also filtered.",
        min_length=1,
    )
    identifications: str | None = key(
        None, "Search results to evaluate the filters on.", min_length=1
    )
    run: str | None = key(
        None, "The run of the identifications to use, in quotes if it looks like a number."
    )
    search_fixed: str | None = key(
        None, "The search's fixed modifications, where the results do not show them."
    )
    fdr: float = key(0.01, "The highest q-value of a PSM, above 0 and at most 1.", gt=0, le=1)
    digestion: Digestion = part(
        Digestion, "How the proteome is digested, as in `pepcharge hdpr fit`."
    )
    coverage: float = key(
        0.95, "The share of peptides within the fitted tolerances, between 0 and 1.", gt=0, lt=1
    )
    denominator: float | None = key(
        None, "A number to use in place of the fitted or published denominator."
    )
    tolerance: float = key(0.15, "The tolerance of the filter and the exclusion lists, in `unit`.")
    unit: Literal["Da", "ppm"] = key("Da", "Use Da or ppm.")
    exclusion: Exclusion = part(Exclusion, "The exclusion lists, one for each charge.")
