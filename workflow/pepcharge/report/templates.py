"""The pages' templates, in which users' text stays text."""

from pathlib import Path
from typing import Any

import jinja2

from pepcharge.report import charts
from pepcharge.support.log import counted


def render(name: str, **values: Any) -> str:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {"counted": counted, "thousands": "{:,}".format}
    environment.globals["charts"] = charts
    return environment.get_template(name).render(**values)
