"""Predicted against extracted CSDs, with each tested laboratory kept out of training.

    python benchmarks/prediction_accuracy.py STUDY/results PEER.tsv SOURCE[+SOURCE]...

The first source of each group is tested, and all of the group are left out. PEER.tsv has another
predictor's `peptide` and `p1` to `p5`. Every side is fitted to each run with one batch factor.
"""

import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from threadpoolctl import threadpool_limits

from pepcharge.analysis.storage import read_study_table
from pepcharge.chemistry.csd import CHARGES, P_COLUMNS, total_variation
from pepcharge.prediction.instrument import fit_instrument
from pepcharge.prediction.measured import MeasuredRun, hidden_charges
from pepcharge.prediction.model import Model, softmax
from pepcharge.prediction.predict import predicted_logits
from pepcharge.prediction.settings import TrainingSettings
from pepcharge.prediction.training import train


def bare(peptides: pd.Series) -> pd.Series:
    return peptides.map(lambda text: re.sub(r"\[[^\]]*\]|-", "", text))


def errors(logits: np.ndarray, shares: np.ndarray, hidden: np.ndarray) -> np.ndarray:
    shifted = logits + np.linspace(-6, 6, 241)[:, None, None] * np.array(CHARGES) - 50 * hidden
    every = total_variation(softmax(shifted), shares)
    return every[np.argmin(every.mean(axis=1))]


def baseline(training: pd.DataFrame, csd: pd.DataFrame) -> np.ndarray:
    """The mean CSD of the 200 peptides nearest in mass, among those with as many basic sites."""
    by_sites = dict(list(training.sort_values("mass").groupby(training["basic_sites"].clip(1, 5))))
    rows = []
    for mass, sites in zip(csd["mass"], csd["basic_sites"].clip(1, 5), strict=True):
        at = min(by_sites[sites]["mass"].searchsorted(mass), len(by_sites[sites]) - 1)
        rows.append(by_sites[sites][P_COLUMNS].iloc[max(0, at - 100) : at + 100].mean())
    return np.log(np.array(rows) + 1e-4)


def compare(
    model: Model, training: pd.DataFrame, csd: pd.DataFrame, peer: pd.DataFrame
) -> pd.DataFrame:
    csd = csd[csd["peptide"].isin(peer.index)]
    shares, hidden = csd[P_COLUMNS].to_numpy(), hidden_charges(csd)
    sides = {
        "pepcharge": predicted_logits(list(csd["peptide"]), model)[0].logits,
        "peer": np.log(peer.loc[csd["peptide"], P_COLUMNS].to_numpy() + 1e-5),
        "baseline": baseline(training, csd),
    }
    columns = {name: errors(logits, shares, hidden & False) for name, logits in sides.items()}
    columns |= {
        f"{name}, in range": errors(logits, shares, hidden) for name, logits in sides.items()
    }
    return pd.DataFrame(columns).assign(
        seen=bare(csd["peptide"]).isin(bare(training["peptide"])).to_numpy()
    )


def few_peptides(model: Model, csd: pd.DataFrame) -> str:
    """What `--like` makes of 40 peptides, on the run's others; and of all of them."""
    predicted, shares = predicted_logits(list(csd["peptide"]), model)[0], csd[P_COLUMNS].to_numpy()
    hidden, changes = hidden_charges(csd), []
    for seed in range(30):
        few, others = np.split(np.random.default_rng(seed).permutation(len(csd)), [40])
        fit = fit_instrument(predicted.rows(few), shares[few], hidden[few])
        sides = (predicted.logits, fit.instrument.logits(predicted))
        changes.append(
            [total_variation(softmax(s - 50 * hidden), shares)[others].mean() for s in sides]
        )
    before, after = np.array(changes).T
    whole = fit_instrument(predicted, shares, hidden).error_held_out
    worst = f"at worst {(after - before).max():+.3f}"
    return (
        f"{before.mean():.3f} unfitted, {after.mean():.3f} from 40 ({worst}), {whole:.3f} from all"
    )


def main(results: Path, peer_file: str, groups: list[str]) -> None:
    peer = pd.read_csv(peer_file, sep="\t").drop_duplicates("peptide").set_index("peptide")
    runs = [
        MeasuredRun(
            row.source, read_study_table(results / "runs" / row.run / "csd.tsv"), row.censored
        )
        for row in read_study_table(results / "tables/runs.tsv").sort_values("run").itertuples()
    ]
    for group in (text.split("+") for text in groups):
        kept = [run for run in runs if run.source not in group]
        model = train(kept, TrainingSettings().epochs)
        training = pd.concat((run.csd for run in kept), ignore_index=True)
        training = training.drop_duplicates("peptide")
        tested = [run.csd for run in runs if run.source == group[0]]
        table = pd.concat(compare(model, training, csd, peer) for csd in tested)
        summary = table.groupby(table.pop("seen").map({True: "seen", False: "unseen"}).to_numpy())
        means = summary.mean().assign(peptides=summary.size())
        means.loc["all"] = [*table.mean(), len(table)]
        print(group[0], means.assign(ratio=means["pepcharge"] / means["peer"]).round(3).to_string())
        print("--like:", few_peptides(model, max(tested, key=len)), flush=True)


if __name__ == "__main__":
    with threadpool_limits(1):
        main(Path(sys.argv[1]), sys.argv[2], sys.argv[3:])
