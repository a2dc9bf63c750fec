"""Which ions of a simulated run a search would identify, and their peptides' true CSDs."""

import numpy as np
import pandas as pd

from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, batch_corrected, outside_window
from pepcharge.chemistry.envelope import envelopes
from pepcharge.simulation.arrivals import TAILING, Elution
from pepcharge.simulation.design import Design
from pepcharge.simulation.peptides import Digest

# An ion can be picked for MS/MS if its two tallest isotope peaks are so many times the floor.
_SELECTABLE_OVER_FLOOR = 2
_MSMS_TIME_SD = 0.6  # about the apex, in widths of the elution peak


def identify(
    digest: Digest, elution: Elution, design: Design, first_rt: float, rng: np.random.Generator
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Return the tables `ions` and `truth` of a `SimulatedRun`. `first_rt` is in minutes."""
    mass = np.array([peptide.mass for peptide in digest.peptides])
    csd = batch_corrected(digest.csd, np.log(design.beta))
    csd[outside_window(mass, design.window)] = 0
    ion_over_floor = csd * elution.height[:, None] / design.floor
    _, isotope_shares = envelopes(list(digest.peptides))
    isotope_shares = np.sort(isotope_shares, axis=1)
    tallest_over_floor = ion_over_floor * isotope_shares[:, [-1]]
    second_tallest_over_floor = ion_over_floor * isotope_shares[:, [-2]]

    multiply_charged = np.array(CHARGES) > 1
    selectable = (second_tallest_over_floor > _SELECTABLE_OVER_FLOOR) & multiply_charged
    picked = _pick_ions(csd, selectable, design.identified, rng)
    peptide, charge_column = np.nonzero(picked)

    def minutes_at(scans_from_apex: np.ndarray) -> np.ndarray:
        return first_rt + (elution.apex[peptide] + scans_from_apex) * design.cycle_s / 60

    # An ion's window lasts as long as the Gaussian of its tallest peak stays above the floor.
    width = elution.width[peptide]
    scans_before_apex = width * np.sqrt(2 * np.log(tallest_over_floor[picked]))
    ions = pd.DataFrame(
        {
            "peptide": digest.peptides[peptide],
            "charge": charge_column + 1,
            "start": minutes_at(-scans_before_apex),
            "finish": minutes_at(TAILING * scans_before_apex),
            "rt": minutes_at(rng.normal(0, _MSMS_TIME_SD, len(peptide)) * width),
            "inverse_mobility": digest.mobility[picked],
        }
    )
    found = picked.any(axis=1)
    truth = pd.DataFrame(csd[found] / csd[found].sum(axis=1, keepdims=True), columns=P_COLUMNS)
    truth.insert(0, "peptide", [peptide.proforma for peptide in digest.peptides[found]])
    return ions, truth


def _pick_ions(
    csd: np.ndarray, selectable: np.ndarray, identified_share: float, rng: np.random.Generator
) -> np.ndarray:
    """Return, by peptide and charge, whether the ion is identified.

    A peptide's strongest selectable charge is always picked, and the others in proportion to it.
    Then only `identified_share` of the peptides are kept.
    """
    share = np.where(selectable, csd, 0)
    strongest = share.max(axis=1, keepdims=True)
    picked = selectable & (rng.random(csd.shape) * strongest < share)
    is_identified = rng.random(len(csd)) < identified_share
    return picked & is_identified[:, None]
