"""Checking configuration against a schema, with messages instead of validator dumps."""

import copy
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from pepcharge.errors import InputError, nearest
from pepcharge.files import StrPath


def load_schema(path: StrPath) -> dict[str, Any]:
    return yaml.safe_load(Path(path).read_text(encoding="utf-8"))


def validated(content: Any, schema: Mapping[str, Any], source: object) -> dict[str, Any]:
    """A copy of `content` with the schema's defaults filled in."""
    validator = jsonschema.Draft202012Validator(schema)
    content = {} if content is None else content
    if error := jsonschema.exceptions.best_match(validator.iter_errors(content)):
        raise InputError(source, *_explain(error))
    return _with_defaults(copy.deepcopy(content), schema)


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
