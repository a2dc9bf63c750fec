"""The defaults and limits that the commands and the workflow's configuration share.

`pepcharge ccs --help` imports this module, so it must not import numpy or pandas.
"""

from dataclasses import dataclass

Q_VALUE = 0.01  # matches above it are neither measured nor learned from
MIN_SHARED_IONS = 5  # that two groups of runs need in common to be aligned
UNIQUENESS_PPM = 1.5  # the m/z tolerance within which two ions count as the same
SHAPLEY_SAMPLES = 32  # random reference sequences for each explained ion
PROTEOME_CHARGES = (2, 3)
SIMULATED_RUNS = 12
SIMULATED_PROTEINS = 120

MAX_HIDDEN = 1024  # Meier et al. have 500 units
MAX_LAYERS = 4  # and 2 layers


@dataclass(frozen=True)
class TrainingSettings:
    """The size of a network and how it is trained. Models store these under the same names."""

    hidden: int = 64  # LSTM units in each direction
    layers: int = 2  # bidirectional LSTM layers
    embedding: int = 32  # numbers that describe a residue
    epochs: int = 10
    batch: int = 256  # the most rows in one step
    learning_rate: float = 0.006  # at its peak
    validation: float = 0.1  # the share of sequences that is held out
    min_examples: int = 20  # rows that are needed to learn a modification or a charge
    seed: int = 0
    bfloat16: bool = False  # whether the LSTM is trained in 16-bit numbers


@dataclass(frozen=True)
class Digestion:
    """How the proteins of a FASTA file are turned into peptides."""

    enzyme: str = "trypsin"
    missed_cleavages: int = 0
    min_length: int = 7
    max_length: int = 55
    fixed: str = "Carbamidomethyl (C)"
