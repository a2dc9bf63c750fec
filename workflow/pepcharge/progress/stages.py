"""A workflow's progress by stage: bars on a terminal, and a few plain lines elsewhere.

Snakemake's events arrive here through the package `snakemake_logger_plugin_pepcharge`.
"""

import time
from collections import Counter
from logging import LogRecord
from typing import Any, NamedTuple, TextIO

from tqdm import tqdm

_OTHER_STAGE = "Companion methods"  # for every rule that is not listed
_RULES_BY_STAGE = {
    "Downloading": ("list_archive", "preflight", "fetch_file", "fetch_spectra"),
    "Simulating": ("simulate_run", "simulate_timstof_run"),
    "Reading spectra": ("convert_spectra",),
    "Searching": ("search_spectra",),
    "Reading results": ("read_identifications",),
    "Calibrating": ("select_targets", "calibrate_scans"),
    "Making CSDs": (
        "trace_mobility",
        "extract_readings",
        "aggregate_csds",
        "sum_quantities",
        "import_extracted",
    ),
    "Analysing": (
        "collect_csds",
        "compare_runs",
        "fit_trends",
        "regress_regions",
        "adjust_for_mass",
        "measure_fluctuations",
        "tabulate_findings",
    ),
    "Drawing the report": ("draw_figures", "write_report"),
    "Training a model": ("train_csd_model",),
    _OTHER_STAGE: (),
}
# Rules that only name targets, and the line "total" of Snakemake's table of jobs.
_NO_WORK = ("all", "csds", "csd_model", "ccs", "hdpr", "msn", "rrf", "total")
# Without a terminal, a line is printed when a stage ends, or after so long without one.
_LONGEST_SILENCE_S = 600
_BAR_FORMAT = "{desc:<19}{bar:24} {n_fmt:>4}/{total_fmt}"


class Job(NamedTuple):
    rule: str
    run: str  # blank for a job of the whole study
    logs: list[str]


class Stages:
    """Follows Snakemake's jobs, and shows how many of each stage are done."""

    def __init__(self, stream: TextIO, *, bars: bool) -> None:
        self.planned: dict[str, int] = {}  # the number of jobs, by rule
        self.finished: list[Job] = []
        self.failed: dict[int, Job] = {}  # by job id

        self._stream = stream
        self._shows_bars = bars
        self._bars: dict[str, tqdm] = {}  # by stage
        self._started_jobs: dict[int, Job] = {}
        self._due: Counter[str] = Counter()  # by stage
        self._done: Counter[str] = Counter()
        self._start_time = time.monotonic()
        self._last_line_time = self._start_time

    def note(self, record: LogRecord) -> None:
        """Take in one record of Snakemake's log."""
        fields = vars(record)
        event = str(fields.get("event"))
        if event == "run_info" and not self.planned:
            self._on_plan(fields["stats"])
        elif event == "job_info":
            self._on_start(fields)
        elif event == "job_error":
            self._on_error(fields)
        elif event == "job_finished":
            self._on_finish(fields["job_id"])

    def close(self) -> None:
        for bar in self._bars.values():
            bar.close()

    def _on_plan(self, jobs_by_rule: dict[str, int]) -> None:
        self.planned = dict(jobs_by_rule)
        for rule, count in jobs_by_rule.items():
            if rule not in _NO_WORK:
                self._due[_stage_of(rule)] += count
        self._print(f"Running {self._due.total()} jobs.")
        if self._shows_bars:
            self._open_bars()

    def _on_start(self, fields: dict[str, Any]) -> None:
        wildcards = fields["wildcards"]
        # A download has no run, and goes by its path below resources/ without the first folder.
        run = wildcards.get("run") or wildcards.get("name", "").partition("/")[2]
        self._started_jobs[fields["jobid"]] = Job(fields["rule_name"], run, list(fields["log"]))

    def _on_error(self, fields: dict[str, Any]) -> None:
        job_id = fields["jobid"]
        if job_id in self._started_jobs:
            self.failed[job_id] = self._started_jobs[job_id]
        else:
            self.failed[job_id] = Job(fields["rule_name"], "", fields["log"])

    def _on_finish(self, job_id: int) -> None:
        job = self._started_jobs.get(job_id)
        if job is None:
            return
        self.failed.pop(job_id, None)  # it may have passed on a retry
        self.finished.append(job)
        if job.rule not in _NO_WORK:
            self._advance(_stage_of(job.rule))

    def _open_bars(self) -> None:
        due_stages = [stage for stage in _RULES_BY_STAGE if self._due[stage]]
        for position, stage in enumerate(due_stages):
            self._bars[stage] = tqdm(
                desc=stage,
                total=self._due[stage],
                position=position,
                file=self._stream,
                bar_format=_BAR_FORMAT,
                mininterval=0,
                miniters=1,
                ncols=60,
                nrows=20,
            )

    def _advance(self, stage: str) -> None:
        self._done[stage] += 1
        if stage in self._bars:
            self._bars[stage].update()
            return
        done = self._done[stage]
        due = self._due[stage]
        now = time.monotonic()
        if done == due or now - self._last_line_time > _LONGEST_SILENCE_S:
            minutes, seconds = divmod(int(now - self._start_time), 60)
            self._print(f"{minutes:3}:{seconds:02}  {stage}: {done} of {due}")
            self._last_line_time = now

    def _print(self, line: str) -> None:
        print(line, file=self._stream, flush=True)


def _stage_of(rule: str) -> str:
    for stage, rules in _RULES_BY_STAGE.items():
        if rule in rules:
            return stage
    return _OTHER_STAGE
