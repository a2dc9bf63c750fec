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


def write_two_kernels(root):
    """A copy of the workflow with a kernel, `caller.outer`, that calls one in another file."""
    workflow = reinstalled(root) / "workflow"
    head = "from pepcharge.support.kernels import kernel\n"
    (workflow / "pepcharge/called.py").write_text(f"{head}@kernel\ndef inner():\n    return 1\n")
    (workflow / "caller.py").write_text(
        f"{head}from pepcharge.called import inner\n@kernel\ndef outer():\n    return inner()\n"
    )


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
        ("calibrate_scans", "extraction/calibration/published.py", "figures/style.py"),
        ("search_spectra", "readers/identifications/fdr.py", "extraction/peaks.py"),
        ("search_spectra", "readers/spectra/mzxml.py", "extraction/targets/types.py"),
        ("import_extracted", "chemistry/unimod.tsv", "search/sage.py"),
        ("read_identifications", "readers/identifications/pepxml.py", "analysis/claims.py"),
        ("draw_figures", "figures/densities.py", "extraction/peaks.py"),
        ("write_report", "report/report.html.j2", "search/sage.py"),
    ],
)
def test_a_steps_code_is_what_it_uses(step, used, unused):
    files = code_files(SCRIPTS / f"{step}.py")
    assert (PACKAGE / unused).exists()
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
    code = """
import json
from pepcharge.support.fingerprint import script_hash
from pepcharge.support.project import SCRIPTS

print(json.dumps({path.stem: script_hash(path.stem) for path in SCRIPTS.glob("*.py")}))
"""
    before = json.loads(python(reinstalled(tmp_path), code))
    readings_step = tmp_path / "workflow/pepcharge/extraction/readings/step.py"
    edit(readings_step, '== "adaptive"', '!= "published"')
    after = json.loads(python(tmp_path, code))
    changed = {name for name in before if before[name] != after[name]}
    assert changed == {"extract_readings", "aggregate_csds"}


def test_a_kernel_does_not_outlive_what_it_calls_in_another_file(tmp_path):
    write_two_kernels(tmp_path)
    code = "from caller import outer; print(outer(), len(outer.stats.cache_hits))"
    assert python(tmp_path, code) == "1 0\n"
    assert python(tmp_path, code) == "1 1\n"
    edit(tmp_path / "workflow/pepcharge/called.py", "return 1", "return 2")
    assert python(tmp_path, code) == "2 0\n"


def test_a_cached_kernel_is_loaded_without_numbas_compiler(tmp_path):
    write_two_kernels(tmp_path)
    code = "import sys, caller; print(caller.outer(), 'numba.np.linalg' in sys.modules)"
    assert python(tmp_path, code) == "1 True\n"
    assert python(tmp_path, code) == "1 False\n"


def test_a_file_replaced_by_one_as_old_and_as_large_is_another(tmp_path):
    path = tmp_path / "ids.tsv"
    path.write_text("a")
    before = file_identity(path)
    stat = path.stat()
    path.write_text("b")
    os.utime(path, ns=(stat.st_atime_ns, stat.st_mtime_ns))
    assert file_identity(path) != before


@pytest.mark.parametrize(("there", "outcome"), [(True, "1 error"), (False, "1 skipped")])
def test_ci_fails_a_test_that_skips_although_the_samples_are_there(tmp_path, there, outcome):
    tests = tmp_path / "clone/tests"
    tests.mkdir(parents=True)
    shutil.copy(ROOT / "tests/conftest.py", tests)
    (tests / "test_it.py").write_text("def test_it(samples): pass")
    if there:
        (tmp_path / "shared/data").mkdir(parents=True)
    env = os.environ | {"CI": "true", "PEPCHARGE_SAMPLES": "mistyped"}
    command = [sys.executable, "-m", "pytest"]
    done = subprocess.run(command, cwd=tests, env=env, capture_output=True, text=True)
    assert outcome in done.stdout
