"""The self-contained report."""

import base64
import io
import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import jinja2
import pandas as pd

from pepcharge.figures import run_quality
from pepcharge.figures.catalogue import FIGURES
from pepcharge.figures.style import mark_simulated
from pepcharge.support.log import counted


def render_report(
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, tuple[bytes, str]],
    summaries: Sequence[Mapping[str, Any]],
    provenance: Mapping[str, Any],
    not_available: Sequence[str],
) -> str:
    """`figures` gives each figure's PNG, and the reason if it was not drawn."""
    environment = jinja2.Environment(autoescape=True, trim_blocks=True, lstrip_blocks=True)
    environment.filters |= {"counted": counted, "thousands": "{:,}".format}
    template = environment.from_string(
        Path(__file__).with_name("report.html.j2").read_text("utf-8")
    )
    return template.render(
        simulated=provenance["simulated"],
        versions=provenance["versions"],
        method=provenance["configuration"]["method"],
        configuration=json.dumps(provenance["configuration"], indent=2, ensure_ascii=False),
        dataset=tables["dataset"].to_dict("records"),
        claims=tables["claims"].to_dict("records"),
        figures=[
            {"name": name, "image": _data_uri(png), "width": _width(png), **FIGURES[name]._asdict()}
            for name, (png, reason) in figures.items()
            if not reason
        ],
        left_out=_left_out(tables, figures, summaries, not_available),
        runs=[{**summary, "plot": _quality_plot(summary)} for summary in summaries],
    )


def _left_out(
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, tuple[bytes, str]],
    summaries: Sequence[Mapping[str, Any]],
    not_available: Sequence[str],
) -> list[tuple[str, str]]:
    """(what, why) for everything that the study could not give."""
    items = [
        (f"Run {summary['run']}", " ".join(summary["warnings"]))
        for summary in summaries
        if not summary["csds"]
    ]
    if not_available:
        why = "The folder of extracted runs does not hold them."
        items.append((f"Runs {_some(not_available)}", why))
    for reason in dict.fromkeys(reason for _, reason in figures.values() if reason):
        names = [name for name, (_, why) in figures.items() if why == reason]
        what = f"Figure{'s' * (len(names) > 1)} {', '.join(names)}"
        items.append((what, f"{reason[0].upper()}{reason[1:]}."))
    runs, regions, fluctuations = tables["runs"], tables["regions"], tables["fluctuations"]
    filled = int((runs["csds"] > 0).sum())
    if missing := (pairs := filled * (filled - 1) // 2) - len(tables["run_errors"]):
        why = "They share too few peptides for an error."
        items.append((f"{missing} of {pairs} pairs of runs", why))
    unfitted = regions[regions["outcome"] != "fitted"]
    for (outcome, region), rows in unfitted.groupby(["outcome", "region"]):
        thin = "few" in outcome
        why = "Too few peptides show both charges." if thin else "The fit did not converge."
        items.append((f"Region {region} of {_some(list(rows['run']))}", why))
    if calm := list(fluctuations.loc[~fluctuations["counts"].astype(bool), "run"]):
        why = "Too few pairs of peptides co-elute long enough."
        items.append((f"Fluctuations of {_some(calm)}", why))
    return items


def _some(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _quality_plot(summary: Mapping[str, Any]) -> str:
    figure, png = run_quality.draw(summary), io.BytesIO()
    if summary["simulated"]:
        mark_simulated(figure, inside=True)
    figure.savefig(png, format="png", dpi=130)
    return _data_uri(png.getvalue())


def _data_uri(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _width(png: bytes) -> int:
    """On the page, so that all figures' type is of one size."""
    return int.from_bytes(png[16:20], "big") // 2
