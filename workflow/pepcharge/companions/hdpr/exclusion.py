"""The rule as an exclusion list: the m/z windows between the masses that it accepts."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.support.errors import InputError

MAX_CHARGE = 10
MAX_MZ = 10_000
_DECIMALS = 5


def exclusion_windows(rule: Rule, charge: int, min_mz: float, max_mz: float) -> pd.DataFrame:
    """Every rejected window that reaches into the scan range, whole, for one positive charge."""
    if not 1 <= charge <= MAX_CHARGE:
        raise InputError("charge", f"{charge} is not allowed", f"Use 1 to {MAX_CHARGE}.")
    if not 10 <= min_mz < max_mz <= MAX_MZ:
        raise InputError(
            "scan range",
            f"m/z {min_mz:g} to {max_mz:g} is not allowed",
            f"Give a minimum below the maximum, both within 10 to {MAX_MZ:,}.",
        )
    # The distance is zero where mass * slope is a whole number k. Window k starts where
    # mass * slope - k equals the tolerance, and ends where k + 1 - mass * slope does.
    slope = 1 - 1 / rule.denominator
    fixed = rule.allowed_da(0)
    per_da = rule.allowed_da(1) - fixed
    first, last = (int((mz - PROTON) * charge * slope) for mz in (min_mz, max_mz))
    k = np.arange(first, last + 1)
    low = (k + fixed) / (slope - per_da) / charge + PROTON
    high = (k + 1 - fixed) / (slope + per_da) / charge + PROTON
    windows = pd.DataFrame(
        {
            "mz": (low + high) / 2,
            "charge": charge,
            "tolerance_mz": (high - low) / 2,
            "mz_low": low,
            "mz_high": high,
        }
    )[(low < high) & (high > min_mz) & (low < max_mz)]
    if windows.empty:
        raise InputError(
            "tolerance",
            f"{rule.label} excludes nothing from m/z {min_mz:g} to {max_mz:g}",
            "Use a smaller tolerance or a wider range.",
        )
    return windows.round(_DECIMALS).reset_index(drop=True)


def exclusion_csv(windows: pd.DataFrame, rule: Rule, layout: str = "plain") -> str:
    table = _q_exactive_layout(windows, rule) if layout == "q-exactive" else windows
    return table.to_csv(index=False, float_format=f"%.{_DECIMALS}f", lineterminator="\n")


def _q_exactive_layout(windows: pd.DataFrame, rule: Rule) -> pd.DataFrame:
    """The columns of the method editor's exclusion list, which has none for a window's width."""
    if rule.unit != "Da":
        raise InputError(
            "layout",
            "a Q Exactive list has one width for all windows, and in ppm each has its own",
            "Give the tolerance in Da, or use the plain layout.",
        )
    return pd.DataFrame(
        {
            "Mass [m/z]": windows["mz"],
            "Formula [M]": "",
            "Formula type": "",
            "Species": "",
            "CS [z]": windows["charge"],
            "Polarity": "Positive",
            "Start [min]": "",
            "End [min]": "",
            "Comment": windows["tolerance_mz"].map("tolerance {:.5f} m/z".format),
        }
    )
