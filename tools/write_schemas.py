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


def key_rows(settings: Settings, section: str = "") -> Iterator[str]:
    for name, field in type(settings).model_fields.items():
        value = getattr(settings, name)
        if isinstance(value, Settings):
            yield from key_rows(value, f"{name}.")
        elif field.description:
            shown = value if isinstance(value, str) else json.dumps(value).removesuffix(".0")
            default = "" if value in (None, "", [], {}) else f"`{shown}`"
            yield f"| `{section}{name}` | {default} | {field.description} |\n"


def generated() -> dict[Path, str]:
    files = {}
    for name, model in MODELS.items():
        schema = {
            "$schema": "https://json-schema.org/draft/2020-12/schema",
            **model.model_json_schema(),
        }
        path = PROJECT / f"workflow/schemas/{name}.schema.yaml"
        files[path] = HEAD + yaml.safe_dump(schema, sort_keys=False, width=100)
    manual = PROJECT / "config/README.md"
    prose = manual.read_text("utf-8").partition(TABLE_HEAD)[0]
    return files | {manual: prose + TABLE_HEAD + "".join(key_rows(StudySettings()))}


if __name__ == "__main__":
    for path, text in generated().items():
        path.write_text(text, "utf-8")
