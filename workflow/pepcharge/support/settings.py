"""The base of all settings models, and their errors as messages."""

from collections.abc import Callable
from typing import Any, ClassVar, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from pepcharge.support.errors import InputError, closest_names


class Settings(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    section: ClassVar[str] = ""  # of the configuration
    only_for: ClassVar[str] = ""  # the one extraction method that reads these

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        """YAML reads an empty section as None, and `yes` as true, which is not the number 1."""
        field = cls.model_fields[str(info.field_name)]
        if isinstance(value, bool) and {field.annotation, *get_args(field.annotation)} & {
            int,
            float,
        }:
            raise ValueError("it should be a number")
        return {} if value is None and field.default_factory else value


def key(default: Any, meaning: str, **bounds: Any) -> Any:
    """A key of the configuration. `bounds` are pydantic's: `ge`, `gt`, `le`, `min_length`..."""
    return Field(default, description=meaning, **bounds)


def part(model: Callable[[], Any], meaning: str | None = None) -> Any:
    """A section of the configuration, which may be left out or empty."""
    return Field(default_factory=model, description=meaning)


Model = TypeVar("Model", bound=Settings)


def validated(model: type[Model], content: Any, source: object) -> Model:
    try:
        return model.model_validate({} if content is None else content)
    except ValidationError as errors:
        error = errors.errors()[0]
    # Walk down to the field at fault, for its description and its neighbours' names.
    owner: Any = model
    meaning, known = "", list(model.model_fields)
    for name in error["loc"]:
        if name in getattr(owner, "model_fields", ()):
            field = owner.model_fields[name]
            inner = (field.annotation, *get_args(field.annotation))
            owner = next((kind for kind in inner if hasattr(kind, "model_fields")), None)
            meaning = field.description or meaning
        known = list(getattr(owner, "model_fields", known))
    where = ".".join(map(str, error["loc"]))
    if error["type"] == "extra_forbidden":
        close = closest_names(str(error["loc"][-1]), known)
        raise InputError(source, f"unknown key {where!r}", f"The nearest known keys are {close}.")
    problem = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
    why = "" if error["type"] == "string_pattern_mismatch" else f" ({problem})"
    cause = ": ".join(filter(None, [where, f"{error['input']!r} is not allowed{why}"]))
    raise InputError(source, cause, meaning or "Correct it.")
