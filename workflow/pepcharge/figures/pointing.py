"""What a figure and the report agree on, so that the report can name the figure's points."""

import numpy as np
import pandas as pd

POINTABLE = "pointable"  # the id of the axes, and the key in the PNG's metadata


def jittered(points: pd.DataFrame) -> pd.DataFrame:
    """As they are drawn: shuffled too, so that no colour lies on top."""
    rng = np.random.default_rng(0)
    shuffled = points.iloc[rng.permutation(len(points))]
    return shuffled.assign(
        mean_charge=shuffled["mean_charge"] + rng.uniform(-0.02, 0.02, len(points))
    )
