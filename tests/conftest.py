import subprocess
import sys

import matplotlib
import pytest
from hypothesis import HealthCheck, Phase, settings

from abm.cli.app import main
from abm.scenario.settings import ENGINES

matplotlib.use("Agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    phases=[Phase.explicit, Phase.generate],  # Shrinking a failed simulation takes many minutes.
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=ENGINES)
def engine(request):
    return request.param


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs `abm` in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        monkeypatch.setattr(sys, "argv", ["abm", *map(str, arguments)])
        with pytest.raises(SystemExit) as stop:
            main()
        return subprocess.CompletedProcess(arguments, stop.value.code, *capsys.readouterr())

    return run
