"""The figures of a study, with their titles and captions, numbered as in Xu et al. (2023).

The rules make a table, a PDF and a PNG for each entry, and the report shows them in this order.
Under the same name, `analysis/figure_tables.py` lists the function that makes the table, and
`draw.py` the function that draws it.
"""

from typing import NamedTuple


class Entry(NamedTuple):
    """What the report says about one figure."""

    title: str
    caption: str
    # This is added to the caption if the figure shows censored CSDs.
    if_censored: str = "a charge that was not identified counts as absent."


_AGAINST_MASS = (
    "(a) One point per peptide, jittered by up to 0.02 in charge. Curves are rising spline fits: "
    "dashed while peptides hold fewer charges than basic sites, solid once they hold more. In the "
    "hatched corners the scan window hides a charge. (b) The same peptides, counted in hexagons."
)
_BOXES = "Boxes span the quartiles, and whiskers reach 1.5 times that span."
_ON_WHOLE_NUMBERS = "a peptide with one identified charge sits on a whole number."

FIGURES = {
    "1": Entry(
        "Example distributions",
        "Peptides of the representative run, across basic site counts and regimes. Basic residues "
        "are bold and modified ones lower-case; a bar marks the charge equal to the site count. "
        "U: the mean charge is under that count; O: over it.",
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "2": Entry(
        "Mean charge against mass",
        _AGAINST_MASS,
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "3a": Entry(
        "The four regions",
        "A region is a basic site count and two consecutive charges. In an O region the higher "
        "charge exceeds the site count; in a U region the lower one falls short of it.",
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "3b": Entry(
        "Intrinsic basicity against residue mass",
        "What one more residue adds to the log odds of the higher charge, in one run. The line is "
        "the robust trend in mass, and the distance from it is the mass-adjusted basicity.",
    ),
    "3c": Entry(
        "Agreement between regions",
        "Correlation of the 17 non-basic coefficients between every two fits. Each block holds "
        "the same runs of one source; regions that did not fit in them are not drawn. Two dark "
        "squares on the diagonal mean two regimes.",
    ),
    "3d": Entry(
        "Mass-adjusted basicity of each residue",
        f"A point per merged run. C* carries the run's fixed modification. {_BOXES} Points beyond "
        "the whiskers may lie off the axis; Figure S6 has them all.",
    ),
    "3e": Entry(
        "The N-terminal residue in undercharging",
        f"What a residue adds in region 3U by standing first; a point per merged run. {_BOXES}",
    ),
    "S1": Entry(
        "Error between runs",
        "Mean total variation over common peptides, before batch correction above the diagonal "
        "and after it below. Grey pairs share too few peptides, or only one is censored. "
        " Lines separate sources.",
    ),
    "S2": Entry(
        "Batch correction of two pairs of runs",
        "Mean charge of common peptides, before (top) and after (bottom) the second run's p_k are "
        "scaled by beta to the power k.",
    ),
    "S3": Entry(
        "Mean charge against mass, second source",
        _AGAINST_MASS,
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "S4": Entry(
        "Mean charge against mass, third source",
        _AGAINST_MASS,
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "S5": Entry(
        "Mean charge at a given mass",
        "Densities by basic site count within 25 Da of six masses, with a Gaussian kernel of 0.1 "
        "charge. Where they part, mass and CSD together tell the site count.",
        if_censored=_ON_WHOLE_NUMBERS,
    ),
    "S6": Entry(
        "All coefficients, outliers included",
        f"(a) Mass-adjusted basicities. (b) The effect of each N-terminal residue. {_BOXES}",
    ),
    "S7": Entry(
        "Excess charging of each run",
        "A peptide's log ratio of consecutive charges minus its mean over the source's runs, for "
        f"the peptides that show both charges in all of them. {_BOXES}",
    ),
    "S8": Entry(
        "Charging from scan to scan",
        "(a, b) Two pairs of co-eluting peptides. (c) Per run, how closely such pairs move "
        "together against how much they move. (d) One run's correlations, beside those of "
        "shuffled scans.",
    ),
    "S9": Entry(
        "From peaks to a CSD",
        "How the representative run's CSDs were made, with the thresholds that were used.",
    ),
}
