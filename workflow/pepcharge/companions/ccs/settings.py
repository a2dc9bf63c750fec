"""The size of a network, and how and on what it is trained."""

from dataclasses import dataclass

MAX_HIDDEN, MAX_LAYERS = 1024, 4  # the paper has 500 and 2
Q_VALUE = 0.01  # for the matches that are measured and learned from


@dataclass(frozen=True)
class Settings:
    hidden: int = 64
    layers: int = 2
    embedding: int = 32
    epochs: int = 10
    batch: int = 256
    learning_rate: float = 0.006
    validation: float = 0.1
    min_examples: int = 20
    seed: int = 0
    bfloat16: bool = False
