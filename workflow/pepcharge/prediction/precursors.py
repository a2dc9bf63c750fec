"""From predicted CSDs to the list of precursors that are worth looking for."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS
from pepcharge.chemistry.elements import PROTON
from pepcharge.prediction.predict import UNREAD

_USUAL_CHARGES = (2, 3, 4)


class Saving(NamedTuple):
    """Our list against the usual one, which has all of 2+ to 4+ inside the m/z window."""

    precursors: int  # in our list
    usual: int  # in the usual list
    current_kept: float  # the mean over peptides of the share that is in our list
    usual_current: float  # the same for the usual list


def precursor_list(
    csds: pd.DataFrame, min_share: float, mz_window: tuple[float, float]
) -> tuple[pd.DataFrame, Saving]:
    """List the ions that have at least `min_share` of their peptide and lie inside the window.

    `csds` is from `predict_csds`. The table has `peptide`, `charge`, `mz`, `share` and `flag`.
    """
    csds = csds[csds["flag"] != UNREAD].drop_duplicates("peptide")
    shares = csds[P_COLUMNS].to_numpy()
    charges = np.array(CHARGES)
    mz = csds["mass"].to_numpy()[:, None] / charges + PROTON
    low, high = mz_window
    inside = (mz >= low) & (mz <= high)
    listed = inside & (shares >= min_share)
    usual = inside & np.isin(charges, _USUAL_CHARGES)

    row, column = np.nonzero(listed)
    table = pd.DataFrame(
        {
            "peptide": csds["peptide"].to_numpy()[row],
            "charge": charges[column],
            "mz": mz[listed],
            "share": shares[listed],
            "flag": csds["flag"].to_numpy()[row],
        }
    )
    peptides = max(1, len(csds))
    saving = Saving(
        precursors=len(table),
        usual=int(usual.sum()),
        current_kept=shares[listed].sum() / peptides,
        usual_current=shares[usual].sum() / peptides,
    )
    return table, saving
