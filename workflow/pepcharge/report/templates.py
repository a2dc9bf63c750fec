"""Filling in the Jinja templates of the HTML pages, so that a user's text stays text."""

from pathlib import Path
from typing import Any

import jinja2

from pepcharge.figures.style import SITE_COLOURS
from pepcharge.report.charts import MassErrorChart, charge_against_mass_chart
from pepcharge.report.outcomes import peptide_outcomes
from pepcharge.support.log import counted

# Each file is named here so that it counts as this module's code: an edit to one then makes the
# workflow write the report again.
_FILES = ("report.html.j2", "run.html.j2", "quality.html.j2", "page.css", "report.js")


def render(name: str, **values: Any) -> str:
    """Fill in the template `name` with the `values`, which are escaped for HTML."""
    texts = {file: Path(__file__).with_name(file).read_text("utf-8") for file in _FILES}
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(texts),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(counted=counted, thousands=_with_thousands_separators)
    environment.globals.update(
        charge_against_mass_chart=charge_against_mass_chart,
        mass_error_chart=MassErrorChart().draw,
        peptide_outcomes=peptide_outcomes,
        site_colours=SITE_COLOURS,
    )
    return environment.get_template(name).render(**values)


def _with_thousands_separators(count: int) -> str:
    return f"{count:,}"
