"""Calling GROMACS. Each call works on fixed names in a scratch folder, so no path reaches it."""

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

# Both boxes are charged by design; PME spreads the opposite charge evenly.
_NET_CHARGE = "You are using Ewald electrostatics in a system with net charge"
_WARNING = re.compile(r"^WARNING \d+ \[.*?\]:\n(.*?)\n\n", re.M | re.S)
_ERROR = re.compile(
    r"^(?:ERROR \d+ \[.*?\]|Fatal error|Error in user input|Inconsistency in user input):"
    r"\n(.*?)\n\n",
    re.M | re.S,
)


@dataclass(frozen=True)
class Gromacs:
    """GROMACS in one folder. `subject` is what an error message blames."""

    folder: Path
    subject: str
    program: str

    def call(self, *words: object, answers: str = "") -> str:
        done = subprocess.run(
            [self.program, "-quiet", "-nobackup", *map(str, words)],
            cwd=self.folder,
            input=answers,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            # mdrun stops if this differs from its -ntomp.
            env={key: value for key, value in os.environ.items() if key != "OMP_NUM_THREADS"},
        )
        if done.returncode:
            found = _ERROR.search(done.stdout)
            cause = " ".join((found[1] if found else done.stdout[-300:]).split())
            raise InputError(
                self.subject,
                f"gmx {words[0]} failed: {cause or f'exit status {done.returncode}'}",
                "Check this input; for an unstable run, shorten step_fs or change the seed.",
            )
        return done.stdout

    def prepare(self, parameters: str, *words: object) -> None:
        """Make run.tpr from start.gro. Any warning but the one on net charge is an error."""
        (self.folder / "run.mdp").write_text(parameters, encoding="utf-8")
        said = self.call(
            "grompp", "-f", "run.mdp", "-c", "start.gro", "-o", "run.tpr", "-maxwarn", 99, *words
        )
        for warning in _WARNING.findall(said):
            if _NET_CHARGE not in (warning := " ".join(warning.split())):
                raise InputError(self.subject, f"gmx grompp warns: {warning}", "Put that right.")

    def run(self, threads: int, *words: object) -> str:
        # An MPI build has no -ntmpi, and is one rank when started like this.
        ranks = ("-ntmpi", 1) if "thread_mpi" in self.call("--version") else ()
        return self.call("mdrun", "-deffnm", "run", *ranks, "-ntomp", threads, *words)

    def export(self, energies: str, pairs: Sequence[str]) -> Path:
        """The short-range series of pairs of energy groups, as an .xvg file."""
        terms = "".join(f"Coul-SR:{pair}\nLJ-SR:{pair}\n" for pair in pairs)
        self.call("energy", "-f", energies, "-o", "energies.xvg", answers=terms + "\n")
        return self.folder / "energies.xvg"

    def keep(self, name: str, path: StrPath) -> None:
        with atomic(path) as scratch:
            shutil.copyfile(self.folder / name, scratch)


@contextmanager
def gromacs(subject: object, program: str, inputs: Mapping[str, StrPath]) -> Iterator[Gromacs]:
    """GROMACS in a scratch folder that holds copies of `inputs` under their keys."""
    if not (found := shutil.which(program)):
        raise InputError(
            program,
            "GROMACS is not installed",
            "Install it (Debian: apt-get install gromacs), or run the workflow with --sdm conda.",
        )
    with tempfile.TemporaryDirectory(prefix="pepcharge-") as folder:
        for name, path in inputs.items():
            shutil.copyfile(path, Path(folder, name))
        yield Gromacs(Path(folder), str(subject), str(Path(found).absolute()))
