"""Where the package, the workflow, its configuration and its profiles are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]

# A wheel carries the workflow inside the package. In a clone, the package is inside the workflow.
_PROJECT_IN_A_WHEEL = PACKAGE / "project"
PROJECT = _PROJECT_IN_A_WHEEL if _PROJECT_IN_A_WHEEL.is_dir() else PACKAGE.parents[1]

SCRIPTS = PROJECT / "workflow" / "scripts"
COMPANIONS = ("ccs", "hdpr", "msn", "rrf")
