import shutil

import pytest

from ci.steps import ROOT


@pytest.fixture
def broken_copy(tmp_path):
    """Copies the RTL, the cores and their benches with one fault in them, and gives the folder."""

    def make(file, old, new):
        copy = tmp_path / "a copy"
        for folder in ("rtl", "tb/fusesoc"):
            shutil.copytree(ROOT / folder, copy / folder)
        for core in ROOT.glob("*.core"):
            shutil.copy(core, copy)
        (path,) = copy.glob(f"rtl/*/{file}")
        text = path.read_text()
        assert text.count(old) == 1, f"{file} has changed, so this test needs another fault"
        path.write_text(text.replace(old, new))
        return copy

    return make
