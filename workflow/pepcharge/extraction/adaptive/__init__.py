"""The adaptive method: tolerances learnt from the run, censored minor charges, standard errors."""
