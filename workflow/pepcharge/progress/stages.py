"""Progress by stage: bars on a terminal, a few plain lines elsewhere."""

import time
from collections import Counter
from logging import LogRecord
from typing import Any, ClassVar, NamedTuple, TextIO

_STAGES = {
    "Downloading": ("list_archive", "preflight", "fetch_file", "fetch_spectra"),
    "Simulating": ("simulate_run", "simulate_timstof_run"),
    "Reading spectra": ("convert_spectra",),
    "Searching": ("search_spectra",),
    "Reading results": ("read_identifications",),
    "Calibrating": ("select_targets", "calibrate_scans"),
    "Making CSDs": (
        *("trace_mobility", "extract_readings", "aggregate_csds"),
        *("sum_quantities", "import_extracted"),
    ),
    "Analysing": (
        *("collect_csds", "compare_runs", "fit_trends", "regress_regions", "adjust_for_mass"),
        *("measure_fluctuations", "tabulate_findings"),
    ),
    "Drawing the report": ("draw_figures", "write_report"),
    "Training a model": ("train_csd_model",),
    "Companion methods": (),
}
_STAGE_OF = {rule: stage for stage, rules in _STAGES.items() for rule in rules}
_TARGETS = (
    "all",
    "csds",
    "csd_model",
    "total",
    "ccs",
    "hdpr",
    "msn",
    "rrf",
)  # rules that do nothing
_QUIET_S = 600  # without a terminal, a stage reports at most this often before it ends


class Job(NamedTuple):
    rule: str
    run: str  # blank for a job of the whole study
    logs: list[str]


class Stages:
    listening: ClassVar["Stages | None"] = None

    def __init__(self, stream: TextIO, *, bars: bool) -> None:
        self.stream, self.with_bars = stream, bars
        self.planned: dict[str, int] = {}  # jobs by rule
        self.finished: list[Job] = []
        self.failed: dict[int, Job] = {}
        self._jobs: dict[int, Job] = {}
        self._due, self._done = Counter[str](), Counter[str]()
        self._bars: dict[str, Any] = {}
        self._started = self._spoke = time.monotonic()

    def note(self, record: LogRecord) -> None:
        fields = vars(record)
        event = str(fields.get("event"))
        if event == "run_info" and not self.planned:
            self._plan(fields["stats"])
        elif event == "job_info":
            named = fields["wildcards"]
            run = named.get("run") or named.get("name", "").partition("/")[2]
            self._jobs[fields["jobid"]] = Job(fields["rule_name"], run, list(fields["log"]))
        elif event == "job_error":
            known = self._jobs.get(fields["jobid"])
            self.failed[fields["jobid"]] = known or Job(fields["rule_name"], "", fields["log"])
        elif event == "job_finished" and (job := self._jobs.get(fields["job_id"])):
            self.failed.pop(fields["job_id"], None)  # it passed on a retry
            self.finished.append(job)
            if job.rule not in _TARGETS:
                self._advance(_stage(job.rule))

    def close(self) -> None:
        for bar in self._bars.values():
            bar.close()

    def _plan(self, counts: dict[str, int]) -> None:
        self.planned = dict(counts)
        for rule in set(counts) - set(_TARGETS):
            self._due[_stage(rule)] += counts[rule]
        print(f"Running {self._due.total()} jobs.", file=self.stream, flush=True)
        if self.with_bars:
            from tqdm import tqdm

            shape = "{desc:<19}{bar:24} {n_fmt:>4}/{total_fmt}"
            for place, stage in enumerate(filter(self._due.get, _STAGES)):
                self._bars[stage] = tqdm(
                    desc=stage,
                    total=self._due[stage],
                    position=place,
                    file=self.stream,
                    bar_format=shape,
                    mininterval=0,
                    miniters=1,
                    ncols=60,
                    nrows=20,
                )

    def _advance(self, stage: str) -> None:
        self._done[stage] += 1
        done, due, now = self._done[stage], self._due[stage], time.monotonic()
        if stage in self._bars:
            self._bars[stage].update()
        elif done == due or now - self._spoke > _QUIET_S:
            minutes, seconds = divmod(int(now - self._started), 60)
            print(
                f"{minutes:3}:{seconds:02}  {stage}: {done} of {due}", file=self.stream, flush=True
            )
            self._spoke = now


def _stage(rule: str) -> str:
    return _STAGE_OF.get(rule, "Companion methods")
