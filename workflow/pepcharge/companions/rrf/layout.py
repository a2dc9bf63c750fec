"""The files that a fit writes."""

from pepcharge.support.own_files import Json, Kind, Picture, Table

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
TABLE_FILES = tuple(f"tables/{name}.tsv" for name in TABLES)
FIGURE_FILES = tuple(f"figures/{name}.{end}" for name in FIGURES for end in FIGURE_FORMATS)
FIT_FILES: dict[str, Kind] = {
    "model.json": Json("format, format_version, terms, fit, force_field, codes, q2_loo"),
    "summary.json": Json("q2_loo, mae_loo, force_field, cross_validation, leverage_limit"),
    **{f"tables/{name}.tsv": Table(columns) for name, columns in _TABLE_COLUMNS.items()},
    **dict.fromkeys(FIGURE_FILES, Picture()),
}
