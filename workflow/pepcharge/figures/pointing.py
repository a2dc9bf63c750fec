"""What Figure 2 and the report agree on, so that the report can name the peptide under the pointer.

The figure gives its axes the id `POINTABLE`. When it is saved as a PNG, the metadata gets an entry
of that name, which says where the data points (0, 0) and (1, 1) lie, in shares of the image's width
and height from its bottom left corner. The figure and the report both place the peptides with
`jittered`.
"""

import numpy as np
import pandas as pd

POINTABLE = "pointable"

_JITTER = 0.02  # in charges, as in Figure 2a of Xu et al. (2023)


def jittered(points: pd.DataFrame) -> pd.DataFrame:
    """Return the points as they are drawn, which is the same at every call.

    Each `mean_charge` is moved a little, since many lie on whole numbers. The rows are shuffled, so
    that no colour lies on top of the others.
    """
    rng = np.random.default_rng(0)
    shuffled = points.iloc[rng.permutation(len(points))]
    jitter = rng.uniform(-_JITTER, _JITTER, len(points))
    return shuffled.assign(mean_charge=shuffled["mean_charge"] + jitter)
