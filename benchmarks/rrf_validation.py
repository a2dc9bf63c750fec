"""The validation figures of docs/rrf.md, from the paper's table and proton series.

python benchmarks/rrf_validation.py COMPOUNDS PROTON_ENERGIES

The two files are not shipped. They hold the authors' spreadsheet and energy series (GitHub,
dimitriabrahamsson/electro-spray, MIT) in the layouts of docs/rrf.md. Caffeine's published series
is not the one behind its row. The paper prints an MAE of 0.15 for all 48; its table gives 0.171.
"""

import sys
import time
from dataclasses import replace

import numpy as np
import pandas as pd

from pepcharge.companions.rrf.dataset import Dataset
from pepcharge.companions.rrf.descriptors import term_names
from pepcharge.companions.rrf.energies import read_energies
from pepcharge.companions.rrf.fitting import fit_model
from pepcharge.companions.rrf.inputs import read_sheet
from pepcharge.companions.rrf.model import predict
from pepcharge.companions.rrf.settings import FitSettings


def fit_scores(data: Dataset, settings: FitSettings) -> dict[str, float]:
    """Fit a model, and return the numbers of its summary and the processor time that it took."""
    start = time.process_time()
    summary = fit_model(data, None, settings).summary
    cpu_seconds = time.process_time() - start

    scores = {name: summary[name] for name in ("n", "r2", "mae", "q2_loo", "mae_loo")}
    cross_validation = pd.json_normalize(summary["cross_validation"]).select_dtypes("number")
    scores |= cross_validation.iloc[0].to_dict()
    scores["cpu_seconds"] = cpu_seconds
    return scores


def interval_scores(data: Dataset, settings: FitSettings) -> dict[str, float]:
    """Count the compounds that lie in the 95% interval of a model that was made without them.

    `median_factor` is how far an interval typically reaches to each side.
    """
    quick_settings = replace(settings, folds=2, shuffles=1)  # neither bears on an interval
    rows = []
    for code in data.codes:
        is_left_out = data.codes == code
        model = fit_model(data.rows(~is_left_out), None, quick_settings).model
        rows.append(predict(model, data.rows(is_left_out)).table)
    predictions = pd.concat(rows)

    measured = data.responses(None)
    is_covered = (predictions["low_95"] <= measured) & (measured <= predictions["high_95"])
    margins = predictions["high_95"] - predictions["log_rrf"]
    return {"covered": is_covered.sum(), "median_factor": 10 ** margins.median()}


def compare_descriptors(from_table: Dataset, from_series: Dataset) -> None:
    """Print for which compounds the proton terms that we compute are those of the table."""
    terms = term_names("proton")
    is_close = np.isclose(from_table.matrix(terms), from_series.matrix(terms), rtol=0, atol=1e-5)
    matches = is_close.all(axis=1)
    others = " ".join(from_table.codes[~matches])
    print(f"Descriptors match for {matches.sum()} compounds, and not for {others}")


def main(compounds: str, proton_energies: str) -> None:
    """Print a column of scores for each way of fitting."""
    sheet = read_sheet(compounds)
    from_table = Dataset(sheet)
    from_series = Dataset(sheet, read_energies([proton_energies]))

    results = {}
    for name, settings in {"all": FitSettings(), "selected": FitSettings(select=True)}.items():
        results[name] = fit_scores(from_table, settings) | interval_scores(from_table, settings)
    results["penalty < 300"] = fit_scores(from_table, FitSettings(max_penalty=300))
    for seed in range(1, 6):
        results[f"search {seed}"] = fit_scores(from_series, FitSettings(select=True, seed=seed))
    print(pd.DataFrame(results).round(3).to_string())
    compare_descriptors(from_table, from_series)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(compounds=sys.argv[1], proton_energies=sys.argv[2])
