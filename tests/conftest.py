import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=50)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def private_user_folder(tmp_path_factory, monkeypatch):
    """No test reads or writes the preferences, logs or recovery files of whoever runs it."""
    folder = tmp_path_factory.mktemp("user")
    monkeypatch.setenv("COINTSHIFT_HOME", str(folder))
    return folder


@pytest.fixture(scope="session")
def shared_data():
    """Outside data, for checking only. It is not part of the project."""
    folder = Path(__file__).resolve().parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("../shared/data is absent")
    return folder
