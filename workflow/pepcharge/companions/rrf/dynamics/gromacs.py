"""Calling GROMACS, and turning its failures into messages.

Each use of it has a scratch folder that holds copies of the inputs under fixed names, so GROMACS
is not troubled by odd characters in a user's paths. The fixed names are:

    start.gro, topol.top, run.mdp    the structure, topology and parameters that `grompp` reads
    run.tpr                          what `grompp` makes of them for `mdrun`
    run.gro, run.log, run.edr, ...   what `mdrun` writes
"""

import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from pepcharge.support.errors import InputError
from pepcharge.support.files import StrPath, atomic

# Both boxes are charged by design, and PME spreads the opposite charge evenly.
_NET_CHARGE_WARNING = "You are using Ewald electrostatics in a system with net charge"
# GROMACS prints a warning or an error as a heading and one paragraph.
_WARNING = re.compile(r"^WARNING \d+ \[.*?\]:\n(?P<text>.*?)\n\n", re.MULTILINE | re.DOTALL)
_ERROR = re.compile(
    r"^(?:ERROR \d+ \[.*?\]|Fatal error|Error in user input|Inconsistency in user input):"
    r"\n(?P<text>.*?)\n\n",
    re.MULTILINE | re.DOTALL,
)
_QUOTED_CHARACTERS = 300  # from the end of an output in which no error can be found


@dataclass(frozen=True)
class Gromacs:
    """GROMACS at work in one scratch folder. The function `gromacs` makes one."""

    folder: Path
    subject: str  # the input that an error message names
    program: str

    def call(self, command: str, *arguments: str, answers: str = "") -> str:
        """Run `gmx COMMAND`, type `answers` at its prompts, and return all that it prints."""
        environment = dict(os.environ)
        environment.pop("OMP_NUM_THREADS", None)  # mdrun stops if this differs from its -ntomp
        finished = subprocess.run(
            [self.program, "-quiet", "-nobackup", command, *arguments],
            cwd=self.folder,
            input=answers,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            env=environment,
        )
        if finished.returncode != 0:
            cause = _error_in(finished.stdout) or f"exit status {finished.returncode}"
            raise InputError(
                self.subject,
                f"gmx {command} failed: {cause}",
                "Check this input; for an unstable run, shorten step_fs or change the seed.",
            )
        return finished.stdout

    def grompp(self, parameters: str, *arguments: str) -> None:
        """Prepare run.tpr from start.gro, the topology, and the text of an .mdp file.

        grompp is told to pass over its warnings, and we refuse all but the one on net charge.
        """
        (self.folder / "run.mdp").write_text(parameters, encoding="utf-8")
        file_arguments = ["-f", "run.mdp", "-c", "start.gro", "-o", "run.tpr"]
        output = self.call("grompp", *file_arguments, "-maxwarn", "99", *arguments)
        for match in _WARNING.finditer(output):
            warning = _on_one_line(match["text"])
            if _NET_CHARGE_WARNING not in warning:
                raise InputError(self.subject, f"gmx grompp warns: {warning}", "Put that right.")

    def mdrun(self, *arguments: str, threads: int) -> str:
        """Run the simulation in run.tpr as a single rank, and return what GROMACS prints."""
        options = ["-deffnm", "run"]
        # A build with real MPI has no -ntmpi, and is one rank when it is started like this.
        if "thread_mpi" in self.call("--version"):
            options += ["-ntmpi", "1"]
        options += ["-ntomp", str(threads)]
        return self.call("mdrun", *options, *arguments)

    def export_energies(self, edr_name: str, pairs: Sequence[str]) -> Path:
        """Write the short-range energies of pairs of groups as an .xvg file. Return its path."""
        terms = "".join(f"Coul-SR:{pair}\nLJ-SR:{pair}\n" for pair in pairs)
        # An empty line ends the choice of terms.
        self.call("energy", "-f", edr_name, "-o", "energies.xvg", answers=terms + "\n")
        return self.folder / "energies.xvg"

    def read(self, name: str) -> str:
        """Return the text of a file in the scratch folder."""
        return (self.folder / name).read_text(encoding="utf-8", errors="replace")

    def save(self, name: str, destination: StrPath) -> None:
        """Copy a file out of the scratch folder."""
        with atomic(destination) as scratch:
            shutil.copyfile(self.folder / name, scratch)


@contextmanager
def gromacs(subject: object, program: str, inputs: Mapping[str, StrPath]) -> Iterator[Gromacs]:
    """Yield GROMACS in a scratch folder that holds copies of `inputs`, named by their keys.

    `subject` is the input that an error message names, and `program` the name or path of `gmx`.
    """
    executable = shutil.which(program)
    if not executable:
        raise InputError(
            program,
            "GROMACS is not installed",
            "Install it (Debian: apt-get install gromacs), or run the workflow with --sdm conda.",
        )
    with tempfile.TemporaryDirectory(prefix="pepcharge-") as folder:
        for name, path in inputs.items():
            shutil.copyfile(path, Path(folder, name))
        yield Gromacs(Path(folder), str(subject), str(Path(executable).absolute()))


def _error_in(output: str) -> str:
    """Return the first error that GROMACS printed, or else the end of its output."""
    error = _ERROR.search(output)
    if error:
        return _on_one_line(error["text"])
    return _on_one_line(output[-_QUOTED_CHARACTERS:])


def _on_one_line(text: str) -> str:
    return " ".join(text.split())
