"""How a study's own model of CSDs is trained."""

from pepcharge.support.settings import Settings, key


class TrainingSettings(Settings):
    section = "prediction"
    epochs: int = key(6, "For the target csd_model: passes over each source's peptides.", ge=1)
    from_shipped: bool = key(True, "Start from the shipped model, and not from nothing.")
