import pytest

from engine.data.reader import read


@pytest.fixture
def opened(tmp_path):
    def open_content(content, **overrides):
        (tmp_path / "data").write_bytes(content)
        return read(tmp_path / "data", **overrides)

    return open_content
