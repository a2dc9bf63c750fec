"""The names of the files that a fit writes."""

TABLES = (
    "coefficients",
    "search",
    "held_out",
    "agreement",
    "contributions",
    "penalty_sweep",
    "series",
    "density",
)
FIGURES = ("energies", "agreement", "contributions", "validation", "penalty_sweep")
FIGURE_FORMATS = ("pdf", "png")
TABLE_FILES = tuple(f"tables/{name}.tsv" for name in TABLES)
FIGURE_FILES = tuple(f"figures/{name}.{end}" for name in FIGURES for end in FIGURE_FORMATS)
FIT_FILES = ("model.json", "summary.json", *TABLE_FILES, *FIGURE_FILES)
