"""What shapes the cloud of cross sections against m/z, and how much it tells peptides apart."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from pepcharge.chemistry.mobility import mass_to_mz
from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.ccs.encoding import tokens_of
from pepcharge.companions.ccs.mobility import fit_power_law
from pepcharge.companions.ccs.scales import gravy, histidine_position

MIN_IONS = 20  # for a trend line, a bin or a correlation
CCS_TOLERANCES = (0.1, 0.2, 0.3, 0.5, 1.0, 1.5, 2.0, 3.0, 5.0, 10.0, 20.0, 50.0)  # percent
PROPERTY_BINS = {
    "gravy": np.linspace(-4.5, 4.5, 19),
    "proline_fraction": np.linspace(0, 1, 21),
    "histidine_position": np.linspace(0, 1, 11),
}


def describe_ions(
    peptides: Sequence[Peptide], charges: np.ndarray, ccs: np.ndarray
) -> pd.DataFrame:
    """One row per ion, repeats averaged, with the properties of its sequence."""
    texts = [peptide.proforma for peptide in peptides]
    by_text = dict(zip(texts, peptides, strict=True))
    ions = pd.DataFrame({"peptide": texts, "charge": charges, "ccs": ccs})
    ions = ions.groupby(["peptide", "charge"], as_index=False)["ccs"].mean()
    distinct = [by_text[text] for text in ions["peptide"]]
    sequences = [peptide.sequence for peptide in distinct]
    return ions.assign(
        mz=mass_to_mz(np.array([peptide.mass for peptide in distinct]), ions["charge"].to_numpy()),
        tryptic=[sequence[-1] in "KR" for sequence in sequences],
        gravy=[*map(gravy, sequences)],
        proline_fraction=[sequence.count("P") / len(sequence) for sequence in sequences],
        histidine_position=[*map(histidine_position, sequences)],
    )


def fit_trends(ions: pd.DataFrame) -> tuple[pd.DataFrame, pd.Series]:
    """A power law per charge, and each ion's deviation from its own in percent."""
    deviations, rows = pd.Series(np.nan, ions.index), []
    for charge, own in ions.groupby("charge"):
        if len(own) >= MIN_IONS:
            mz = own["mz"].to_numpy()
            law = fit_power_law(mz, own["ccs"].to_numpy())
            deviations[own.index] = 100 * (own["ccs"] / law.at(mz) - 1)
            band = deviations[own.index].abs().quantile(0.95)
            rows.append((charge, len(own), *law, mz.min(), mz.max(), band))
    columns = ["charge", "ions", "factor", "exponent", "mz_from", "mz_to", "band_95_percent"]
    return pd.DataFrame(rows, columns=columns), deviations


def uniqueness(ions: pd.DataFrame, ppm: float = 1.5) -> pd.DataFrame:
    """The share of tryptic ions with no other of their charge within both tolerances.

    Tolerances are distances of logarithms, so that A is near B whenever B is near A.
    """
    rows = []
    for charge, own in ions[ions["tryptic"]].groupby("charge"):
        if len(own) < MIN_IONS:
            continue
        logs = np.log(own[["mz", "ccs"]].to_numpy())
        for tolerance in CCS_TOLERANCES:
            points = logs / np.log1p([ppm * 1e-6, tolerance / 100])
            distances = KDTree(points).query(points, [2], p=np.inf, distance_upper_bound=2)[0]
            rows.append((charge, len(own), ppm, tolerance, 100 * np.mean(distances > 1)))
    columns = ["charge", "ions", "mz_tolerance_ppm", "ccs_tolerance_percent", "unique_percent"]
    return pd.DataFrame(rows, columns=columns)


def ions_for(ions: pd.DataFrame, name: str) -> pd.DataFrame:
    """Hydrophobicity is studied on all ions; proline and histidine on those ending in K or R."""
    own = ions if name == "gravy" else ions[ions["tryptic"]]
    return own.dropna(subset=[name, "deviation_percent"])


def determinants(ions: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Deviation from the trend against each property: rank correlations, and binned quartiles."""
    correlations, bins = [], []
    for name, edges in PROPERTY_BINS.items():
        for charge, own in ions_for(ions, name).groupby("charge"):
            values, deviation = own[name], own["deviation_percent"]
            if len(own) >= MIN_IONS and min(values.nunique(), deviation.nunique()) > 1:
                correlations.append((name, charge, len(own), values.corr(deviation, "spearman")))
            for _, part in own.groupby(np.digitize(values + 1e-9, edges[1:-1])):
                if len(part) >= MIN_IONS:
                    quartiles = part["deviation_percent"].quantile([0.25, 0.5, 0.75])
                    bins.append((name, charge, len(part), part[name].mean(), *quartiles))
    first = ["property", "charge", "ions"]
    return (
        pd.DataFrame(correlations, columns=[*first, "spearman_r"]),
        pd.DataFrame(bins, columns=[*first, "value", "q1_percent", "median_percent", "q3_percent"]),
    )


def lysine_pairs(ions: pd.DataFrame, peptides: Sequence[Peptide]) -> pd.DataFrame:
    """Ions that differ only in whether a lysine stands last (LysC) or first (LysN)."""
    by_text = {peptide.proforma: peptide for peptide in peptides}
    moved = {}
    for text, peptide in by_text.items():
        tokens = tokens_of(peptide)
        if (tokens[0], tokens[-2], tokens[-1]) == ("^", "K", "$"):
            partner = "K" + "".join(tokens[1:-2])
            if partner != text and partner in by_text:
                moved[text] = partner
    measured = ions[["peptide", "charge", "ccs"]]
    lysc = measured.rename(columns={"peptide": "lysc", "ccs": "lysc_ccs"})
    lysc = lysc[lysc["lysc"].isin(moved)]
    lysc = lysc.assign(lysn=lysc["lysc"].map(moved).astype(object))
    pairs = lysc.merge(measured.rename(columns={"peptide": "lysn", "ccs": "lysn_ccs"}))
    pairs["shift_percent"] = 100 * (pairs["lysc_ccs"] / pairs["lysn_ccs"] - 1)
    return pairs[["lysc", "lysn", "charge", "lysc_ccs", "lysn_ccs", "shift_percent"]]


def lysine_shifts(pairs: pd.DataFrame) -> pd.DataFrame:
    """Per charge, a histogram of the shifts in bins of 0.5%, beside their number and median."""
    edges, rows = np.arange(-30, 41) / 2, []
    for charge, own in pairs.groupby("charge")["shift_percent"]:
        if len(own) >= MIN_IONS:
            shares = 100 * np.histogram(own, edges)[0] / len(own)
            bins = zip(edges[:-1], edges[1:], shares, strict=True)
            rows += [(charge, len(own), own.median(), *entry) for entry in bins]
    columns = ["charge", "pairs", "median_percent", "from_percent", "to_percent", "share_percent"]
    return pd.DataFrame(rows, columns=columns)
