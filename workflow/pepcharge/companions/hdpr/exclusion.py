"""The rule as an exclusion list: the m/z windows between the masses that it accepts."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.elements import PROTON
from pepcharge.companions.hdpr.rule import Rule
from pepcharge.support.errors import InputError

MAX_CHARGE = 10
MIN_MZ = 10
MAX_MZ = 10_000
_DECIMALS = 5


def exclusion_windows(rule: Rule, charge: int, min_mz: float, max_mz: float) -> pd.DataFrame:
    """Return every rejected window that reaches into the scan range, for one positive charge.

    A window runs from `mz_low` to `mz_high`, which is `mz` plus or minus `tolerance_mz`. Those at
    the ends of the range are not cut short.
    """
    _check_charge_and_range(charge, min_mz, max_mz)
    min_mass = (min_mz - PROTON) * charge
    max_mass = (max_mz - PROTON) * charge
    low_masses, high_masses = _rejected_masses(rule, min_mass, max_mass)
    low = low_masses / charge + PROTON
    high = high_masses / charge + PROTON
    windows = pd.DataFrame(
        {
            "mz": (low + high) / 2,
            "charge": charge,
            "tolerance_mz": (high - low) / 2,
            "mz_low": low,
            "mz_high": high,
        }
    )
    is_open = low < high  # a tolerance in ppm closes the windows from some mass on
    windows = windows[is_open & (high > min_mz) & (low < max_mz)]
    if windows.empty:
        raise InputError(
            "tolerance",
            f"{rule.label} excludes nothing from m/z {min_mz:g} to {max_mz:g}",
            "Use a smaller tolerance or a wider range.",
        )
    return windows.round(_DECIMALS).reset_index(drop=True)


def exclusion_csv(windows: pd.DataFrame, rule: Rule, layout: str = "plain") -> str:
    """Return the windows as CSV text, in the layout "plain" or "q-exactive"."""
    table = _q_exactive_layout(windows, rule) if layout == "q-exactive" else windows
    return table.to_csv(index=False, float_format=f"%.{_DECIMALS}f", lineterminator="\n")


def _check_charge_and_range(charge: int, min_mz: float, max_mz: float) -> None:
    if not 1 <= charge <= MAX_CHARGE:
        raise InputError("charge", f"{charge} is not allowed", f"Use 1 to {MAX_CHARGE}.")
    if not MIN_MZ <= min_mz < max_mz <= MAX_MZ:
        raise InputError(
            "scan range",
            f"m/z {min_mz:g} to {max_mz:g} is not allowed",
            f"Give a minimum below the maximum, both within {MIN_MZ} to {MAX_MZ:,}.",
        )


def _rejected_masses(rule: Rule, min_mass: float, max_mass: float) -> tuple[np.ndarray, np.ndarray]:
    """The neutral masses at which each rejected window starts, and at which each ends.

    With slope = 1 - 1 / denominator, a mass is on the line where mass * slope is a whole number,
    its nominal mass. The window after that starts where mass * slope - nominal equals the
    tolerance, and ends where nominal + 1 - mass * slope does. In either unit, the tolerance is
    constant + per_da * mass, so both can be solved for the mass.
    """
    slope = 1 - 1 / rule.denominator
    constant = rule.tolerance_da(0)
    per_da = rule.tolerance_da(1) - constant
    nominal = np.arange(int(min_mass * slope), int(max_mass * slope) + 1)
    starts = (nominal + constant) / (slope - per_da)
    ends = (nominal + 1 - constant) / (slope + per_da)
    return starts, ends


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
