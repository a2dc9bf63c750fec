"""All of a study's tables in one object, from which the claims, findings and figures are made."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from pepcharge.analysis import choices
from pepcharge.analysis.dataset import dataset_table
from pepcharge.analysis.run_errors import run_errors
from pepcharge.analysis.settings import AnalysisSettings
from pepcharge.analysis.storage import read_study_table
from pepcharge.chemistry.csd import P_COLUMNS, batch_corrected, mean_charge
from pepcharge.readers.run_names import MEMBER_SEPARATOR
from pepcharge.support.errors import TooFew
from pepcharge.support.files import read_json


@dataclass(frozen=True)
class StudyTables:
    """A study's settings and tables. docs/outputs.md describes the table of each field's name.

    The methods pick the runs that stand for the study. They raise `TooFew`, with a reason for the
    report, if the study has no such run.
    """

    settings: AnalysisSettings
    summaries: Mapping[str, Mapping[str, Any]]  # the summary.json of each row of the sheet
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

    @classmethod
    def table_names(cls) -> list[str]:
        """List the fields that hold a table."""
        return [field.name for field in fields(cls) if field.name not in ("settings", "summaries")]

    @property
    def runs_with_csds(self) -> pd.DataFrame:
        """The rows of `runs` that have at least one CSD."""
        return self.runs[self.runs["csds"] > 0]

    @property
    def simulated(self) -> bool:
        """Whether any run is simulated."""
        return bool(self.runs["simulated"].any())

    @property
    def censored(self) -> bool:
        """Whether any CSD is censored, which means that it comes from a table of search results."""
        return bool(self.runs_with_csds["censored"].any())

    @cached_property
    def source_by_run(self) -> pd.Series:
        """The source of each merged run, indexed by the run's name."""
        return self.runs.set_index("run")["source"]

    @cached_property
    def errors_in_name_order(self) -> pd.DataFrame:
        """The table `run_errors` as it would be if the sheet were sorted by name.

        A batch correction depends on which of the two runs is corrected, and no claim should
        depend on the order of the sheet's rows.
        """
        return run_errors(self.csds, sorted(self.runs["run"]), self.settings.min_common_peptides)

    @cached_property
    def split_by_censoring(self) -> list[StudyTables]:
        """The extracted runs and then the censored runs, each as a study of its own.

        No figure or claim may pool the two. A study that has only one kind is its own only part.
        """
        groups = self.runs_with_csds.groupby("censored")
        if groups.ngroups < 2:
            return [self]
        return [self._restricted_to(runs) for _, runs in groups]

    def _restricted_to(self, runs: pd.DataFrame) -> StudyTables:
        # Most tables name merged runs, but those of fluctuations name the single fractions.
        names = set(runs["run"])
        for members in runs["members"]:
            names.update(members.split(MEMBER_SEPARATOR))

        tables = {}
        for table_name in self.table_names():
            table = getattr(self, table_name)
            if "run" in table:
                tables[table_name] = table[table["run"].isin(names)]
            elif "run_a" in table:
                tables[table_name] = table[table["run_a"].isin(names)]
        tables["dataset"] = dataset_table(tables["csds"], runs)
        return replace(self, **tables)

    def csds_of(self, run: str) -> pd.DataFrame:
        """Return the rows of `csds` that belong to one merged run."""
        return self.csds[self.csds["run"] == run]

    def representative_run(self, rank: int = 0) -> str:
        """Name the merged run that stands for the main source (rank 0), the second or the third."""
        chosen = choices.representative_runs(self.runs, self.settings.representative_runs)
        if not chosen:
            raise TooFew("no run has a CSD")
        if rank >= len(chosen):
            ordinal = "second" if rank == 1 else "third"
            raise TooFew(f"it shows a {ordinal} source, and the study has none")
        return chosen[rank]

    def representative_summary(self) -> Mapping[str, Any]:
        """Return the summary of the representative run, or of its first fraction."""
        members = self.runs.set_index("run").loc[self.representative_run(), "members"]
        first_member = members.split(MEMBER_SEPARATOR)[0]
        return self.summaries[first_member]

    def source_to_show(self, runs: pd.Series) -> str:
        """Choose one of these runs' sources: the representative run's, or else the commonest."""
        sources = list(runs.drop_duplicates().map(self.source_by_run))
        main_source = self.source_by_run[self.representative_run()]
        if main_source in sources:
            return str(main_source)
        return str(max(sorted(sources), key=sources.count))

    def batch_pair(self, rank: int) -> pd.DataFrame:
        """Compare the first (rank 0) or second pair of runs of Figure S2, peptide by peptide.

        Returns a row for each common peptide. `mean_charge_a` is its mean charge in `run_a`;
        `before` and `after` are that in `run_b`, without and with the batch correction by `beta`.
        """
        pairs = choices.batch_pairs(self.runs, self.errors_in_name_order, self.settings.batch_pairs)
        if rank >= len(pairs):
            raise self.no_pairs_error()
        pair = pairs[rank]
        csds_of_both = self.csds[self.csds["run"].isin(pair)]
        beta = run_errors(csds_of_both, list(pair), min_common=1)["beta"].iloc[0]

        csds_a = self.csds_of(pair.reference).set_index("peptide")
        csds_b = self.csds_of(pair.corrected).set_index("peptide")
        common = csds_a.index.intersection(csds_b.index)
        corrected = batch_corrected(csds_b.loc[common, P_COLUMNS].to_numpy(), np.log(beta))
        return pd.DataFrame(
            {
                "run_a": pair.reference,
                "run_b": pair.corrected,
                "beta": beta,
                "peptide": common,
                "mean_charge_a": csds_a.loc[common, "mean_charge"].to_numpy(),
                "before": csds_b.loc[common, "mean_charge"].to_numpy(),
                "after": mean_charge(corrected),
            }
        )

    def runs_with_fluctuations(self) -> pd.DataFrame:
        """Return the rows of `fluctuations` whose runs have enough co-eluting pairs to count."""
        if self.runs["censored"].all():
            raise TooFew("result tables have no readings of single scans")
        counting = self.fluctuations[self.fluctuations["counts"].astype(bool)]
        if counting.empty:
            raise TooFew(
                f"no run has over {self.settings.thin_run_pairs} pairs of peptides that show "
                f"both 2+ and 3+ in {self.settings.min_shared_scans} common scans"
            )
        return counting

    def fluctuation_example(self) -> pd.Series:
        """Return the row of `fluctuations` for the run that Figure S8 shows.

        That is the representative run, or its fraction with most pairs. If it has too few, the run
        with most pairs of all takes its place.
        """
        candidates = self.runs_with_fluctuations()
        is_representative = candidates["merged_run"] == self.representative_run()
        if is_representative.any():
            candidates = candidates[is_representative]
        return candidates.sort_values(["pairs", "run"], ascending=[False, True]).iloc[0]

    def excess_of_one_source(self) -> pd.DataFrame:
        """Return the rows of `excess_charging` for the source that Figure S7 shows."""
        excess = self.excess_charging
        if excess.empty:
            raise TooFew("no source has two runs or more with a two-charge peptide common to all")
        return excess[excess["source"] == self.source_to_show(excess["run"])]

    def no_pairs_error(self) -> TooFew:
        """Make the error to raise when no two runs could be compared."""
        return TooFew(f"no two runs share {self.settings.min_common_peptides} peptides")

    def no_fit_error(self, regions: str) -> TooFew:
        """Make the error to raise when no run has a regression of the named regions."""
        threshold = self.settings.thin_region_peptides
        return TooFew(f"no run has more than {threshold} peptides on both charges of {regions}")


def mean_charge_rmse(batch_pair: pd.DataFrame, stage: str) -> float:
    """Return the root mean square difference in mean charge between the runs of a `batch_pair`.

    `stage` is "before" or "after" the batch correction.
    """
    differences = batch_pair[stage] - batch_pair["mean_charge_a"]
    return float(np.sqrt((differences**2).mean()))


def read_study(paths: Mapping[str, Any], settings: AnalysisSettings) -> StudyTables:
    """Read all of a study's tables.

    `paths` has the path of each table of `StudyTables` under the table's name, and those of the
    runs' summary.json under "summaries".
    """
    tables = {name: read_study_table(paths[name]) for name in StudyTables.table_names()}
    summaries = {}
    for path in paths["summaries"]:
        summary = read_json(path)
        summaries[summary["run"]] = summary
    return StudyTables(settings, summaries, **tables)
