"""Making sure that energies of different force fields are never mixed.

A force field is known by a free label, such as `cgenff`, in which case does not count. None stands
for energies whose force field is not stated.
"""

from collections.abc import Iterable

import pandas as pd

from pepcharge.support.errors import InputError

SIMULATED = "simulated"  # the label of the made-up example


def common_force_field(labels: Iterable[str | None], source: object) -> str | None:
    """Return the label that all share, in lower case. Refuse labels that differ."""
    distinct = sorted({(label or "").strip().lower() for label in labels})
    if len(distinct) > 1:
        listed = ", ".join(label or "not stated" for label in distinct)
        raise InputError(
            source,
            f"the force fields differ: {listed}",
            "Energies are comparable only within one force field; state the same one for all.",
        )
    if distinct and distinct[0]:
        return distinct[0]
    return None


def stated_force_field(table: pd.DataFrame, default: str | None, source: object) -> str | None:
    """Return the label in a table's `force_field` column.

    `default` stands in for blank cells or a missing column, and may not contradict a stated label.
    """
    if "force_field" in table:
        labels = [cell or default for cell in table["force_field"].unique()]
    else:
        labels = [default]
    if default:
        labels.append(default)
    return common_force_field(labels, source)
