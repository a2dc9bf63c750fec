"""The protocol, boxes and conformers. tools/rrf_gromacs_check.py runs the simulations."""

import numpy as np
import pytest
from scipy.spatial import KDTree

from pepcharge.companions.rrf.dynamics import protocol
from pepcharge.companions.rrf.dynamics.box import build_box
from pepcharge.companions.rrf.dynamics.conformer import lowest_conformer
from pepcharge.companions.rrf.dynamics.formats import section_rows
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.stages import check_condensed
from pepcharge.companions.rrf.section import RrfSection
from pepcharge.support.errors import InputError

DEFAULT = RrfSection().protocol.model_dump()
PROTON_LJ = (0.1, 0.04)
STRUCTURE = "argon\n1\n    1MOL     AR    1   0.000   0.000   0.000\n4 4 4\n"
TOPOLOGY = "[ defaults ]\n1 2\n[moleculetype]\nargon 1\n[ system ]\nx\n[ molecules ]\nargon 1\n"


def options(stage):
    """Return the default .mdp options of a stage, as text by key."""
    lines = protocol.run_parameters(stage, DEFAULT, seed=7).splitlines()
    return dict(line.split(" = ") for line in lines)


def test_the_default_protocol_is_the_papers():
    steps = [int(options(stage)["nsteps"]) for stage in protocol.STAGES]
    assert steps == [50_000, 400_000, 400_000, 2_000_000]
    production = options("production")
    assert [production[key] for key in ("dt", "nstxout", "rvdw")] == ["0.0005", "5000", "1.2"]
    assert "pcoupl" not in options("nvt")
    assert protocol.droplet_counts(100, DEFAULT) == {"water": 170, "methanol": 540, "hydronium": 8}


def test_the_label_follows_the_ions_and_not_the_lengths():
    def label(**changes):
        return protocol.force_field_label("gaff2", DEFAULT | changes)

    assert label(production_ps=5, temperature_k=300.0) == label()
    assert label(proton_sigma_nm=0.2) != label()


@pytest.mark.parametrize(
    "counts",
    [
        protocol.droplet_counts(0, DEFAULT),
        protocol.droplet_counts(55, DEFAULT),
        protocol.droplet_counts(100, DEFAULT),
        protocol.surface_counts(DEFAULT),
    ],
)
def test_a_box_holds_exactly_its_molecules_and_none_overlap(counts):
    box = build_box(STRUCTURE, TOPOLOGY, counts, PROTON_LJ, seed=1)
    lines = box.structure.splitlines()[2:-1]
    edge = float(box.structure.split()[-1])
    positions = np.array([line[20:].split() for line in lines], float) % edge
    molecule = np.array([int(line[:5]) for line in lines])
    assert molecule.max() == 1 + sum(counts.values())
    pairs = KDTree(positions, boxsize=edge).query_pairs(0.12, output_type="ndarray")
    assert (molecule[pairs[:, 0]] == molecule[pairs[:, 1]]).all()
    listed = section_rows(box.topology, "molecules")
    solvents = [[f"pc_{name}", str(count)] for name, count in counts.items()]
    assert listed == [["argon", "1"], *solvents]
    assert len(section_rows(box.groups, "water")) == 3 * counts["water"]


def test_a_swollen_box_is_refused():
    check_condensed(STRUCTURE.replace("4 4 4", "3.2 3.2 3.2"), "x")
    with pytest.raises(InputError, match=r"swelled to 5\.2 nm"):
        check_condensed(STRUCTURE.replace("4 4 4", "5.2 5.2 5.2"), "x")


def test_a_box_depends_on_its_seed_alone():
    def box(seed):
        return build_box(STRUCTURE, TOPOLOGY, {"water": 9, "proton": 1}, PROTON_LJ, seed)

    assert box(seed=1) == box(seed=1)
    assert box(seed=1) != box(seed=2)


def test_an_overfull_box_is_refused():
    with pytest.raises(InputError, match="do not fit"):
        build_box(STRUCTURE, TOPOLOGY, {"water": 2500, "proton": 500}, PROTON_LJ, seed=1)


def test_missing_gromacs_is_named(tmp_path):
    with pytest.raises(InputError, match="not installed"), gromacs("x", str(tmp_path / "gmx"), {}):
        pass


@pytest.mark.parametrize(
    ("smiles", "charge", "words"),
    [
        ("C1CC", None, "not valid SMILES"),
        ("CC O", None, "not valid SMILES"),
        ("CC(=O)[O-].[Na+]", None, "salt"),
        ("C[Si](C)(C)C", None, "no Si"),
        ("C[CH2]", None, "radical"),
        ("C" * 70, None, "212 atoms"),
        ("CC(=O)O", -1, "has charge 0"),
    ],
)
def test_unusable_smiles_are_refused(smiles, charge, words):
    pytest.importorskip("rdkit", reason="needs the rrf-md extra")
    with pytest.raises(InputError, match=words):
        lowest_conformer(smiles, charge, "x")
