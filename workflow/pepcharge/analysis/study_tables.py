"""All of a study's tables together, as the figures' tables and the claims draw on them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from pepcharge.analysis import choices
from pepcharge.analysis.dataset import dataset_table
from pepcharge.analysis.run_errors import run_errors
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, mean_charge
from pepcharge.readers.run_names import MEMBER_SEPARATOR
from pepcharge.support.errors import TooFew

if TYPE_CHECKING:
    from pepcharge.analysis.settings import AnalysisSettings


@dataclass(frozen=True)
class StudyTables:
    settings: AnalysisSettings
    summaries: Mapping[str, Mapping[str, Any]]  # by run of the sheet
    runs: pd.DataFrame
    csds: pd.DataFrame
    dataset: pd.DataFrame
    run_errors: pd.DataFrame
    trends: pd.DataFrame
    basicity: pd.DataFrame
    excess_charging: pd.DataFrame
    fluctuations: pd.DataFrame
    fluctuation_pairs: pd.DataFrame
    fluctuation_traces: pd.DataFrame

    @cached_property
    def source_of(self) -> pd.Series:
        return self.runs.set_index("run")["source"]

    @cached_property
    def errors_by_name(self) -> pd.DataFrame:
        """`run_errors` as if the sheet were sorted, since a batch fit depends on its direction."""
        return run_errors(self.csds, sorted(self.runs["run"]), self.settings.min_common_peptides)

    @cached_property
    def kinds(self) -> list[StudyTables]:
        """Its extracted runs and its censored ones, which no figure or claim may pool."""
        groups = [runs for _, runs in self.runs[self.runs["csds"] > 0].groupby("censored")]
        return [self._only(runs) for runs in groups] if len(groups) > 1 else [self]

    def _only(self, runs: pd.DataFrame) -> StudyTables:
        names = {*runs["run"], *runs["members"].str.split(MEMBER_SEPARATOR, regex=False).explode()}
        tables = {}
        for entry in fields(self)[2:]:
            table = getattr(self, entry.name)
            if column := next((name for name in ("run", "run_a") if name in table), None):
                tables[entry.name] = table[table[column].isin(names)]
        return replace(self, **tables, dataset=dataset_table(tables["csds"], runs))

    @property
    def censored(self) -> bool:
        return bool(self.runs.loc[self.runs["csds"] > 0, "censored"].any())

    def representative(self, rank: int = 0) -> str:
        chosen = choices.representative_runs(self.runs, self.settings.representative_runs)
        if not chosen:
            raise TooFew("no run has a CSD")
        if rank >= len(chosen):
            raise TooFew(
                f"it shows a {('second', 'third')[rank - 1]} source, and the study has none"
            )
        return chosen[rank]

    def representative_summary(self) -> Mapping[str, Any]:
        members = self.runs.set_index("run")["members"][self.representative()]
        return self.summaries[members.split(MEMBER_SEPARATOR)[0]]

    def csds_of(self, run: str) -> pd.DataFrame:
        return self.csds[self.csds["run"] == run]

    def preferring_main_source(self, runs: pd.Series) -> str:
        """The representative run's source if any of these runs is of it, else their commonest."""
        sources = list(runs.map(self.source_of))
        main = self.source_of[self.representative()]
        return str(main if main in sources else max(sorted(sources), key=sources.count))

    def batch_pair(self, rank: int) -> pd.DataFrame:
        """The mean charges of a pair's common peptides, with `run_b` also corrected."""
        pairs = choices.batch_pairs(self.runs, self.errors_by_name, self.settings.batch_pairs)
        if rank >= len(pairs):
            raise self.no_pairs()
        pair = run_errors(self.csds[self.csds["run"].isin(pairs[rank])], pairs[rank], 1).iloc[0]
        a, b = (self.csds_of(pair[side]).set_index("peptide") for side in ("run_a", "run_b"))
        common = a.index.intersection(b.index)
        corrected = batch_corrected(b.loc[common, P_COLUMNS].to_numpy(), np.log(pair["beta"]))
        return pd.DataFrame(
            {
                **pair[["run_a", "run_b", "beta"]],
                "peptide": common,
                "mean_charge_a": a.loc[common, "mean_charge"].to_numpy(),
                "before": b.loc[common, "mean_charge"].to_numpy(),
                "after": mean_charge(corrected),
            }
        )

    def no_pairs(self) -> TooFew:
        return TooFew(f"no two runs share {self.settings.min_common_peptides} peptides")

    def no_regions(self, which: str) -> TooFew:
        least = self.settings.thin_region_peptides
        return TooFew(f"no run has more than {least} peptides on both charges of {which}")

    def counting_runs(self) -> pd.DataFrame:
        counting = self.fluctuations[self.fluctuations["counts"].astype(bool)]
        if self.runs["censored"].all():
            raise TooFew("result tables have no readings of single scans")
        if counting.empty:
            raise TooFew(
                f"no run has over {self.settings.thin_run_pairs} pairs of peptides that show "
                f"both 2+ and 3+ in {self.settings.min_shared_scans} common scans"
            )
        return counting

    def fluctuating_run(self) -> pd.Series:
        """The representative run if it counts, else the run with most pairs."""
        counting = self.counting_runs()
        own = counting[counting["merged_run"] == self.representative()]
        chosen = own if len(own) else counting
        return chosen.sort_values(["pairs", "run"], ascending=[False, True]).iloc[0]

    def excess_of_one_source(self) -> pd.DataFrame:
        excess = self.excess_charging
        if excess.empty:
            raise TooFew("no source has two runs or more with a two-charge peptide common to all")
        return excess[
            excess["source"] == self.preferring_main_source(excess["run"].drop_duplicates())
        ]
