import warnings

import pytest

from records import RecordWarning, read_records


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read text or bytes from a file whose name says nothing. An unexpected warning fails."""
    path = tmp_path_factory.mktemp("read") / "motion"

    def read(content, *, strict=True, **options):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if not strict:
            return read_records(path, **options)
        with warnings.catch_warnings():
            warnings.simplefilter("error", RecordWarning)
            return read_records(path, **options)

    return read
