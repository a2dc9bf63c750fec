"""The last lines of a run: what was made, warnings, failures, and where the report is."""

import re
from collections.abc import Iterator
from pathlib import Path

from pepcharge.progress.stages import Job, Stages
from pepcharge.support.files import read_json

_MOST_RUNS = 15
_RUN_RULES = ("aggregate_csds", "sum_quantities", "import_extracted")


def outcome_lines(
    stages: Stages, succeeded: bool, folder: Path, log: Path, *, with_report: bool = True
) -> Iterator[str]:
    """`with_report` says whether the report was among the targets. If not, it may be stale."""
    results = folder / "results"
    report = results / "report.html"
    found_current = with_report and not stages.planned
    current = succeeded and report.exists() and ("write_report" in stages.planned or found_current)
    runs = [job.run for job in stages.finished if job.rule in _RUN_RULES]
    if current and (results / "provenance.json").exists():
        runs = list(read_json(results / "provenance.json")["runs"])
    paths = (results / "runs" / run / "summary.json" for run in runs)
    summaries = [read_json(path) for path in paths if path.exists()]
    if not stages.planned:
        what = "the results are" if with_report else "what you asked for is"
        yield f"Nothing to do: {what} up to date."
    if summaries:
        simulated = " (simulated)" * any(summary["simulated"] for summary in summaries)
        csds = sum(summary["csds"] for summary in summaries)
        count = f"{len(summaries)} run{'s' * (len(summaries) > 1)}"
        yield f"{csds:,} CSDs of {count}{simulated} are in {results / 'runs'}."
    if current:
        yield f"Tables and figures are in {results / 'tables'} and {results / 'figures'}."
    elif (
        succeeded
        and stages.planned
        and not summaries
        and set(stages.planned) != {"preflight", "total"}
    ):
        yield f"Finished. The results are under {results}."
    warned = [summary for summary in summaries if summary["warnings"]]
    for summary in warned[:_MOST_RUNS]:
        yield from (f"Warning, {summary['run']}: {text}" for text in summary["warnings"])
    if warned[_MOST_RUNS:]:
        yield f"{len(warned) - _MOST_RUNS} more runs have warnings: see their summaries."
    failures: dict[str, list[str]] = {}
    for job in stages.failed.values():
        failures.setdefault(_message(job, folder), []).append(job.run or job.rule)
    for message, names in failures.items():
        yield f"Failed, {', '.join(dict.fromkeys(names))}: {message}"
    yield f"Full log: {log}"
    if current:
        yield f"Report: {report.absolute()}"
    elif stages.failed and "write_report" in stages.planned:
        yield (
            f"{report} is not made until every run passes. Mend what failed, or take it out of "
            "the sheet, and run again; what is done is kept."
        )


def _message(job: Job, folder: Path) -> str:
    for name in job.logs:
        path = folder / re.sub(r" \([^()]*\)$", "", name)
        text = path.read_text("utf-8", "replace").strip() if path.is_file() else ""
        if own := re.search(r"^pepcharge: (.*)", text, re.MULTILINE | re.DOTALL):
            return own[1]
        if "Traceback" in text:
            return f"{text.splitlines()[-1]} (see {path})"
    return f"{job.rule} ended without a message; it may have run out of memory or time."
