"""Show how censored CSDs differ from extracted ones, on a run that has both.

python benchmarks/quantities_bias.py SPECTRA evidence.txt
"""

import sys

import numpy as np
import pandas as pd

import pepcharge
from pepcharge.chemistry.csd import P_COLUMNS, total_variation
from pepcharge.extraction.recipes import recipe_for
from pepcharge.extraction.settings import RunSettings
from pepcharge.extraction.without_spectra.quantities import quantified
from pepcharge.readers.identifications import read_identifications
from pepcharge.readers.run_names import run_name


def censored_csds(results: str, run: str) -> pd.DataFrame:
    """Return the CSDs that the rule sum_quantities makes of one run's intensities."""
    rows = read_identifications(results)
    rows.attrs |= {"origin": results, "steps": {}}
    recipe = recipe_for("sum_quantities", RunSettings())
    return quantified(run, rows[rows["run"] == run], recipe, run).csd


def share_on_one_charge(shares: np.ndarray) -> float:
    charges_seen = (shares > 0).sum(axis=1)
    return (charges_seen == 1).mean()


def main(spectra: str, results: str) -> None:
    """Print a line for each method of extraction, on the peptides that both sides have."""
    censored = censored_csds(results, run_name(spectra)).set_index("peptide")
    for method in ("published", "adaptive"):
        extracted = pepcharge.extract(spectra, results, method=method).csd.set_index("peptide")
        common = extracted.index.intersection(censored.index)
        censored_shares = censored.loc[common, P_COLUMNS].to_numpy()
        extracted_shares = extracted.loc[common, P_COLUMNS].to_numpy()
        errors = total_variation(censored_shares, extracted_shares)
        shift = (censored["mean_charge"] - extracted["mean_charge"]).mean()
        print(
            f"against {method}, {len(common)} peptides: error {errors.mean():.3f} "
            f"(at most {errors.max():.2f}), mean charge {shift:+.3f}, "
            f"on one charge {share_on_one_charge(censored_shares):.0%} "
            f"against {share_on_one_charge(extracted_shares):.0%}"
        )


if __name__ == "__main__":
    main(spectra=sys.argv[1], results=sys.argv[2])
