"""The files that a fit writes into its folder, and the columns or keys by which each is known."""

from pepcharge.support.own_files import Json, Kind, Picture, Table

WORKFLOW_FOLDER = "results/rrf"

_TABLE_COLUMNS = {
    "coefficients": "term, coefficient, standard_error, p_value",
    "search": "partner, r2, terms",
    "held_out": (
        "code, log_rrf, fitted, leverage, left_one_out, fold, selected_in_fold, fixed_terms, "
        "mean_baseline, y_randomised"
    ),
    "agreement": "subset, code, log_rrf, fitted, r2, mae",
    "contributions": "code, log_rrf, fitted, shown, part, contribution",
    "penalty_sweep": "penalty_under, n, r2, mae, q2_loo",
    "series": "code, partner, replicate, time_ps, coul_sr, lj_sr",
    "density": "energy, kj_mol, density",
}
TABLES = tuple(_TABLE_COLUMNS)
FIGURES = ("energies", "agreement", "contributions", "validation", "penalty_sweep")
FIGURE_FORMATS = ("pdf", "png")


def table_file(name: str) -> str:
    """Return a table's path within the fit's folder."""
    return f"tables/{name}.tsv"


def figure_files(*names: str) -> list[str]:
    """Return the paths of figures within the fit's folder, one for each format."""
    paths = []
    for name in names:
        paths += [f"figures/{name}.{file_format}" for file_format in FIGURE_FORMATS]
    return paths


# A command replaces a file of one of these names only if its content is of this kind.
FIT_FILES: dict[str, Kind] = {
    "model.json": Json("format, format_version, terms, fit, force_field, codes, q2_loo"),
    "summary.json": Json("q2_loo, mae_loo, force_field, cross_validation, leverage_limit"),
    **{table_file(name): Table(columns) for name, columns in _TABLE_COLUMNS.items()},
    **{path: Picture() for path in figure_files(*FIGURES)},
}
