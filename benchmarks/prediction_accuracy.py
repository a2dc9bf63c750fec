"""Compare predicted with extracted CSDs, with each tested laboratory kept out of training.

    python benchmarks/prediction_accuracy.py STUDY/results PEER.tsv SOURCE[+SOURCE]...

The first source of each group is tested, and all of the group are left out. PEER.tsv has another
predictor's `peptide` and `p1` to `p5`. Every side is fitted to each run with one batch factor.
Errors are the total variation between two CSDs.
"""

import argparse
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pepcharge.analysis.storage import read_study_table
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, total_variation
from pepcharge.prediction.instrument import fit_instrument, masked_logits
from pepcharge.prediction.measured import MeasuredRun, hidden_charges
from pepcharge.prediction.model import Model, softmax
from pepcharge.prediction.peptide_arrays import peptide_arrays
from pepcharge.prediction.predict import predicted_logits
from pepcharge.prediction.settings import TrainingSettings
from pepcharge.prediction.training import train

LOG_FACTORS = np.linspace(-6, 6, 241)
NEIGHBOURS_EACH_SIDE = 100  # in mass, for the baseline
FEW_PEPTIDES = 40
DRAWS_OF_FEW = 30


def sequences(peptides: pd.Series) -> pd.Series:
    """Return the peptides without their modifications."""
    return peptides.str.replace(r"\[[^\]]*\]|-", "", regex=True)


def errors_at_best_factor(logits: np.ndarray, shares: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    """Return each peptide's error under the one batch factor that makes their mean least."""
    by_factor = logits + LOG_FACTORS[:, None, None] * np.array(CHARGES)
    errors = total_variation(softmax(masked_logits(by_factor, hidden)), shares)
    return errors[np.argmin(errors.mean(axis=1))]


def baseline_logits(training: pd.DataFrame, csd: pd.DataFrame) -> np.ndarray:
    """Predict the mean CSD of the training peptides nearest in mass with as many basic sites."""
    by_mass = training.sort_values("mass")
    by_sites = dict(list(by_mass.groupby(by_mass["basic_sites"].clip(1, 5))))
    means = []
    for mass, sites in zip(csd["mass"], csd["basic_sites"].clip(1, 5), strict=True):
        alike = by_sites[sites]
        nearest = min(alike["mass"].searchsorted(mass), len(alike) - 1)
        first = max(0, nearest - NEIGHBOURS_EACH_SIDE)
        means.append(alike[P_COLUMNS].iloc[first : nearest + NEIGHBOURS_EACH_SIDE].mean())
    return np.log(np.array(means) + 1e-4)


def compare(
    model: Model, training: pd.DataFrame, csd: pd.DataFrame, peer: pd.DataFrame
) -> pd.DataFrame:
    """Return each side's error for each of a run's peptides that the peer has too.

    The columns "in range" leave out the charges that lay outside the scan window, and `seen` says
    whether the sequence was trained on.
    """
    csd = csd[csd["peptide"].isin(peer.index)]
    shares = csd[P_COLUMNS].to_numpy()
    hidden = hidden_charges(csd)
    predicted, _flags = predicted_logits(peptide_arrays(list(csd["peptide"])), model)
    logits_by_side = {
        "pepcharge": predicted.logits,
        "peer": np.log(peer.loc[csd["peptide"], P_COLUMNS].to_numpy() + 1e-5),
        "baseline": baseline_logits(training, csd),
    }
    table = pd.DataFrame()
    for side, logits in logits_by_side.items():
        table[side] = errors_at_best_factor(logits, shares, np.zeros_like(hidden))
    for side, logits in logits_by_side.items():
        table[f"{side}, in range"] = errors_at_best_factor(logits, shares, hidden)
    table["seen"] = sequences(csd["peptide"]).isin(sequences(training["peptide"])).to_numpy()
    return table


def mean_errors(comparison: pd.DataFrame) -> pd.DataFrame:
    """Return the means of `compare` for seen sequences, for unseen ones and for all."""
    errors = comparison.drop(columns="seen")
    groups = errors.groupby(np.where(comparison["seen"], "seen", "unseen"))
    means = groups.mean().assign(peptides=groups.size())
    means.loc["all"] = [*errors.mean(), len(errors)]
    return means.assign(ratio=means["pepcharge"] / means["peer"])


def describe_like(model: Model, csd: pd.DataFrame) -> str:
    """Say what `--like` makes of a few peptides, judged on the run's others, and of all of them."""
    predicted, _flags = predicted_logits(peptide_arrays(list(csd["peptide"])), model)
    shares = csd[P_COLUMNS].to_numpy()
    hidden = hidden_charges(csd)

    def errors(logits: np.ndarray) -> np.ndarray:
        return total_variation(softmax(masked_logits(logits, hidden)), shares)

    before = np.zeros(DRAWS_OF_FEW)
    after = np.zeros(DRAWS_OF_FEW)
    for seed in range(DRAWS_OF_FEW):
        shuffled = np.random.default_rng(seed).permutation(len(csd))
        few, others = np.split(shuffled, [FEW_PEPTIDES])
        fit = fit_instrument(predicted.rows(few), shares[few], hidden[few])
        before[seed] = errors(predicted.logits)[others].mean()
        after[seed] = errors(fit.instrument.logits(predicted))[others].mean()
    from_all = fit_instrument(predicted, shares, hidden).error_held_out
    return (
        f"{before.mean():.3f} unfitted, {after.mean():.3f} from {FEW_PEPTIDES} "
        f"(at worst {(after - before).max():+.3f}), {from_all:.3f} from all"
    )


def read_runs(results: Path) -> list[MeasuredRun]:
    runs = []
    for row in read_study_table(results / "tables/runs.tsv").sort_values("run").itertuples():
        csd = read_study_table(results / "runs" / row.run / "csd.tsv")
        runs.append(MeasuredRun(row.source, csd, row.censored))
    return runs


def main(results: Path, peer_file: Path, groups: list[str]) -> None:
    """Train a model without each group of sources, and print its errors on the group's first."""
    peer = pd.read_table(peer_file).drop_duplicates("peptide").set_index("peptide")
    runs = read_runs(results)
    for group in groups:
        left_out = group.split("+")
        tested_source = left_out[0]
        training_runs = [run for run in runs if run.source not in left_out]
        model = train(training_runs, TrainingSettings().epochs)
        training = pd.concat([run.csd for run in training_runs], ignore_index=True)
        training = training.drop_duplicates("peptide")

        tested = [run.csd for run in runs if run.source == tested_source]
        comparison = pd.concat([compare(model, training, csd, peer) for csd in tested])
        print(tested_source, mean_errors(comparison).round(3).to_string())
        print("--like:", describe_like(model, max(tested, key=len)), flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("results", type=Path)
    parser.add_argument("peer", type=Path)
    parser.add_argument("groups", nargs="+")
    args = parser.parse_args()
    with threadpool_limits(1):
        main(args.results, args.peer, args.groups)
