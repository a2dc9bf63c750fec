"""Propagates the errors of a peptide's charges into standard errors of its CSD."""

import numpy as np

from pepcharge.chemistry.csd import CHARGES, mean_charge

# The standard deviation of a charge that was never seen, as a share of its upper bound.
UNSEEN_SD = 0.4


def standard_errors(
    intensity: np.ndarray,
    log_variance: np.ndarray,
    unseen_bound: np.ndarray,
    swing_variance: np.ndarray,
) -> dict[str, np.ndarray]:
    """Return the columns `mean_charge_se` and `p1_se` to `p5_se`, with a value per peptide.

    The first three arguments have a row per peptide and a column per charge: the intensity, the
    variance of its log, and the most intensity that a charge which was not seen may have.
    `swing_variance` is each peptide's variance of the log factor between consecutive charges.

    The errors are propagated to first order. With p[z] the share of charge z, m the mean charge,
    s the swing's variance, and v[z] the variance of charge z's intensity as a share of the total:

        var(m)    = sum(v[z] (z - m)^2) + s sum(p[z] (z - m)^2)^2
        var(p[k]) = sum(v[z] ((1 if z = k else 0) - p[k])^2) + s (p[k] (k - m))^2
    """
    charges = np.array(CHARGES)
    total = np.maximum(intensity.sum(axis=1, keepdims=True), 1e-300)
    shares = intensity / total
    variance = shares**2 * log_variance + (UNSEEN_SD * unseen_bound / total) ** 2
    from_mean = charges - mean_charge(shares)[:, None]

    from_intensities = (variance * from_mean**2).sum(axis=1)
    from_swing = swing_variance * (shares * from_mean**2).sum(axis=1) ** 2
    columns = {"mean_charge_se": np.sqrt(from_intensities + from_swing)}

    for column, charge in enumerate(CHARGES):
        share = shares[:, column]
        effect_on_share = np.where(charges == charge, 1, 0) - share[:, None]
        from_intensities = (variance * effect_on_share**2).sum(axis=1)
        from_swing = swing_variance * (share * from_mean[:, column]) ** 2
        columns[f"p{charge}_se"] = np.sqrt(from_intensities + from_swing)
    return columns
