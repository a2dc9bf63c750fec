"""One stage of a simulation, and the energies of its frames."""

from collections.abc import Mapping, Sequence

from pepcharge.companions.rrf.dynamics.box import EDGE_NM
from pepcharge.companions.rrf.dynamics.gromacs import gromacs
from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath

_SUFFIXES = {"structure": "gro", "checkpoint": "cpt", "frames": "trr", "record": "log"}


def run_stage(
    inputs: Mapping[str, StrPath],
    outputs: Mapping[str, StrPath],
    parameters: str,
    program: str,
    threads: int,
) -> None:
    """Run from a `structure`, a `topology` and perhaps a `checkpoint`, and keep the `outputs`."""
    copies = {"start.gro": inputs["structure"], "topol.top": inputs["topology"]}
    if "checkpoint" in inputs:
        copies["start.cpt"] = inputs["checkpoint"]
    with gromacs(inputs["structure"], program, copies) as gmx:
        gmx.prepare(parameters, *(("-t", "start.cpt") if "checkpoint" in inputs else ()))
        try:
            print(gmx.run(threads))
        except BaseException:
            # The scratch folder is about to go, and with it the record of what went wrong.
            if (record := gmx.folder / "run.log").exists():
                print(record.read_text(encoding="utf-8", errors="replace"))
            raise
        check_condensed((gmx.folder / "run.gro").read_text(encoding="utf-8"), gmx.subject)
        for role, path in outputs.items():
            gmx.keep(f"run.{_SUFFIXES[role]}", path)


def check_condensed(structure: str, source: str) -> None:
    """Both boxes start thinner than a liquid, so one that has grown is turning into vapour."""
    if (edge := float(structure.splitlines()[-1].split()[0])) > 1.1 * EDGE_NM:
        raise InputError(
            source,
            f"the box swelled to {edge:.1f} nm instead of condensing",
            "Lengthen nvt_ps, or set barostat to C-rescale.",
        )


def interaction_energies(
    inputs: Mapping[str, StrPath],
    output: StrPath,
    parameters: str,
    partners: Sequence[str],
    program: str,
) -> None:
    """Write the analyte's short-range energies with each partner as an .xvg file.

    They come from a second pass over the saved frames, since energy groups would keep the
    production run off a GPU.
    """
    copies = {
        "start.gro": inputs["structure"],
        "topol.top": inputs["topology"],
        "groups.ndx": inputs["groups"],
        "frames.trr": inputs["frames"],
    }
    with gromacs(inputs["frames"], program, copies) as gmx:
        gmx.prepare(f"{parameters}energygrps = analyte {' '.join(partners)}\n", "-n", "groups.ndx")
        print(gmx.run(1, "-rerun", "frames.trr", "-nb", "cpu"))
        gmx.keep(gmx.export("run.edr", [f"analyte-{name}" for name in partners]).name, output)
