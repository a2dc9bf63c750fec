"""Names what is stored about each mobility peak, in `MobilityPeaks.facts`."""

import numpy as np
import pandas as pd
from numpy.lib.recfunctions import structured_to_unstructured

from pepcharge.extraction.readings.types import MobilityPeaks

# Step files hold these fields as unnamed columns of floats, so their order must not change.
PEAK = np.dtype(
    [
        ("log_mobility", float),  # the log of the peak's 1/K0
        ("signal", float),  # the whole envelope's intensity, summed over the elution
        ("noise", float),  # the signal's standard deviation from counting ions
        ("ion_count", float),  # the signal of the first two isotopes, in single ions
        ("error_ppm", float),  # their mean m/z error
        ("second_isotope", float),  # the log of isotope #1 over #0, each over its share
        ("third_isotope", float),  # likewise, of #2 over the lesser of those two
        ("below", float),  # what has the peak's shape one isotope below #0, over #0
        ("purity", float),  # the share of the first two isotopes' intensity that is signal
        ("coelution", float),  # the share of their net intensity that elutes as the anchor does
        ("peptide", float),  # its row in Targets
        ("charge", float),
        ("is_anchor", float),  # 1 for the peak that the peptide's identification lies on, else 0
        ("apex_rt", float),  # of the anchor, in minutes
        ("delay", float),  # from the identification to that apex, in half-widths of the elution
        ("off_stated", float),  # the log of 1/K0 over the identification's; NaN if that has none
    ]
)


def stored_peaks(peaks: list[np.ndarray], traces: list[np.ndarray]) -> MobilityPeaks:
    """Join arrays of PEAK records, and their flattened traces, as a step file stores them."""
    all_peaks = np.concatenate([np.empty(0, PEAK), *peaks])
    all_traces = np.concatenate([np.empty(0, np.float32), *traces])
    return MobilityPeaks(facts=structured_to_unstructured(all_peaks), trace=all_traces, info={})


def peak_table(found: MobilityPeaks) -> pd.DataFrame:
    """Return a table with a row per peak, and the fields of PEAK as its columns."""
    table = pd.DataFrame(found.facts, columns=PEAK.names)
    return table.astype({"peptide": int, "charge": int, "is_anchor": bool})
