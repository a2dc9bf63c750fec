"""The base of all settings models, and the turning of their errors into messages."""

from collections.abc import Callable, Sequence
from typing import Any, ClassVar, NamedTuple, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, Field, ValidationError, ValidationInfo, field_validator

from pepcharge.support.errors import InputError, closest_names


class Settings(BaseModel):
    """The configuration, or one section of it. Unknown keys are refused."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, defer_build=True)

    only_for: ClassVar[str] = ""  # the extraction method that reads this section, if only one does

    @field_validator("*", mode="before")
    @classmethod
    def _as_meant(cls, value: Any, info: ValidationInfo) -> Any:
        """YAML reads an empty section as None, and `yes` as true, which is not the number 1."""
        field = cls.model_fields[str(info.field_name)]
        allowed_types = (field.annotation, *get_args(field.annotation))
        takes_a_number = int in allowed_types or float in allowed_types
        if takes_a_number and isinstance(value, bool):
            raise ValueError("it should be a number")
        if value is None and field.default_factory:
            return {}
        return value


Model = TypeVar("Model", bound=Settings)


def key(default: Any, meaning: str, **bounds: Any) -> Any:
    """Declare a key of the configuration. `bounds` are pydantic's: `ge`, `gt`, `le` and so on.

    `meaning` is shown in config/README.md, and to a user who gives a value that is not allowed.
    """
    return Field(default, description=meaning, **bounds)


def part(model: Callable[[], Any], meaning: str | None = None) -> Any:
    """Declare a section of the configuration, which may be left out or empty."""
    return Field(default_factory=model, description=meaning)


def validated(model: type[Model], content: Any, source: object) -> Model:
    """Check `content` against the model, and return it with its defaults filled in.

    The first mistake is raised as an InputError of `source`, with the key's meaning as its remedy.
    """
    try:
        return model.model_validate({} if content is None else content)
    except ValidationError as errors:
        error = errors.errors()[0]

    dotted_key = ".".join(map(str, error["loc"]))
    field = _describe_field(model, error["loc"])
    if error["type"] == "extra_forbidden":
        nearest = closest_names(str(error["loc"][-1]), field.neighbours)
        remedy = f"The nearest known keys are {nearest}."
        raise InputError(source, f"unknown key {dotted_key!r}", remedy)

    cause = f"{error['input']!r} is not allowed"
    if dotted_key:
        cause = f"{dotted_key}: {cause}"
    if error["type"] != "string_pattern_mismatch":  # a regular expression would explain nothing
        problem = error["msg"].removeprefix("Value error, ").replace("Input should", "it should")
        cause += f" ({problem})"
    raise InputError(source, cause, field.meaning or "Correct it.")


class _FieldDescription(NamedTuple):
    meaning: str
    neighbours: list[str]  # the keys of the innermost section that was reached


def _describe_field(model: type[BaseModel], location: Sequence[str | int]) -> _FieldDescription:
    """Follow an error's location down through the sections, as far as its names are known."""
    meaning = ""
    section = model
    for name in location:
        if name not in section.model_fields:
            continue  # an index into a list, or an unknown key
        field = section.model_fields[str(name)]
        meaning = field.description or meaning
        allowed_types = (field.annotation, *get_args(field.annotation))
        subsections: list[Any] = [kind for kind in allowed_types if hasattr(kind, "model_fields")]
        if not subsections:
            break
        section = subsections[0]
    return _FieldDescription(meaning, list(section.model_fields))
