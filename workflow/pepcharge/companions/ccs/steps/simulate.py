"""The `simulate` step: write a simulated timsTOF study, and the truth behind it."""

import argparse
from pathlib import Path

import numpy as np

from pepcharge.companions.ccs.settings import SIMULATED_PROTEINS, SIMULATED_RUNS
from pepcharge.companions.ccs.simulation import simulate_study
from pepcharge.companions.ccs.steps import contents
from pepcharge.companions.ccs.steps.outputs import write_tables
from pepcharge.companions.marks import marked
from pepcharge.support.files import write_text
from pepcharge.support.own_files import check_outputs

_EXAMPLE_IONS = 40  # in peptides.tsv: few enough to be explained in seconds


def run_command(args: argparse.Namespace) -> None:
    """Run `pepcharge ccs simulate`."""
    simulate(args.output, runs=args.runs, proteins=args.proteins, seed=args.seed)


def simulate(
    folder: Path, runs: int = SIMULATED_RUNS, proteins: int = SIMULATED_PROTEINS, seed: int = 0
) -> None:
    """Write the files of `contents.SIMULATE` to the folder."""
    check_outputs([], folder=folder, contents=contents.SIMULATE)
    study = simulate_study(runs, proteins, seed)

    # `write_table` would guard the + of a decoy against spreadsheets, which MaxQuant does not.
    evidence_text = marked(study.evidence, simulated=True).to_csv(sep="\t", index=False)
    write_text(evidence_text, folder / "evidence.txt")

    shuffled_rows = np.random.default_rng(seed).permutation(len(study.ions))
    example_ions = study.ions.iloc[shuffled_rows[:_EXAMPLE_IONS]]
    tables = {
        "true_ions": study.ions,
        "true_offsets": study.offsets,
        "peptides": example_ions[["peptide", "charge"]],
    }
    write_tables(folder, tables, simulated=True)

    fasta_text = "".join(f">{protein.name}\n{protein.sequence}\n" for protein in study.proteins)
    write_text(fasta_text, folder / "simulated.fasta")
