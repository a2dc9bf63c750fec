"""The settings for reading search results: the `identifications` section of the configuration."""

from pepcharge.support.settings import Settings, key


class IdentificationSettings(Settings):
    q_value: float = key(0.01, "Keep matches up to this q-value, from 0 to 1.", ge=0, le=1)
    fixed_modifications: str | None = key(
        None, "Such as 'Carbamidomethyl (C)', or 'none'. By default they are taken from the files."
    )
