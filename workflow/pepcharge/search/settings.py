"""The built-in search's limits and tolerances. The defaults are those of Xu et al."""

from pepcharge.support.settings import Settings, key


class SearchSettings(Settings):
    """The section `search` of the configuration."""

    missed_cleavages: int = key(2, "Missed cleavages allowed.", ge=0)
    min_length: int = key(7, "The shortest peptide, in residues.", ge=4)
    max_mass: float = key(4600.0, "The heaviest peptide, in Da.", gt=0)
    max_variable_modifications: int = key(2, "Variable modifications on one peptide.", ge=1)
    precursor_ppm: float = key(20.0, "Precursor tolerance.", gt=0)
    fragment_ppm: float = key(25.0, "Fragment tolerance.", gt=0)
    ion_trap_fragment_mz: float = key(0.5, "Fragment tolerance for ion-trap spectra, in m/z.", gt=0)
