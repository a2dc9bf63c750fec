"""The lists of figures, and the figures that seaborn draws. The demo's tests draw all of them."""

import numpy as np
import pandas as pd
import pytest

from pepcharge.analysis.figure_tables import BUILDERS
from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.draw import DRAWING_FUNCTIONS, draw, draw_to_files

NOT_A_FORMULA = r"$\a$"  # matplotlib would fail if it read this as one


def n_terminal_table():
    """Make Figure 3e's table, in which only the second source has a coefficient of nR."""
    return pd.DataFrame(
        {
            "source": ["a", "a", "a", NOT_A_FORMULA, NOT_A_FORMULA],
            "feature": ["nP", "nP", "nP", "nP", "nR"],
            "coefficient": [1.0, 1.1, 1.3, 0.5, -1.0],
        }
    )


def excess_table():
    """Make Figure S7's table, for two runs whose order is not that of their names."""
    return pd.DataFrame(
        {
            "run": ["z", "z", "z", NOT_A_FORMULA],
            "source": "a",
            "peptide": ["A", "B", "C", "A"],
            "excess": [-0.3, -0.2, -0.1, 0.5],
        }
    )


def fluctuation_table(correlations):
    trace = {"kind": "trace", "run": "a", "pair": 1, "peptide": "A", "rt": 1.0, "log_odds": 0.0}
    run = {"kind": "run", "run": "a", "source": "a", "median_r": 0.5, "median_sd": 0.1}
    pairs = [{"kind": "pair", "comparison": "x", "r": r, "r_shuffled": r} for r in correlations]
    return pd.DataFrame([trace, run, *pairs])


def level_lines(axes, y):
    """List the centres of the horizontal lines at a height, such as a box's median."""
    lines = [line for line in axes.lines if set(line.get_ydata()) == {y}]
    return [(min(line.get_xdata()) + max(line.get_xdata())) / 2 for line in lines]


def test_every_figure_has_a_table_and_a_drawing_in_one_order():
    assert list(FIGURES) == list(BUILDERS) == list(DRAWING_FUNCTIONS)


def test_each_runs_point_lies_on_the_box_of_its_source():
    table = n_terminal_table()
    (axes,) = draw("3e", table).axes
    x, y = axes.collections[0].get_offsets().T
    assert list(y) == list(table["coefficient"])
    medians = [1.1, 1.1, 1.1, 0.5, -1.0]
    box_centres = [level_lines(axes, median)[0] for median in medians]
    assert box_centres == pytest.approx([-0.2, -0.2, -0.2, 0.2, 1.2])
    assert list(x) == pytest.approx(box_centres, abs=0.1)


def test_the_boxes_of_excess_charging_stand_over_their_runs_names():
    boxes, table_below = draw("S7", excess_table()).axes
    x_of_name = {text.get_text(): text.get_position()[0] for text in table_below.texts}
    assert level_lines(boxes, -0.2) == pytest.approx([x_of_name["z"]])
    assert level_lines(boxes, 0.5)[0] == pytest.approx(x_of_name[r"\$\a\$"])


@pytest.mark.parametrize(
    ("name", "table"),
    [
        ("3e", n_terminal_table()),
        ("S7", excess_table()),
        ("S8", fluctuation_table([0.1, 0.5, 0.6])),
        ("S8", fluctuation_table([0.5])),
        ("S8", fluctuation_table([np.nan])),
    ],
)
def test_a_thin_table_gives_the_same_file_every_time(tmp_path, name, table):
    first = tmp_path / "first.png"
    second = tmp_path / "second.png"
    draw_to_files(name, table.assign(simulated=False), [first])
    draw_to_files(name, table.assign(simulated=False), [second])
    assert first.read_bytes() == second.read_bytes()
