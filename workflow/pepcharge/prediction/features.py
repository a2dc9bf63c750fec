"""What the model sees of a peptide: composition, mass, its ends, and where its charges can sit."""

from typing import Any, NamedTuple

import numpy as np

from pepcharge.chemistry.residues import AMINO_ACIDS, RESIDUE_MASS, WATER_MASS
from pepcharge.prediction.chains import ACIDIFIES, BLOCKS, LABELS, OXIDISES, TAGS, Chains
from pepcharge.support.kernels import kernel

_STAND_INS = {"J": "L", "U": "C", "O": "K"}
_CODE: Any = np.zeros(256, np.int64)
_MASS: Any = np.zeros(256)
for _letter, _mass in RESIDUE_MASS.items():
    _CODE[ord(_letter)], _MASS[ord(_letter)] = (
        AMINO_ACIDS.index(_STAND_INS.get(_letter, _letter)),
        _mass,
    )
_C, _D, _E, _H, _K, _N, _Q, _R = map(AMINO_ACIDS.index, "CDEHKNQR")
_CLASSES = ("DE", "P", "HKR", "GSTN", "FWY", "ILVMAQC")
_CLASS = np.array([next(i for i, c in enumerate(_CLASSES) if r in c) for r in AMINO_ACIDS])
# A modification's mass counts as so many residues of this kind, which carry no charge.
_FILLER = np.array([(letter in "AGLNSTVQ") / 8 for letter in AMINO_ACIDS])
_FILLER_MASS = float(_FILLER @ [RESIDUE_MASS[letter] for letter in AMINO_ACIDS])
_ALKYLATED = 57.021464  # cysteine is learnt with its carbamidomethyl

# Where each block of features starts.
_COUNTS, _FIRST, _SECOND, _LAST, _NEIGHBOURS, _SPACING, _SCALARS = 0, 20, 40, 46, 66, 78, 96
FEATURES = _SCALARS + 18
_LONGEST = 200  # residues past this add mass alone


class Described(NamedTuple):
    features: np.ndarray
    mass: np.ndarray
    length: np.ndarray
    sites: np.ndarray


def describe(chains: Chains) -> Described:
    size = len(chains.valid)
    found = Described(np.zeros((size, FEATURES), np.float32), *np.zeros((3, size)))
    _describe(chains.text, chains.effect, chains.shift, *found)
    return found


@kernel
def _describe(
    text: np.ndarray,
    effects: np.ndarray,
    shifts: np.ndarray,
    features: np.ndarray,
    masses: np.ndarray,
    lengths: np.ndarray,
    site_counts: np.ndarray,
) -> None:
    chain, places = np.zeros(_LONGEST + 1, np.int64), np.zeros(_LONGEST + 2, np.int64)
    row = mark = size = length = 0
    mass, extra, free_end, ended = WATER_MASS, 0.0, True, False
    for byte in text:
        out = features[row]
        if byte == 10:
            if size:
                site_counts[row] = _fill(out, chain[:size], places, extra, free_end)
            masses[row], lengths[row] = mass, length
            row, size, length, mass, extra, free_end, ended = (
                row + 1,
                0,
                0,
                WATER_MASS,
                0.0,
                True,
                False,
            )
        elif byte == 42:  # a modification
            effect, shift, mark = effects[mark], shifts[mark], mark + 1
            mass, extra = mass + shift, extra + shift * (effect != LABELS)
            residue = chain[size - 1] if size and not ended else -1
            if effect == BLOCKS and residue in (_K, _R):
                chain[size - 1] = _Q
            elif effect == BLOCKS and size <= 1:
                free_end = False
            elif effect == TAGS:
                out[_SCALARS + (1 if size else 0)] += 1
            elif effect == OXIDISES:
                out[_SCALARS + 2] += 1
            elif effect == ACIDIFIES and residue >= 0:
                chain[size - 1] = _D if residue == _N else _E
                extra -= min(shift, 42.0)  # about what the acid weighs beyond the residue
        elif byte == 45:
            ended = size > 0
        elif _MASS[byte] > 0:
            mass, length = mass + _MASS[byte], length + 1
            extra += _MASS[byte] if size == _LONGEST else -_ALKYLATED * (_CODE[byte] == _C)
            if size < _LONGEST:
                chain[size], size = _CODE[byte], size + 1
                out[_SCALARS + 3] += _MASS[byte] + _ALKYLATED * (_CODE[byte] == _C)


@kernel
def _fill(
    out: np.ndarray, chain: np.ndarray, places: np.ndarray, extra: float, free_end: bool
) -> int:
    size, sites = len(chain), 0
    if free_end:
        places[0], sites = 0, 1
    for i in range(size):
        out[_COUNTS + chain[i]] += 1
        if _CLASS[chain[i]] == 2:
            places[sites], sites = i + 1, sites + 1
            for j in range(max(0, i - 2), min(size, i + 3)):
                if j != i:
                    out[_NEIGHBOURS + 6 * (abs(j - i) - 1) + _CLASS[chain[j]]] += 1
            # How far each kind of basic residue is from the nearer end.
            kind = 0 if chain[i] == _H else 1 if chain[i] == _K else 2
            depth = min(i, size - 1 - i)
            if i < size - 1:
                out[_SPACING + 9 + 3 * kind + (0 if depth < 2 else 1 if depth < 5 else 2)] += 1
    for code in range(20):
        out[_COUNTS + code] += _FILLER[code] * extra / _FILLER_MASS
    out[_FIRST + chain[0]] = out[_LAST + chain[size - 1]] = 1
    out[_SECOND + _CLASS[chain[min(1, size - 1)]]] = 1
    repulsion, widest = 0.0, max(places[0], size - places[sites - 1]) if sites else size
    for a in range(sites):
        for b in range(a + 1, sites):
            repulsion += 1 / (1 + places[b] - places[a])
        if a:
            gap = places[a] - places[a - 1]
            widest = max(widest, gap)
            out[_SPACING + (gap - 1 if gap < 5 else min(8, 4 + (gap - 5) // 3))] += 1
    # How many sites can be charged while they keep some distance.
    for slot, least in enumerate((3, 6, 10)):
        last = -least
        for a in range(sites):
            if places[a] - last >= least:
                out[_SCALARS + 4 + slot], last = out[_SCALARS + 4 + slot] + 1, places[a]
    mass = max(out[_SCALARS + 3] + extra, 50.0)
    out[_SCALARS + 3], out[_SCALARS + 7] = mass / 1000, np.log(mass / 1000)
    out[_SCALARS + 8], out[_SCALARS + 9] = size + extra / _FILLER_MASS, not free_end
    out[_SCALARS + 10], out[_SCALARS + 11], out[_SCALARS + 12] = repulsion, widest, sites
    for count in range(1, 6):
        out[_SCALARS + 12 + count] = sites >= count
    return sites
