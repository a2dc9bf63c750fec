"""The pages' templates, in which users' text stays text."""

from pathlib import Path
from typing import Any

import jinja2

from pepcharge.report import charts
from pepcharge.support.log import counted

# Named here, so that they count as this module's code.
_FILES = ("report.html.j2", "run.html.j2", "charts.html.j2", "page.css", "report.js")


def render(name: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.DictLoader(
            {n: Path(__file__).with_name(n).read_text("utf-8") for n in _FILES}
        ),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"counted": counted, "thousands": "{:,}".format}
    environment.globals["charts"] = charts
    return environment.get_template(name).render(**values)
