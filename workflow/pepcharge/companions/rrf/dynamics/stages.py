"""Running one stage of a simulation, and computing the interaction energies of its frames."""

from collections.abc import Sequence
from typing import NamedTuple

from pepcharge.companions.rrf.dynamics.formats import gro_box_edge
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.companions.rrf.dynamics.protocol import ANALYTE_GROUP, BOX_EDGE_NM, energy_pair
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

# Both boxes start thinner than a liquid, so one that has grown past this is turning into vapour.
_LARGEST_EDGE_NM = 1.1 * BOX_EDGE_NM


class StageInputs(NamedTuple):
    """The files from which a stage starts."""

    structure: StrPath  # .gro
    topology: StrPath  # .top
    checkpoint: StrPath | None = None  # .cpt, for a stage that goes on from another's velocities


class StageOutputs(NamedTuple):
    """The paths at which a stage's files are kept."""

    structure: StrPath  # .gro, of the last frame
    record: StrPath  # GROMACS's own .log
    checkpoint: StrPath | None = None  # .cpt
    frames: StrPath | None = None  # .trr


class Trajectory(NamedTuple):
    """The files of a finished production run."""

    frames: StrPath  # .trr
    structure: StrPath  # .gro
    topology: StrPath  # .top
    groups: StrPath  # .ndx


def run_stage(
    inputs: StageInputs, outputs: StageOutputs, parameters: str, program: str, threads: int
) -> None:
    """Run GROMACS with `parameters`, the text of an .mdp file, and print what it reports."""
    files = {"start.gro": inputs.structure, "topol.top": inputs.topology}
    grompp_arguments = []
    if inputs.checkpoint:
        files["start.cpt"] = inputs.checkpoint
        grompp_arguments = ["-t", "start.cpt"]

    with gromacs(inputs.structure, program, files) as gmx:
        gmx.grompp(parameters, *grompp_arguments)
        try:
            print(gmx.mdrun(threads=threads))
        except BaseException:
            # The scratch folder is about to go, and with it the record of what went wrong.
            if (gmx.folder / "run.log").exists():
                print(gmx.read("run.log"))
            raise
        check_condensed(gmx.read("run.gro"), gmx.subject)

        gmx.save("run.gro", outputs.structure)
        if outputs.checkpoint:
            gmx.save("run.cpt", outputs.checkpoint)
        if outputs.frames:
            gmx.save("run.trr", outputs.frames)
        gmx.save("run.log", outputs.record)


def check_condensed(structure: str, source: str) -> None:
    """Refuse the text of a .gro file whose box has swollen."""
    edge_nm = gro_box_edge(structure)
    if edge_nm > _LARGEST_EDGE_NM:
        raise InputError(
            source,
            f"the box swelled to {edge_nm:.1f} nm instead of condensing",
            "Lengthen nvt_ps, or set barostat to C-rescale.",
        )


def write_interaction_energies(
    trajectory: Trajectory, output: StrPath, parameters: str, partners: Sequence[str], program: str
) -> None:
    """Write the analyte's short-range energies with each partner, by frame, as an .xvg file.

    `parameters` are those of the production run. The energies come from a second pass over its
    saved frames, since energy groups would keep the run itself off a GPU.
    """
    files = {
        "start.gro": trajectory.structure,
        "topol.top": trajectory.topology,
        "groups.ndx": trajectory.groups,
        "frames.trr": trajectory.frames,
    }
    energy_groups = f"energygrps = {ANALYTE_GROUP} {' '.join(partners)}\n"
    with gromacs(trajectory.frames, program, files) as gmx:
        gmx.grompp(parameters + energy_groups, "-n", "groups.ndx")
        print(gmx.mdrun("-rerun", "frames.trr", "-nb", "cpu", threads=1))
        exported = gmx.export_energies("run.edr", [energy_pair(partner) for partner in partners])
        gmx.save(exported.name, output)
