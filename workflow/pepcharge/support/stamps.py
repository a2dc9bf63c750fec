"""Each step adds to its output the settings, code and inputs that it ran with."""

from collections.abc import Mapping
from typing import Any

from pepcharge.support.fingerprint import digest

Stamps = dict[str, dict[str, Any]]
"""By step, in the order in which they ran."""


def stamped(recipe: Mapping[str, Any], *earlier: Stamps, **files: Any) -> Stamps:
    """The `earlier` stamps and this step's. An earlier step's output is named by its stamp."""
    made = {step: digest(stamps[step]) for stamps in earlier for step in list(stamps)[-1:]}
    own = {"settings": recipe["settings"], "code": recipe["code"], "inputs": made | files}
    if "local_files" in recipe:  # by these a study knows the files once they have been moved away
        own["local_files"] = recipe["local_files"]
    return {step: stamp for stamps in earlier for step, stamp in stamps.items()} | {
        recipe["step"]: own
    }


def settings_used(stamps: Stamps) -> dict[str, Any]:
    return {key: value for stamp in stamps.values() for key, value in stamp["settings"].items()}
