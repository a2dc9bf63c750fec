"""A simulated timsTOF study whose cross sections, charges and run offsets are known.

The effects planted here have the signs that Meier et al. report. Their sizes are invented.
"""

from typing import NamedTuple

import numpy as np
import pandas as pd

from pepcharge.chemistry.digestion import digest, find_enzyme
from pepcharge.chemistry.mobility import ccs_per_mobility, mass_to_mz
from pepcharge.chemistry.peptide import Peptide
from pepcharge.chemistry.residues import AMINO_ACIDS
from pepcharge.companions.ccs.scales import gravy, histidine_position

TREND_FACTORS = {2: 15.3, 3: 20.5, 4: 25.5}
TREND_EXPONENT = 0.5
NOISE = 0.004
LYSINE_SHIFT = 0.01
_ENZYMES = ("trypsin", "LysC", "LysN")
_RESIDUE_PERCENT = (8, 2, 5, 7, 4, 7, 3, 5, 7, 9, 2, 4, 5, 4, 5, 7, 5, 7, 1, 3)


class Study(NamedTuple):
    proteins: list[tuple[str, str]]
    evidence: pd.DataFrame  # with MaxQuant's columns
    ions: pd.DataFrame  # the true `ccs` of each `peptide` and `charge`
    offsets: pd.DataFrame  # what was added to each run


def simulate_study(runs: int = 12, proteins: int = 120, seed: int = 0) -> Study:
    random = np.random.default_rng(seed)
    frequencies = np.array(_RESIDUE_PERCENT) / sum(_RESIDUE_PERCENT)
    fasta = [
        (f"simulated_{n + 1}", "".join(random.choice([*AMINO_ACIDS], 400, p=frequencies)))
        for n in range(proteins)
    ]
    digests = {
        name: {
            sequence
            for _, protein in fasta
            for sequence in digest(protein, find_enzyme(name))
            if 7 <= len(sequence) <= 35
        }
        for name in _ENZYMES
    }
    ions = _true_ions(sorted(set().union(*digests.values())), random)
    names = [f"simulated_{_ENZYMES[n * 3 // runs]}_{n + 1:02}" for n in range(runs)]
    offsets = pd.DataFrame({"run": names, "planted_offset": random.normal(0, 8, runs)})
    evidence = []
    for name, offset in offsets.itertuples(index=False):
        # A few peptides of the other digests stand in for standards and contaminants.
        chance = np.where(ions["sequence"].isin(digests[name.split("_")[1]]), 0.6, 0.01)
        evidence.append(_observe(ions[random.random(len(ions)) < chance], name, offset, random))
    truth = ions[["peptide", "charge", "ccs", "most_abundant"]]
    return Study(fasta, pd.concat(evidence, ignore_index=True), truth, offsets)


def _true_ions(sequences: list[str], random: np.random.Generator) -> pd.DataFrame:
    rows = []
    for sequence in sequences:
        oxidised = sequence.find("M") + 1 if random.random() < 0.2 else 0
        variable = ((oxidised, "Oxidation"),) if oxidised else ()
        written = Peptide(sequence, variable).proforma.replace("[Oxidation]", "(Oxidation (M))")
        peptide = Peptide(sequence, variable).with_fixed([("C", "Carbamidomethyl")])
        hydropathy = gravy(sequence)
        shape = (
            0.015 * hydropathy
            - 0.12 * sequence.count("P") / len(sequence)
            + 0.03 * np.nan_to_num(0.5 - histidine_position(sequence))
            + LYSINE_SHIFT * (sequence[-1] in "KR")
        )
        rt = np.clip(35 + 14 * hydropathy + 1.5 * len(sequence), 5, 115)
        abundance = random.lognormal(13, 1)
        mean_charge = np.clip(0.6 + 0.45 * peptide.basic_sites + 0.045 * len(sequence), 2, 4)
        for charge, factor in TREND_FACTORS.items():
            if abs(charge - mean_charge) < 0.9:
                mz = float(mass_to_mz(np.array(peptide.mass), np.array(charge)))
                rows.append(
                    {
                        "sequence": sequence,
                        "written": f"_{written}_",
                        "peptide": peptide.proforma,
                        "charge": charge,
                        "mass": peptide.mass,
                        "mz": mz,
                        "ccs": factor * mz**TREND_EXPONENT * np.exp(shape + random.normal(0, 0.01)),
                        "rt": rt,
                        "intensity": abundance * np.exp(-4 * (charge - mean_charge) ** 2),
                        "most_abundant": charge == round(mean_charge),
                    }
                )
    return pd.DataFrame(rows)


def _observe(
    ions: pd.DataFrame, run: str, offset: float, random: np.random.Generator
) -> pd.DataFrame:
    """One run's evidence, with weaker second conformers, decoys and features of no intensity."""
    main = ions.assign(intensity=ions["intensity"] * random.lognormal(0, 0.1, len(ions)), decoy="")
    second, decoys, empty = (main[random.random(len(main)) < share] for share in (0.07, 0.01, 0.01))
    seen = pd.concat(
        [
            main,
            second.assign(ccs=second["ccs"] * 1.06, intensity=second["intensity"] / 4),
            decoys.assign(ccs=decoys["ccs"] * 0.8, intensity=decoys["intensity"] * 2, decoy="+"),
            empty.assign(intensity=np.nan),
        ],
        ignore_index=True,
    )
    ccs = seen["ccs"] * random.normal(1, NOISE, len(seen)) + offset
    drift = random.normal(0, 3) * np.sin(seen["rt"] / 20) + random.normal(0, 1.5, len(seen))
    per_mobility = ccs_per_mobility(seen["mz"].to_numpy(), seen["charge"].to_numpy())
    return pd.DataFrame(
        {
            "Sequence": seen["sequence"],
            "Modified sequence": seen["written"],
            "Type": "TIMS-MULTI-MSMS",
            "Raw file": run,
            "Charge": seen["charge"],
            "m/z": seen["mz"].round(6),
            "Mass": seen["mass"].round(5),
            "Retention time": (seen["rt"] + drift).abs().round(3),
            "1/K0": (ccs / per_mobility).round(5),
            "CCS": ccs.round(3),
            "Intensity": seen["intensity"].round(),
            "Reverse": seen["decoy"],
        }
    )
