"""The table of Figure S9, a flow chart of how a run's CSDs were made.

The boxes of the chart are the rows of `flow_chart.tsv`. A row belongs to one `method`, or to "all"
the methods that read spectra. Its `description` names thresholds in braces, which are filled in
with the values that the run used.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.extraction.settings import RunSettings


def flow_chart_table(summary: Mapping[str, Any]) -> pd.DataFrame:
    """Return a row for each box of the chart, given one run's summary.json.

    A box has a `level`, counted from the top, and `follows` names the rules of the level above.
    """
    if summary["method"] == "imported":
        # An imported run comes from Xu et al.'s own program, which our defaults follow.
        parameters = RunSettings().model_dump()
    else:
        parameters = summary["parameters"]

    boxes = pd.read_table(Path(__file__).with_name("flow_chart.tsv"))
    if summary["method"] == QUANTITIES:
        boxes = boxes[boxes["method"] == QUANTITIES]
    else:
        boxes = boxes[boxes["method"].isin(["all", parameters["method"]])]

    follows = []
    for level in boxes["level"]:
        rules_above = boxes.loc[boxes["level"] == level - 1, "rule"].unique()
        follows.append(" ".join(rules_above))
    descriptions = [text.format(**parameters) for text in boxes["description"]]
    return boxes.drop(columns="method").assign(description=descriptions, follows=follows)
