import pytest

from pipeline.data.dataset import read_series
from pipeline.data.options import ReadOptions


@pytest.fixture
def read(tmp_path):
    def read(content, reader=read_series, **options):
        path = tmp_path / "data.txt"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return reader(str(path), ReadOptions(**options))

    return read
