"""Where the package, the workflow, its configuration and its profiles are."""

from pathlib import Path

PACKAGE = Path(__file__).parents[1]
PROJECT = PACKAGE / "project" if (PACKAGE / "project").is_dir() else PACKAGE.parents[1]
SCRIPTS = PROJECT / "workflow" / "scripts"
COMPANIONS = ("ccs", "hdpr", "msn", "rrf")
