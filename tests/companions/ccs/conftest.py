from unittest.mock import Mock

import pytest

from pepcharge.cli.main import main
from pepcharge.companions.ccs.model import load_model
from pepcharge.companions.ccs.steps.simulate import simulate
from pepcharge.figures import style


@pytest.fixture(scope="session")
def shipped():
    """The shipped model, with its network for phosphopeptides."""
    return load_model()


@pytest.fixture(scope="session")
def simulated(tmp_path_factory):
    """The folder of a small simulated study."""
    folder = tmp_path_factory.mktemp("simulated")
    simulate(folder, runs=9, proteins=40)
    return folder


def save_thumbnail(figure, paths, simulated):
    """Every figure is still drawn, but once and small: layout and formats have their own tests."""
    figure.set_layout_engine("none")
    figure.savefig(next(path for path in paths if path.suffix == ".png"), dpi=30)


@pytest.fixture
def ccs(capsys, tmp_path, monkeypatch):
    """Run `pepcharge ccs ...` in an empty folder, check its status, and give what it printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(style, "save_figure", save_thumbnail)

    def run(*words, status=0):
        assert main(["ccs", *map(str, words)]) == status, capsys.readouterr().err
        return capsys.readouterr()

    return run


@pytest.fixture
def no_figures(ccs, monkeypatch):
    """Drawing takes most of a small command's time, and other tests draw each figure."""
    monkeypatch.setattr(style, "save_figure", Mock())
    for step in ("align", "analyse", "evaluate", "explain"):
        monkeypatch.setattr(f"pepcharge.companions.ccs.steps.{step}.figures", Mock())
