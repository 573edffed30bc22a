import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def reference_data():
    """A folder with other people's result files (`corpus/`) and a finer notched bar (`notched_bar/`)."""
    folder = os.environ.get("CRITPLANE_REFERENCE_DATA")
    if not folder:
        pytest.skip("CRITPLANE_REFERENCE_DATA is not set")
    return Path(folder)
