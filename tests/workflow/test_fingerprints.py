"""What counts as a change of code, for the steps and for the compiled kernels."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from pepcharge.support.fingerprint import code_files, code_hash, file_identity
from pepcharge.support.project import PACKAGE, SCRIPTS
from support import ROOT, edit, reinstalled, succeeded

CODE = '"""Why."""\n\ndef f():\n    """What."""\n    return "# 1" + \'#\'  # how\n'


def python(root, code):
    env = os.environ | {"PYTHONPATH": str(root / "workflow")}
    command = [sys.executable, "-c", code]
    return succeeded(subprocess.run(command, env=env, capture_output=True, text=True)).stdout


@pytest.mark.parametrize(
    ("old", "new", "counts"),
    [
        ("Why", "So", False),
        ("What", "It's", False),
        ("# how", '\n\n# "a', False),
        ("# 1", "# 2", True),
        ("'#'", "'##'", True),
        ("    return", "return", True),
    ],
)
def test_only_what_runs_counts(tmp_path, old, new, counts):
    (tmp_path / "a.py").write_text(CODE)
    (tmp_path / "b.py").write_text(CODE.replace(old, new))
    assert (code_hash(tmp_path / "a.py") != code_hash(tmp_path / "b.py")) == counts


@pytest.mark.parametrize(
    ("step", "used", "unused"),
    [
        ("calibrate_scans", "extraction/methods.py", "figures/style.py"),
        ("search_spectra", "readers/identifications/fdr.py", "extraction/methods.py"),
        ("search_spectra", "readers/spectra/mzxml.py", "extraction/targets.py"),
        ("import_extracted", "chemistry/unimod.tsv", "search/sage.py"),
        ("read_identifications", "readers/identifications/pepxml.py", "analysis/claims.py"),
        ("draw_figures", "figures/densities.py", "extraction/methods.py"),
        ("write_report", "report/report.html.j2", "search/sage.py"),
    ],
)
def test_a_steps_code_is_what_it_uses(step, used, unused):
    files = code_files(SCRIPTS / f"{step}.py")
    assert PACKAGE / used in files and PACKAGE / unused not in files


def test_no_module_that_an_extraction_loads_is_missed(simulated):
    code = (
        f"import pepcharge, sys; pepcharge.extract({str(simulated.mzml)!r}, "
        f"{str(simulated.evidence)!r})\n"
        "print(*(m.__file__ for n, m in sys.modules.items() if n.startswith('pepcharge.')))"
    )
    loaded = {path for path in python(ROOT, code).split() if not path.endswith("__init__.py")}
    assert loaded - set(map(str, code_files(PACKAGE / "api.py"))) == set()


def test_an_edit_changes_the_steps_that_use_it_and_no_others(tmp_path):
    code = (
        "import json; from pepcharge.study.steps import STEPS, declared\n"
        "from pepcharge.study.settings import StudySettings as S\n"
        "print(json.dumps({name: declared(name, S())['code'] for name in STEPS}))"
    )
    before = json.loads(python(reinstalled(tmp_path), code))
    edit(tmp_path / "workflow/pepcharge/extraction/methods.py", '== "adaptive"', '!= "published"')
    after = json.loads(python(tmp_path, code))
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {"calibrate_scans", "extract_readings", "aggregate_csds"}


def test_a_kernel_does_not_outlive_what_it_calls_in_another_file(tmp_path):
    (reinstalled(tmp_path) / "workflow/caller.py").write_text(
        "import numpy\nfrom pepcharge.extraction.peaks import nearest_from\n"
        "from pepcharge.support.kernels import kernel\n"
        "two = numpy.arange(2.0)\n@kernel\ndef find(mz):\n    return nearest_from(mz, 0, 2, 0, "
        "0.9)\n"
    )
    code = "from caller import *; print(find(two), len(find.compiled.stats.cache_hits))"
    assert [python(tmp_path, code) for _ in range(2)] == ["1 0\n", "1 1\n"]
    edit(
        tmp_path / "workflow/pepcharge/extraction/peaks.py",
        "target else above",
        "target else below",
    )
    assert python(tmp_path, code) == "0 0\n"


def test_a_file_replaced_by_one_as_old_and_as_large_is_another(tmp_path):
    (path := tmp_path / "ids.tsv").write_text("a")
    before, stat = file_identity(path), path.stat()
    path.write_text("b")
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert file_identity(path) != before


@pytest.mark.parametrize(("there", "outcome"), [(True, "1 error"), (False, "1 skipped")])
def test_ci_fails_a_test_that_skips_although_the_samples_are_there(tmp_path, there, outcome):
    (tests := tmp_path / "clone/tests").mkdir(parents=True)
    shutil.copy(ROOT / "tests/conftest.py", tests)
    (tests / "test_it.py").write_text("def test_it(samples): pass")
    if there:
        (tmp_path / "shared/data").mkdir(parents=True)
    env = os.environ | {"CI": "true", "PEPCHARGE_SAMPLES": "mistyped"}
    command = [sys.executable, "-m", "pytest"]
    assert (
        outcome
        in subprocess.run(command, cwd=tests, env=env, capture_output=True, text=True).stdout
    )
