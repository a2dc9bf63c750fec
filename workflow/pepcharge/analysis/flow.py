"""The table of Figure S9: how this study's CSDs were made, with the thresholds that it used."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import pandas as pd

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.extraction.settings import RunSettings


def flow_table(summary: Mapping[str, Any]) -> pd.DataFrame:
    """From one run's summary. Xu et al.'s own program follows the published method."""
    used = RunSettings().model_dump() if summary["method"] == "imported" else summary["parameters"]
    table = pd.read_table(Path(__file__).with_name("flow.tsv"))
    wanted = [QUANTITIES] if summary["method"] == QUANTITIES else ["all", used["method"]]
    table = table[table.pop("method").isin(wanted)]
    before = [table.loc[table["level"] == level - 1, "rule"].unique() for level in table["level"]]
    return table.assign(
        description=[text.format(**used) for text in table["description"]],
        follows=list(map(" ".join, before)),
    )
