"""The self-contained report."""

import base64
import json
from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from pepcharge.chemistry.csd import QUANTITIES
from pepcharge.figures.catalogue import FIGURES
from pepcharge.report.finder import finder_data
from pepcharge.report.templates import render


def render_report(
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, tuple[bytes, pd.DataFrame]],
    summaries: Sequence[Mapping[str, Any]],
    provenance: Mapping[str, Any],
    not_available: Sequence[str],
) -> str:
    """`figures` gives each figure's PNG and table."""
    reasons = {name: table.get("not_drawn", [""])[0] for name, (_, table) in figures.items()}
    return render(
        "report.html.j2",
        simulated=provenance["simulated"],
        censored=sum(summary["method"] == QUANTITIES for summary in summaries),
        versions=provenance["versions"],
        configuration=json.dumps(provenance["configuration"], indent=2, ensure_ascii=False),
        **{name: tables[name].to_dict("records") for name in ("findings", "dataset", "claims")},
        finder=finder_data(tables["csds"], tables["runs"], figures["2"][1], figures["2"][0]),
        figures=[
            FIGURES[name]._asdict()
            | {"name": name, "image": _data_uri(png), "width": _width(png)}
            | {"censored": table["censored"].any()}
            for name, (png, table) in figures.items()
            if not reasons[name]
        ],
        left_out=_left_out(tables, reasons, summaries, not_available),
        runs=sorted(summaries, key=lambda summary: -len(summary["warnings"])),
    )


def _left_out(
    tables: Mapping[str, pd.DataFrame],
    figures: Mapping[str, str],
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
    for reason in dict.fromkeys(filter(None, figures.values())):
        names = [name for name, why in figures.items() if why == reason]
        what = f"Figure{'s' * (len(names) > 1)} {', '.join(names)}"
        items.append((what, f"{reason[0].upper()}{reason[1:]}."))
    runs, regions, fluctuations = tables["runs"], tables["regions"], tables["fluctuations"]
    kinds = runs.loc[runs["csds"] > 0, "censored"].value_counts()
    if missing := (pairs := int((kinds * (kinds - 1) // 2).sum())) - len(tables["run_errors"]):
        why = "They share too few peptides for an error."
        items.append((f"{missing} of {pairs} pairs of runs", why))
    unfitted = regions[regions["outcome"] != "fitted"]
    for (outcome, region), rows in unfitted.groupby(["outcome", "region"]):
        thin = "few" in outcome
        why = "Too few peptides show both charges." if thin else "The fit did not converge."
        items.append((f"Region {region} of {_some(list(rows['run']))}", why))
    fluctuations = fluctuations[~fluctuations["merged_run"].isin(runs["run"][runs["censored"]])]
    if calm := list(fluctuations.loc[~fluctuations["counts"].astype(bool), "run"]):
        why = "Too few pairs of peptides co-elute long enough."
        items.append((f"Fluctuations of {_some(calm)}", why))
    return items


def _some(names: Sequence[str], most: int = 3) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most} more" * (len(names) > most)


def _data_uri(png: bytes) -> str:
    return f"data:image/png;base64,{base64.b64encode(png).decode()}"


def _width(png: bytes) -> int:
    """On the page, so that all figures' type is of one size."""
    return int.from_bytes(png[16:20], "big") // 2
