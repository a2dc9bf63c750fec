"""The Adam optimiser, with decoupled weight decay and a learning rate that falls along a cosine."""

from dataclasses import dataclass, field

import numpy as np

# The running mean of the gradient and that of its square each take in this share of a new value.
_MEAN_UPDATE = 0.1
_SQUARE_UPDATE = 0.01
_TINY = 1e-20  # keeps a gradient that is always zero from dividing by zero


@dataclass
class Parameter:
    """An array that the optimiser changes in place."""

    values: np.ndarray
    weight_decay: float = 0.0
    rate_factor: float = 1.0  # multiplies the learning rate
    mean_gradient: np.ndarray = field(init=False)
    mean_square: np.ndarray = field(init=False)

    def __post_init__(self) -> None:
        self.mean_gradient = np.zeros_like(self.values)
        self.mean_square = np.zeros_like(self.values)


class Adam:
    """Its learning rate falls from `rate` to zero in the course of `total_steps`."""

    def __init__(self, parameters: list[Parameter], rate: float, total_steps: int) -> None:
        self.parameters = parameters
        self.rate = rate
        self.total_steps = total_steps
        self.steps = 0

    def step(self, gradients: list[np.ndarray]) -> None:
        """Move each parameter against its gradient. The gradients are in the parameters' order."""
        progress = self.steps / self.total_steps
        rate = self.rate * (1 + np.cos(np.pi * progress)) / 2
        self.steps += 1
        # The running means start at zero, and so are too small by these factors.
        mean_bias = 1 - (1 - _MEAN_UPDATE) ** self.steps
        square_bias = 1 - (1 - _SQUARE_UPDATE) ** self.steps
        corrected_rate = float(rate * square_bias**0.5 / mean_bias)

        for parameter, gradient in zip(self.parameters, gradients, strict=True):
            mean = parameter.mean_gradient
            square = parameter.mean_square
            mean += _MEAN_UPDATE * (gradient - mean)
            square += _SQUARE_UPDATE * (gradient * gradient + _TINY - square)
            if parameter.weight_decay:
                parameter.values *= float(1 - rate * parameter.weight_decay)
            parameter.values -= corrected_rate * parameter.rate_factor * mean / np.sqrt(square)
