"""A simulated timsTOF study whose cross sections, charges and run offsets are known.

The effects planted here have the signs that Meier et al. report. Their sizes, and all other numbers
in this module, are invented.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz
from pepcharge.chemistry.peptide import Peptide
from pepcharge.companions.ccs.scales import gravy, histidine_position
from pepcharge.companions.ccs.settings import SIMULATED_PROTEINS, SIMULATED_RUNS

PROTEIN_PREFIX = "simulated_"  # by which a FASTA file is known to be simulated

# The proteins and their digests.
_PROTEIN_LENGTH = 400
_RESIDUE_PERCENT = {
    "A": 8,
    "C": 2,
    "D": 5,
    "E": 7,
    "F": 4,
    "G": 7,
    "H": 3,
    "I": 5,
    "K": 7,
    "L": 9,
    "M": 2,
    "N": 4,
    "P": 5,
    "Q": 4,
    "R": 5,
    "S": 7,
    "T": 5,
    "V": 7,
    "W": 1,
    "Y": 3,
}
_ENZYMES = ("trypsin", "LysC", "LysN")  # each digests a third of the runs
_MIN_LENGTH = 7
_MAX_LENGTH = 35
_OXIDISED_SHARE = 0.2  # of the peptides that have a methionine

# The true cross section is factor * (m/z) ** exponent * exp(sequence effects + scatter).
TREND_FACTORS = {2: 15.3, 3: 20.5, 4: 25.5}  # by charge
TREND_EXPONENT = 0.5
LYSINE_SHIFT = 0.01  # for a K or R at the C-terminus
_HYDROPATHY_EFFECT = 0.015  # for each unit of GRAVY
_PROLINE_EFFECT = -0.12  # times the fraction of proline
_HISTIDINE_EFFECT = 0.03  # between a histidine at the C-terminus and one at the N-terminus
_ION_SCATTER = 0.01
_MAX_CHARGE_DISTANCE = 0.9  # a peptide takes the charges that lie this near to its mean charge

# What a run observes.
NOISE = 0.004  # the relative standard deviation of a measured cross section
_RUN_OFFSET_SD = 8  # square angstroms
_INTENSITY_NOISE = 0.1
_DETECTED_SHARE = 0.6  # of the ions of the run's own digest
_CONTAMINANT_SHARE = 0.01  # of the other ions, which stand in for standards and contaminants
_SECOND_CONFORMER_SHARE = 0.07
_DECOY_SHARE = 0.01
_NO_INTENSITY_SHARE = 0.01


class Protein(NamedTuple):
    name: str
    sequence: str


class Study(NamedTuple):
    """What a search of the study would give, and the truth behind it."""

    proteins: list[Protein]
    evidence: pd.DataFrame  # with the columns of MaxQuant's evidence.txt
    ions: pd.DataFrame  # peptide, charge, the true ccs, and whether it is the most_abundant charge
    offsets: pd.DataFrame  # each run, and the planted_offset that was added to its cross sections


def simulate_study(
    runs: int = SIMULATED_RUNS, proteins: int = SIMULATED_PROTEINS, seed: int = 0
) -> Study:
    """Simulate this many runs of random proteins. The same seed gives the same study."""
    random = np.random.default_rng(seed)
    proteome = _random_proteins(proteins, random)
    digests = {enzyme: _digest_all(proteome, enzyme) for enzyme in _ENZYMES}

    ion_rows = []
    for sequence in sorted(set().union(*digests.values())):
        ion_rows += _true_ions(sequence, random)
    ions = pd.DataFrame(ion_rows)

    planted_offsets = random.normal(0, _RUN_OFFSET_SD, runs)
    run_names = []
    evidence = []
    for run, offset in enumerate(planted_offsets):
        enzyme = _ENZYMES[run * len(_ENZYMES) // runs]
        run_name = f"simulated_{enzyme}_{run + 1:02}"
        in_digest = ions["sequence"].isin(digests[enzyme])
        chance = np.where(in_digest, _DETECTED_SHARE, _CONTAMINANT_SHARE)
        features = _features(_random_rows(ions, chance, random), random)
        evidence.append(_measure(features, run_name, offset, random))
        run_names.append(run_name)

    return Study(
        proteins=proteome,
        evidence=pd.concat(evidence, ignore_index=True),
        ions=ions[["peptide", "charge", "ccs", "most_abundant"]],
        offsets=pd.DataFrame({"run": run_names, "planted_offset": planted_offsets}),
    )


def _random_proteins(count: int, random: np.random.Generator) -> list[Protein]:
    residues = list(_RESIDUE_PERCENT)
    percent = np.array(list(_RESIDUE_PERCENT.values()))
    frequencies = percent / percent.sum()
    proteins = []
    for number in range(1, count + 1):
        sequence = "".join(random.choice(residues, _PROTEIN_LENGTH, p=frequencies))
        proteins.append(Protein(f"{PROTEIN_PREFIX}{number}", sequence))
    return proteins


def _digest_all(proteins: list[Protein], enzyme_name: str) -> set[str]:
    enzyme = find_enzyme(enzyme_name)
    sequences: set[str] = set()
    for protein in proteins:
        sequences.update(digest(protein.sequence, enzyme))
    return {sequence for sequence in sequences if _MIN_LENGTH <= len(sequence) <= _MAX_LENGTH}


def _true_ions(sequence: str, random: np.random.Generator) -> list[dict[str, object]]:
    """Return a row for each charge that this sequence takes."""
    without_fixed = _maybe_oxidised(sequence, random)
    # MaxQuant has its own notation, and leaves fixed modifications unwritten.
    maxquant_text = without_fixed.proforma.replace("[Oxidation]", "(Oxidation (M))")
    peptide = without_fixed.with_fixed([("C", "Carbamidomethyl")])

    sequence_effect = _sequence_effect(sequence)
    rt = _retention_time(sequence)
    mean_charge = _mean_charge(peptide)
    abundance = random.lognormal(mean=13, sigma=1)

    rows: list[dict[str, object]] = []
    for charge, factor in TREND_FACTORS.items():
        if abs(charge - mean_charge) >= _MAX_CHARGE_DISTANCE:
            continue
        mz = float(mass_to_mz(np.array(peptide.mass), np.array(charge)))
        log_deviation = sequence_effect + random.normal(0, _ION_SCATTER)
        rows.append(
            {
                "sequence": sequence,
                "modified_sequence": f"_{maxquant_text}_",
                "peptide": peptide.proforma,
                "charge": charge,
                "mass": peptide.mass,
                "mz": mz,
                "ccs": factor * mz**TREND_EXPONENT * np.exp(log_deviation),
                "rt": rt,
                "intensity": abundance * np.exp(-4 * (charge - mean_charge) ** 2),
                "most_abundant": charge == round(mean_charge),
            }
        )
    return rows


def _maybe_oxidised(sequence: str, random: np.random.Generator) -> Peptide:
    if random.random() < _OXIDISED_SHARE and "M" in sequence:
        first_methionine = sequence.index("M") + 1
        return Peptide(sequence, ((first_methionine, "Oxidation"),))
    return Peptide(sequence)


def _sequence_effect(sequence: str) -> float:
    """Return how far the sequence moves log CCS from the trend."""
    effect = _HYDROPATHY_EFFECT * gravy(sequence)
    effect += _PROLINE_EFFECT * sequence.count("P") / len(sequence)
    if "H" in sequence:
        effect += _HISTIDINE_EFFECT * (0.5 - histidine_position(sequence))
    if sequence.endswith(("K", "R")):
        effect += LYSINE_SHIFT
    return effect


def _retention_time(sequence: str) -> float:
    """Return minutes. Long and hydrophobic peptides elute late."""
    return np.clip(35 + 14 * gravy(sequence) + 1.5 * len(sequence), 5, 115)


def _mean_charge(peptide: Peptide) -> float:
    """Long peptides with many basic sites take more charge."""
    return np.clip(0.6 + 0.45 * peptide.basic_sites + 0.045 * len(peptide.sequence), 2, 4)


def _random_rows(
    table: pd.DataFrame, chance: float | np.ndarray, random: np.random.Generator
) -> pd.DataFrame:
    return table[random.random(len(table)) < chance]


def _features(ions: pd.DataFrame, random: np.random.Generator) -> pd.DataFrame:
    """Return a feature for each detected ion, and some more that alignment must leave out."""
    intensity = ions["intensity"] * random.lognormal(0, _INTENSITY_NOISE, len(ions))
    main = ions.assign(intensity=intensity, decoy="")

    second = _random_rows(main, _SECOND_CONFORMER_SHARE, random)
    second = second.assign(ccs=second["ccs"] * 1.06, intensity=second["intensity"] / 4)

    decoys = _random_rows(main, _DECOY_SHARE, random)
    decoys = decoys.assign(ccs=decoys["ccs"] * 0.8, intensity=decoys["intensity"] * 2, decoy="+")

    no_intensity = _random_rows(main, _NO_INTENSITY_SHARE, random).assign(intensity=np.nan)
    return pd.concat([main, second, decoys, no_intensity], ignore_index=True)


def _measure(
    features: pd.DataFrame, run_name: str, offset: float, random: np.random.Generator
) -> pd.DataFrame:
    """Add a run's offset and noise to its features, and write them as MaxQuant does."""
    ccs = features["ccs"] * random.normal(1, NOISE, len(features)) + offset
    smooth_rt_drift = random.normal(0, 3) * np.sin(features["rt"] / 20)
    rt_error = smooth_rt_drift + random.normal(0, 1.5, len(features))
    per_mobility = ccs_per_mobility(features["mz"].to_numpy(), features["charge"].to_numpy())
    return pd.DataFrame(
        {
            "Sequence": features["sequence"],
            "Modified sequence": features["modified_sequence"],
            "Type": "TIMS-MULTI-MSMS",
            "Raw file": run_name,
            "Charge": features["charge"],
            "m/z": features["mz"].round(6),
            "Mass": features["mass"].round(5),
            "Retention time": (features["rt"] + rt_error).abs().round(3),
            "1/K0": (ccs / per_mobility).round(5),
            "CCS": ccs.round(3),
            "Intensity": features["intensity"].round(),
            "Reverse": features["decoy"],
        }
    )
