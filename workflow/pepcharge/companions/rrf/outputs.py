"""Writing the model, the summary and the tables of a fit, for the command line and the workflow."""

from pathlib import Path

from pepcharge.companions.rrf.energies import Energies
from pepcharge.companions.rrf.fit_tables import energy_densities, example_series
from pepcharge.companions.rrf.fitting import FitResult
from pepcharge.companions.rrf.layout import TABLES, table_file
from pepcharge.companions.rrf.model import write_model
from pepcharge.support.errors import InputError, closest_names
from pepcharge.support.files import StrPath, write_json
from pepcharge.support.tables import write_table


def write_fit(
    result: FitResult, energies: Energies | None, shown_code: str | None, folder: StrPath
) -> None:
    """Write `model.json`, `summary.json` and `tables/` into a folder.

    `shown_code` picks the compound whose energy series is drawn; by default it is the first.
    """
    if energies and shown_code:
        _check_has_series(shown_code, energies)
    shown_series = example_series(energies.series if energies else None, shown_code)
    tables = {
        **result.tables,
        "series": shown_series,
        "density": energy_densities(shown_series),
        "penalty_sweep": result.penalty_sweep(),
    }
    for name in TABLES:
        table = tables[name]
        if result.summary["simulated"]:
            table = table.assign(simulated=True)
        write_table(table, Path(folder, table_file(name)))
    write_json(result.summary, Path(folder, "summary.json"))
    write_model(result.model, Path(folder, "model.json"))


def _check_has_series(code: str, energies: Energies) -> None:
    codes = set(energies.series["code"].unique())
    if code not in codes:
        raise InputError(
            energies.source, f"there is no series of {code!r}", f"Try {closest_names(code, codes)}."
        )
