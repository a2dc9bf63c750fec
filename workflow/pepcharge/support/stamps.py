"""The record that each step leaves in its output: the settings, code and inputs that it ran with.

A step is handed a `Recipe`, and adds a stamp to those of its inputs. The last step writes them all
to `summary.json`, under `steps`.
"""

from dataclasses import dataclass, field
from types import SimpleNamespace
from typing import Any

from pepcharge.support.fingerprint import digest

Stamps = dict[str, dict[str, Any]]
"""Each step's stamp by the step's name, in the order in which they ran."""


@dataclass(frozen=True)
class Recipe:
    """What one step runs with."""

    step: str  # the name of its rule
    values: dict[str, Any]  # of the settings that it may use, laid out as in the configuration
    code: str  # a hash of its code, or a version
    # By kind of input, what tells a local file from any other once it has been moved away.
    local_files: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def settings(self) -> Any:
        """The values as attributes, as in `recipe.settings.windows.trace_ppm`.

        Any other setting raises an AttributeError. A step can therefore not depend on a setting
        whose change would fail to rerun it.
        """
        return as_attributes(self.values)


def as_attributes(values: dict[str, Any]) -> Any:
    """Turn nested dicts into nested objects, whose attributes are the keys."""
    attributes = {}
    for name, value in values.items():
        attributes[name] = as_attributes(value) if isinstance(value, dict) else value
    return SimpleNamespace(**attributes)


def stamped(recipe: Recipe, *earlier: Stamps, **inputs: Any) -> Stamps:
    """Return the `earlier` stamps, followed by this step's.

    `earlier` are the stamps of the products that the step has read, and `inputs` describe whatever
    else it has read, such as a file.
    """
    all_stamps: Stamps = {}
    products_read = {}
    for stamps in filter(None, earlier):
        all_stamps.update(stamps)
        last_step = list(stamps)[-1]
        products_read[last_step] = digest(stamps[last_step])

    stamp = {"settings": recipe.values, "code": recipe.code, "inputs": products_read | inputs}
    if recipe.local_files:
        stamp["local_files"] = recipe.local_files
    all_stamps[recipe.step] = stamp
    return all_stamps


def settings_used(stamps: Stamps) -> dict[str, Any]:
    """Gather the settings of all the steps, laid out as in the configuration."""
    used: dict[str, Any] = {}
    for stamp in stamps.values():
        used.update(stamp["settings"])
    return used
