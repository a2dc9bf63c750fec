"""Analyses of measured cross sections: their trends with m/z, and what the sequence adds.

`describe_ions` makes the table of ions that all the other functions take.
"""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.unimod import C_TERM, N_TERM
from pepcharge.companions.ccs.encoding import tokens_of
from pepcharge.companions.ccs.power_law import fit_power_law
from pepcharge.companions.ccs.scales import gravy, histidine_position
from pepcharge.companions.ccs.settings import UNIQUENESS_PPM

MIN_IONS = 20  # for a trend line, a bin or a correlation
CCS_TOLERANCES_PERCENT = (0.1, 0.2, 0.3, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0)
# The properties of a sequence that are set against its deviation from the trend.
PROPERTY_BIN_EDGES = {
    "gravy": np.linspace(-4.5, 4.5, 19),
    "proline_fraction": np.linspace(0, 1, 21),
    "histidine_position": np.linspace(0, 1, 11),
}
_EDGE_ROUNDING = 1e-9  # a value on an edge, such as 3/20, belongs to the bin above it
_SHIFT_BIN_EDGES = np.arange(-30, 41) / 2  # from -15% to 20%, in steps of 0.5%


def describe_ions(
    peptides: Sequence[Peptide], charges: np.ndarray, ccs: np.ndarray
) -> pd.DataFrame:
    """Return a row for each distinct ion, with its mean `ccs` and its sequence's properties."""
    texts = [peptide.proforma for peptide in peptides]
    measurements = pd.DataFrame({"peptide": texts, "charge": charges, "ccs": ccs})
    ions = measurements.groupby(["peptide", "charge"], as_index=False)["ccs"].mean()

    peptide_of_text = dict(zip(texts, peptides, strict=True))
    ion_peptides = [peptide_of_text[text] for text in ions["peptide"]]
    mass = np.array([peptide.mass for peptide in ion_peptides])
    sequences = [peptide.sequence for peptide in ion_peptides]
    return ions.assign(
        mz=mass_to_mz(mass, ions["charge"].to_numpy()),
        tryptic=[sequence.endswith(("K", "R")) for sequence in sequences],
        gravy=[gravy(sequence) for sequence in sequences],
        proline_fraction=[sequence.count("P") / len(sequence) for sequence in sequences],
        histidine_position=[histidine_position(sequence) for sequence in sequences],
    )


def fit_trends(ions: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """Return a table of each charge's power law, and each ion's deviation from it in percent.

    95% of a charge's ions lie within `band_95_percent` of its law. A charge with too few ions has
    no row, and its ions have the deviation NaN.
    """
    deviations = pd.Series(np.nan, index=ions.index)
    rows = []
    for charge, charge_ions in ions.groupby("charge"):
        if len(charge_ions) < MIN_IONS:
            continue
        mz = charge_ions["mz"].to_numpy()
        law = fit_power_law(mz, charge_ions["ccs"].to_numpy())
        deviation = 100 * (charge_ions["ccs"] / law.at(mz) - 1)
        deviations[charge_ions.index] = deviation
        band = deviation.abs().quantile(0.95)
        rows.append((charge, len(mz), law.factor, law.exponent, mz.min(), mz.max(), band))
    columns = ["charge", "ions", "factor", "exponent", "mz_from", "mz_to", "band_95_percent"]
    return pd.DataFrame(rows, columns=columns), deviations


def uniqueness(ions: pd.DataFrame, ppm: float = UNIQUENESS_PPM) -> pd.DataFrame:
    """Return the share of tryptic ions that m/z and CCS tell from all others of their charge.

    There is a row for each charge and each of `CCS_TOLERANCES_PERCENT`.
    """
    rows = []
    for charge, charge_ions in ions[ions["tryptic"]].groupby("charge"):
        if len(charge_ions) < MIN_IONS:
            continue
        for ccs_tolerance in CCS_TOLERANCES_PERCENT:
            unique_percent = 100 * np.mean(_is_unique(charge_ions, ppm, ccs_tolerance))
            rows.append((charge, len(charge_ions), ppm, ccs_tolerance, unique_percent))
    columns = ["charge", "ions", "mz_tolerance_ppm", "ccs_tolerance_percent", "unique_percent"]
    return pd.DataFrame(rows, columns=columns)


def ions_for_property(ions: pd.DataFrame, name: str) -> pd.DataFrame:
    """Return the ions on which a property is studied, of those that have a `deviation_percent`.

    Hydrophobicity is studied on all ions, and proline and histidine on those that end in K or R.
    """
    if name != "gravy":
        ions = ions[ions["tryptic"]]
    return ions.dropna(subset=[name, "deviation_percent"])


def property_correlations(ions: pd.DataFrame) -> pd.DataFrame:
    """Return Spearman's r of each property with the deviation from the trend, for each charge."""
    rows = []
    for name in PROPERTY_BIN_EDGES:
        for charge, charge_ions in ions_for_property(ions, name).groupby("charge"):
            values = charge_ions[name]
            deviation = charge_ions["deviation_percent"]
            both_vary = values.nunique() > 1 and deviation.nunique() > 1
            if len(charge_ions) >= MIN_IONS and both_vary:
                spearman_r = values.corr(deviation, method="spearman")
                rows.append((name, charge, len(charge_ions), spearman_r))
    return pd.DataFrame(rows, columns=["property", "charge", "ions", "spearman_r"])


def property_bins(ions: pd.DataFrame) -> pd.DataFrame:
    """Return the quartiles of the deviation from the trend, by property, charge and bin.

    `value` is the mean of the property in the bin.
    """
    rows = []
    for name, edges in PROPERTY_BIN_EDGES.items():
        studied = ions_for_property(ions, name)
        bin_of_ion = np.digitize(studied[name] + _EDGE_ROUNDING, edges[1:-1])
        for (charge, _), binned in studied.groupby([studied["charge"], bin_of_ion]):
            if len(binned) >= MIN_IONS:
                lower, median, upper = binned["deviation_percent"].quantile([0.25, 0.5, 0.75])
                rows.append((name, charge, len(binned), binned[name].mean(), lower, median, upper))
    columns = ["property", "charge", "ions", "value", "q1_percent", "median_percent", "q3_percent"]
    return pd.DataFrame(rows, columns=columns)


def lysine_pairs(ions: pd.DataFrame, peptides: Sequence[Peptide]) -> pd.DataFrame:
    """Pair the ions that differ only in whether a lysine stands last (LysC) or first (LysN).

    `shift_percent` is how much larger the cross section is with the lysine last.
    """
    peptide_of_text = {peptide.proforma: peptide for peptide in peptides}
    lysn_of_lysc = {}
    for text, peptide in peptide_of_text.items():
        partner = _with_lysine_moved_first(peptide)
        if partner != text and partner in peptide_of_text:
            lysn_of_lysc[text] = partner

    measured = ions[["peptide", "charge", "ccs"]]
    lysn_ions = measured.rename(columns={"peptide": "lysn", "ccs": "lysn_ccs"})
    lysc_ions = measured.rename(columns={"peptide": "lysc", "ccs": "lysc_ccs"})
    lysc_ions = lysc_ions[lysc_ions["lysc"].isin(lysn_of_lysc)]
    # An empty column would be one of numbers, which cannot be merged with text.
    partners = lysc_ions["lysc"].map(lysn_of_lysc).astype(object)
    pairs = lysc_ions.assign(lysn=partners).merge(lysn_ions, on=["charge", "lysn"])
    pairs["shift_percent"] = 100 * (pairs["lysc_ccs"] / pairs["lysn_ccs"] - 1)
    return pairs[["lysc", "lysn", "charge", "lysc_ccs", "lysn_ccs", "shift_percent"]]


def lysine_shifts(pairs: pd.DataFrame) -> pd.DataFrame:
    """Return a histogram of each charge's shifts. Every bin repeats their number and median."""
    rows = []
    for charge, shifts in pairs.groupby("charge")["shift_percent"]:
        if len(shifts) < MIN_IONS:
            continue
        median = shifts.median()
        counts, edges = np.histogram(shifts, _SHIFT_BIN_EDGES)
        shares = 100 * counts / len(shifts)
        for low, high, share in zip(edges[:-1], edges[1:], shares, strict=True):
            rows.append((charge, len(shifts), median, low, high, share))
    columns = ["charge", "pairs", "median_percent", "from_percent", "to_percent", "share_percent"]
    return pd.DataFrame(rows, columns=columns)


def _is_unique(ions: pd.DataFrame, ppm: float, ccs_tolerance_percent: float) -> np.ndarray:
    """Say for each ion whether no other lies within both tolerances of it.

    The tolerances are distances of logarithms, so that A is near B whenever B is near A. Each axis
    is scaled so that its tolerance is 1, and the distance is the larger of the two differences.
    """
    log_tolerances = np.log1p([ppm * 1e-6, ccs_tolerance_percent / 100])
    points = np.log(ions[["mz", "ccs"]].to_numpy()) / log_tolerances
    # The nearest point is the ion itself, so the second nearest is asked for.
    distances, _ = KDTree(points).query(points, k=[2], p=np.inf, distance_upper_bound=2)
    return distances[:, 0] > 1


def _with_lysine_moved_first(peptide: Peptide) -> str | None:
    """Return `KAMG` for `AMGK`; None unless the last K and both termini are unmodified."""
    n_terminus, *other_residues, last_residue, c_terminus = tokens_of(peptide)
    if n_terminus != N_TERM or last_residue != "K" or c_terminus != C_TERM:
        return None
    return "K" + "".join(other_residues)
