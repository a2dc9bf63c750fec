"""Write the schemas, and the table of keys in config/README.md, from the settings models.

python tools/write_schemas.py
"""

import json
from collections.abc import Iterator
from pathlib import Path

import yaml

from pepcharge.companions.ccs.section import CcsSection
from pepcharge.companions.hdpr.section import HdprSection
from pepcharge.companions.msn.section import MsnSection
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.study.settings import SheetRow, StudySettings
from pepcharge.support.project import PROJECT
from pepcharge.support.settings import Settings

MODELS: dict[str, type[Settings]] = {
    "config": StudySettings,
    "runs": SheetRow,
    "ccs": CcsSection,
    "hdpr": HdprSection,
    "msn": MsnSection,
    "rrf": RrfSection,
}
HEAD = "# Written by tools/write_schemas.py from the settings models. Change those, not this.\n"
TABLE_HEAD = "| Key | Default | Meaning |\n|---|---|---|\n"


def generated() -> dict[Path, str]:
    """Return the text that each generated file should have, by its path."""
    files = {}
    for name, model in MODELS.items():
        files[PROJECT / f"workflow/schemas/{name}.schema.yaml"] = schema_text(model)

    # The manual ends with the table, and its prose before that is kept.
    manual = PROJECT / "config/README.md"
    prose, _head, _old_rows = manual.read_text("utf-8").partition(TABLE_HEAD)
    files[manual] = prose + TABLE_HEAD + "".join(key_rows(StudySettings()))
    return files


def schema_text(model: type[Settings]) -> str:
    """Return the model's JSON schema, written as YAML."""
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema"} | model.model_json_schema()
    return HEAD + yaml.safe_dump(schema, sort_keys=False, width=100)


def key_rows(settings: Settings, prefix: str = "") -> Iterator[str]:
    """Yield a row of the table for each key that has a description, those of sections included."""
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        if isinstance(value, Settings):
            yield from key_rows(value, prefix=f"{name}.")
        elif field.description:
            yield f"| `{prefix}{name}` | {default_cell(value)} | {field.description} |\n"


def default_cell(value: object) -> str:
    """Return a default as it would be typed in the configuration, or a blank if it is empty."""
    if value in (None, "", [], {}):
        return ""
    if isinstance(value, str):
        return f"`{value}`"
    return f"`{json.dumps(value).removesuffix('.0')}`"


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
