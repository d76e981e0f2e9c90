import random

import pytest

from fluxmodels.images import DISK_FORMATS


@pytest.fixture
def random_image(tmp_path):
    """Makes an image of the named format in the test's folder."""

    def make(format_name, file_name="disk.img"):
        path = tmp_path / file_name
        path.write_bytes(random.Random(format_name).randbytes(DISK_FORMATS[format_name].size_bytes))
        return path

    return make
