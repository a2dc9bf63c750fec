"""The last lines of `pepcharge run`: what was made, warnings, failures, and where the report is."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from pepcharge.progress.stages import Job, Stages
from pepcharge.support.files import read_json

_MOST_RUNS_WITH_WARNINGS = 15
_RULES_THAT_END_A_RUN = ("aggregate_csds", "sum_quantities", "import_extracted")

Summary = dict[str, Any]
"""The content of a run's summary.json."""


def outcome_lines(
    stages: Stages, succeeded: bool, folder: Path, log: Path, *, with_report: bool = True
) -> Iterator[str]:
    """Yield the lines to print after the workflow has ended in the study's `folder`.

    `with_report` says whether the report was among the targets. If not, it may be stale.
    """
    results = folder / "results"
    report = results / "report.html"
    report_was_due = "write_report" in stages.planned
    report_was_current = with_report and not stages.planned
    report_is_current = succeeded and report.exists() and (report_was_due or report_was_current)
    summaries = _run_summaries(stages, results, report_is_current)

    if not stages.planned:
        what = "the results are" if with_report else "what you asked for is"
        yield f"Nothing to do: {what} up to date."
    if summaries:
        yield _csds_line(summaries, results)
    only_checked = set(stages.planned) == {"preflight", "total"}
    if report_is_current:
        yield f"Tables and figures are in {results / 'tables'} and {results / 'figures'}."
    elif succeeded and stages.planned and not summaries and not only_checked:
        yield f"Finished. The results are under {results}."

    yield from _warning_lines(summaries)
    yield from _failure_lines(list(stages.failed.values()), folder)
    yield f"Full log: {log}"
    if report_is_current:
        yield f"Report: {report.absolute()}"
    elif stages.failed and report_was_due:
        yield (
            f"{report} is not made until every run passes. Mend what failed, or take it out of "
            "the sheet, and run again; what is done is kept."
        )


def _run_summaries(stages: Stages, results: Path, report_is_current: bool) -> list[Summary]:
    """Read the summaries of all the report's runs or, without one, of those just finished."""
    provenance = results / "provenance.json"
    if report_is_current and provenance.exists():
        runs = list(read_json(provenance)["runs"])
    else:
        runs = [job.run for job in stages.finished if job.rule in _RULES_THAT_END_A_RUN]
    paths = [results / "runs" / run / "summary.json" for run in runs]
    return [read_json(path) for path in paths if path.exists()]


def _csds_line(summaries: list[Summary], results: Path) -> str:
    csds = sum(summary["csds"] for summary in summaries)
    runs = f"{len(summaries)} runs" if len(summaries) > 1 else "1 run"
    if any(summary["simulated"] for summary in summaries):
        runs += " (simulated)"
    return f"{csds:,} CSDs of {runs} are in {results / 'runs'}."


def _warning_lines(summaries: list[Summary]) -> Iterator[str]:
    with_warnings = [summary for summary in summaries if summary["warnings"]]
    for summary in with_warnings[:_MOST_RUNS_WITH_WARNINGS]:
        for warning in summary["warnings"]:
            yield f"Warning, {summary['run']}: {warning}"
    not_shown = len(with_warnings) - _MOST_RUNS_WITH_WARNINGS
    if not_shown > 0:
        yield f"{not_shown} more runs have warnings: see their summaries."


def _failure_lines(failed: list[Job], folder: Path) -> Iterator[str]:
    """Yield each distinct message once, with the runs or rules that it stopped."""
    names_by_message: dict[str, list[str]] = {}
    for job in failed:
        names = names_by_message.setdefault(_failure_message(job, folder), [])
        name = job.run or job.rule
        if name not in names:
            names.append(name)
    for message, names in names_by_message.items():
        yield f"Failed, {', '.join(names)}: {message}"


def _failure_message(job: Job, folder: Path) -> str:
    """Return pepcharge's own message in the job's log, or else the last line of a traceback."""
    for log in job.logs:
        # Snakemake may add a remark in brackets to the log's name.
        path = folder / re.sub(r" \([^()]*\)$", "", log)
        if not path.is_file():
            continue
        text = path.read_text("utf-8", "replace").strip()
        our_message = re.search(r"^pepcharge: (.*)", text, re.MULTILINE | re.DOTALL)
        if our_message:
            return our_message.group(1)
        if "Traceback" in text:
            return f"{text.splitlines()[-1]} (see {path})"
    return f"{job.rule} ended without a message; it may have run out of memory or time."
