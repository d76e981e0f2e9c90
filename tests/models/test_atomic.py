from pathlib import Path

import pytest

from fluxmodels.atomic import open_atomic, require_outputs, write_atomic
from fluxmodels.errors import InputError


def test_interrupted_write_leaves_the_old_file_alone(tmp_path):
    path = tmp_path / "disk.img"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt), open_atomic(path) as file:
        file.write(b"half")
        raise KeyboardInterrupt
    assert [(p.name, p.read_bytes()) for p in tmp_path.iterdir()] == [("disk.img", b"old")]


def test_link_and_mode_survive(tmp_path):
    target, link = tmp_path / "disk.img", tmp_path / "link.img"
    target.touch(0o600)
    link.symlink_to(target)
    write_atomic(link, b"new")
    assert link.is_symlink() and target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o600


def test_an_input_is_no_output_under_any_of_its_names(tmp_path):
    source, other_name = tmp_path / "disk.scp", tmp_path / "other.scp"
    source.touch()
    other_name.hardlink_to(source)
    with pytest.raises(InputError, match="it is the capture"):
        require_outputs([other_name], {source: "the capture"})


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no /dev/full")
def test_a_full_device_is_named():
    with pytest.raises(InputError, match="/dev/full: cannot write"):
        write_atomic(Path("/dev/full"), b"data")


@pytest.mark.parametrize(("name", "cause"), [("no/disk.img", "does not exist"), ("", "a folder")])
def test_impossible_place_is_named(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        write_atomic(tmp_path / name, b"")
