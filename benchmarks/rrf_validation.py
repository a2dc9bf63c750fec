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
from pepcharge.companions.rrf.settings import Settings


def measure(data: Dataset, settings: Settings) -> dict[str, float]:
    start = time.process_time()
    summary = fit_model(data, None, settings).summary
    scores = pd.json_normalize(summary["cross_validation"]).select_dtypes("number").iloc[0]
    headline = {name: summary[name] for name in ("n", "r2", "mae", "q2_loo", "mae_loo")}
    return headline | scores.to_dict() | {"cpu_seconds": time.process_time() - start}


def intervals(data: Dataset, settings: Settings) -> dict[str, float]:
    """Each compound's interval, from a model that was fitted and validated without it."""
    rows, quick = [], replace(settings, folds=2, shuffles=1)  # neither bears on an interval
    for code in data.codes:
        model = fit_model(data.rows(data.codes != code), None, quick).model
        rows.append(predict(model, data.rows(data.codes == code))[0])
    table, measured = pd.concat(rows), data.responses(None)
    return {
        "covered": ((table["low_95"] <= measured) & (measured <= table["high_95"])).sum(),
        "median_factor": 10 ** (table["high_95"] - table["log_rrf"]).median(),
    }


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    sheet, energies = read_sheet(sys.argv[1]), read_energies([sys.argv[2]])
    table, series = Dataset(sheet), Dataset(sheet, energies)
    results = {
        "all": measure(table, Settings()) | intervals(table, Settings()),
        "selected": measure(table, Settings(select=True)) | intervals(table, Settings(select=True)),
        "penalty < 300": measure(table, Settings(max_penalty=300)),
        **{f"search {n}": measure(series, Settings(select=True, seed=n)) for n in range(1, 6)},
    }
    print(pd.DataFrame(results).round(3).to_string())
    terms = term_names("proton")
    same = np.isclose(table.matrix(terms), series.matrix(terms), rtol=0, atol=1e-5).all(axis=1)
    print(f"Descriptors match for {same.sum()} compounds, and not for", *table.codes[~same])
