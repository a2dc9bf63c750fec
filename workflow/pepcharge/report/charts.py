"""A run's small charts, as the numbers that the templates' SVG needs. A study has hundreds of
them, and `extract` must not wait for matplotlib."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd

_MOST_REASONS = 4
# Of the plotting areas in charts.html.j2.
_HISTOGRAM, _SCATTER = (380, 90), (820, 380)


def mass_error(summary: Mapping[str, Any]) -> dict[str, Any] | None:
    if not (report := summary["mass_error"]):
        return None
    width, height = _HISTOGRAM
    low, high = report["range_ppm"]
    tallest = max(1, *report["before"], *report["after"])

    def steps(counts: list[int]) -> str:
        step = width / len(counts)
        bars = (
            f"V{height * (1 - n / tallest):.0f}H{step * i:.0f}" for i, n in enumerate(counts, 1)
        )
        return f"M0 {height}{''.join(bars)}V{height}"

    return {
        "before": steps(report["before"]),
        "after": steps(report["after"]),
        "ticks": _ticks(low, high, width),
        "tallest": tallest,
    }


def losses(summary: Mapping[str, Any]) -> list[tuple[str, int, float]]:
    """Each outcome of a peptide, with its count and its share of the largest."""
    reasons = sorted(summary["left_out"]["peptides"].items(), key=lambda item: -item[1])
    bars = {"has a CSD": summary["csds"], **dict(reasons[:_MOST_REASONS])}
    if rest := sum(count for _, count in reasons[_MOST_REASONS:]):
        bars["other reasons"] = rest
    return [(name, count, count / max(1, *bars.values())) for name, count in bars.items()]


def charge_against_mass(csd: pd.DataFrame) -> dict[str, Any] | None:
    """By basic site count, a path with a dot at each pixel that a peptide falls on."""
    if csd.empty:
        return None
    width, height = _SCATTER
    mass, charge = csd["mass"].to_numpy(), csd["mean_charge"].to_numpy()
    low, high = mass.min() - 100, mass.max() + 100
    jitter = np.random.default_rng(0).uniform(-0.02, 0.02, len(csd))
    x = np.rint((mass - low) / (high - low) * width).astype(int)
    y = np.rint((5.15 - charge - jitter) / 4.3 * height).astype(int)
    sites = np.clip(csd["basic_sites"].to_numpy(), 1, 5)
    pixels = {n: np.unique((x * 1000 + y)[sites == n]).tolist() for n in range(1, 6)}
    return {
        "dots": {
            n: "".join(f"M{p // 1000} {p % 1000}h0" for p in own) for n, own in pixels.items()
        },
        "size": float(np.clip(150 / len(csd) ** 0.5, 2, 6)),
        "ticks": _ticks(low, high, width),
        "levels": [(z, (5.15 - z) / 4.3 * height) for z in range(1, 6)],
    }


def _ticks(low: float, high: float, width: int) -> list[tuple[str, float]]:
    rough = max(high - low, 1e-9) / 8
    unit = 10 ** np.floor(np.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10) if unit * factor >= rough)
    values = step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0
    return [(f"{value:g}", round(float((value - low) / (high - low) * width))) for value in values]
