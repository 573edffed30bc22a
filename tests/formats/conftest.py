import shutil
import subprocess

import pytest

collect_ignore = ["samples"]  # its script runs only in ParaView


@pytest.fixture(scope="session")
def ccx():
    if not shutil.which("ccx"):
        pytest.skip("CalculiX is not installed")


@pytest.fixture(scope="session")
def pvpython():
    """Runs a script in ParaView's Python, and returns what it prints."""
    if not shutil.which("pvpython"):
        pytest.skip("ParaView is not installed")

    def run(script, *arguments):
        process = subprocess.run(
            ["pvpython", script, *arguments], capture_output=True, text=True, timeout=120
        )
        assert process.returncode == 0, process.stderr
        return process.stdout

    return run
