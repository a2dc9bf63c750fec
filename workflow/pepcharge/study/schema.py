"""Checking configuration against a schema, with messages instead of validator dumps."""

import copy
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pepcharge.errors import InputError, nearest
from pepcharge.files import StrPath

_NUMBER = re.compile(r"-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,2})?")


def load_schema(path: StrPath) -> dict[str, Any]:
    return yaml.safe_load(Path(path).read_text(encoding="utf-8"))


def validated(content: Any, schema: Mapping[str, Any], source: object) -> dict[str, Any]:
    """A copy of `content` with the schema's defaults filled in."""
    validator = jsonschema.Draft202012Validator(schema)
    content = _as_meant({} if content is None else content, schema)
    if error := jsonschema.exceptions.best_match(validator.iter_errors(content)):
        raise InputError(source, *_explain(error))
    return _with_defaults(copy.deepcopy(content), schema)


def _as_meant(value: Any, schema: Mapping[str, Any]) -> Any:
    """YAML leaves `1e-2` as text and an empty section as None; `--config` leaves all as text."""
    kind = schema.get("type")
    if isinstance(value, dict):
        known = schema.get("properties", {})
        return {key: _as_meant(item, known.get(key, {})) for key, item in value.items()}
    if value is None and kind == "object":
        return {}
    if isinstance(value, str) and kind == "boolean":
        return {"true": True, "false": False}.get(value.lower(), value)
    if isinstance(value, str) and kind in ("number", "integer") and _NUMBER.fullmatch(value):
        return int(value) if value.lstrip("-").isdecimal() else float(value)
    return value


def _explain(error: jsonschema.ValidationError) -> tuple[str, str]:
    where = ".".join(map(str, error.absolute_path))
    schema: Any = error.schema
    if error.validator == "additionalProperties":
        known = schema.get("properties", {})
        instance: Any = error.instance
        key = next(str(key) for key in instance if key not in known)
        name = f"{where}.{key}".lstrip(".")
        return f"unknown key {name!r}", f"The nearest known keys are {nearest(key, known)}."
    meaning = " ".join(schema.get("description", "").split())
    problem = f"{error.instance!r} is not allowed" if error.validator == "pattern" else None
    cause = ": ".join(filter(None, [where, problem or error.message]))
    return cause, meaning or "Correct it."


def _with_defaults(content: dict[str, Any], schema: Mapping[str, Any]) -> dict[str, Any]:
    for key, entry in schema.get("properties", {}).items():
        if key not in content and "default" in entry:
            content[key] = copy.deepcopy(entry["default"])
        if isinstance(content.get(key), dict):
            _with_defaults(content[key], entry)
    return content
