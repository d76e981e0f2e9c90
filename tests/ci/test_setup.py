"""ci/setup.sh on a machine made of stand-ins: no root, and installers that only take notes."""

import shutil
import subprocess

import pytest

from ci.steps import ROOT

UTILITIES = "sh awk cat chmod cksum cp dirname head ln mkdir rm sed tail"
PYTHON = """
case "$*" in
    *base_prefix*) echo "installation NAME" ;;
    *_base_executable*) echo "$HOME/bin/NAME" ;;
    *%d.%d*) echo NAME ;;
    "-m venv .venv") mkdir -p .venv/bin; ln -s "$0" .venv/bin/python ;;
    "-m pip"*) echo "pip NAME" >>"$HOME/notes" ;;
esac
"""
CONDA = """
echo "$*" >>"$HOME/notes"
for package; do :; done
mkdir -p "$4/bin" "$4/conda-meta"
printf '#!/bin/sh\\necho Tool %s\\n' "${package#*=}" >"$4/bin/${package%=*}"
chmod +x "$4/bin/${package%=*}"
"""


class Machine:
    def __init__(self, home, checkout="checkout"):
        self.home, self.checkout = home, home / checkout
        (self.checkout / "ci").mkdir(parents=True)
        for name in ("setup.sh", "programs.sh", "programs.txt", "constraints.txt"):
            shutil.copy(ROOT / "ci" / name, self.checkout / "ci")
        (self.checkout / "pyproject.toml").touch()
        (home / "bin").mkdir()
        for name in UTILITIES.split():
            (home / "bin" / name).symlink_to(shutil.which(name))
        self.add("id", "echo 1000")
        self.add("python3", PYTHON)

    def add(self, name, script):
        (self.home / "bin" / name).write_text("#!/bin/sh\n" + script.replace("NAME", name))
        (self.home / "bin" / name).chmod(0o755)

    def set_up(self, *programs, status=0, **variables):
        """Returns what was installed."""
        (self.home / "notes").write_text("")
        environment = {"PATH": str(self.home / "bin"), "HOME": self.home, **variables}
        command = ["sh", self.checkout / "ci" / "setup.sh", *programs]
        self.done = subprocess.run(command, env=environment, capture_output=True, text=True)
        assert self.done.returncode == status, self.done.stderr
        return (self.home / "notes").read_text().splitlines()


def test_a_venv_is_rebuilt_for_another_python_or_when_its_own_has_gone(tmp_path):
    machine = Machine(tmp_path)
    machine.add("newer", PYTHON)
    assert machine.set_up() == ["pip python3"]
    assert machine.set_up(PYTHON="newer") == ["pip newer"]
    assert machine.set_up() == machine.set_up(PYTHON="newer") == []
    assert machine.set_up(PYTHON="misspelt", status=2) == machine.set_up() == []
    (tmp_path / "bin" / "newer").unlink()
    assert machine.set_up() == ["pip python3"]


def test_an_older_venv_is_brought_up_to_date_and_a_moved_one_is_made_afresh(tmp_path):
    machine = Machine(tmp_path)
    machine.set_up()
    (machine.checkout / ".venv/bin/kept").touch()
    (machine.checkout / "pyproject.toml").write_text("# a later release")
    assert machine.set_up() == ["pip python3"]
    assert (machine.checkout / ".venv/bin/kept").exists()
    machine.checkout = machine.checkout.rename(tmp_path / "moved")
    assert machine.set_up() == ["pip python3"]
    assert not (machine.checkout / ".venv/bin/kept").exists()


@pytest.mark.parametrize("tool", ["micromamba", "mamba", "conda"])
def test_without_root_the_simulators_come_from_conda_forge(tmp_path, tool):
    machine = Machine(tmp_path.resolve())
    machine.set_up("iverilog", status=2)
    assert "apt-get install iverilog" in machine.done.stderr
    machine.add(tool, CONDA)
    (command,) = machine.set_up("iverilog")
    assert command.endswith("--override-channels --channel conda-forge iverilog=13")
    assert (machine.checkout / ".venv/tools/bin/iverilog").exists()
    assert machine.set_up("iverilog", "z3?") == []


def test_a_newer_verilator_is_installed_only_for_a_job_that_needs_it(tmp_path):
    machine = Machine(tmp_path)
    machine.add("verilator", "echo Verilator 5.006 2023-01-22")
    machine.set_up("verilator>=5.036", status=2)
    machine.add("micromamba", CONDA)
    assert machine.set_up("verilator") == []
    assert len(machine.set_up("verilator>=5.036")) == 1
    assert machine.set_up("verilator>=5.036") == []


def test_verilator_4_is_too_old_for_every_job(tmp_path):
    machine = Machine(tmp_path)
    machine.add("verilator", "echo Verilator 4.038 2020-07-11")
    machine.add("micromamba", CONDA)
    assert machine.set_up("verilator")[-1].endswith("verilator=5.052")


def test_icarus_is_kept_out_of_a_path_with_a_space(tmp_path):
    machine = Machine(tmp_path, "my checkout")
    machine.add("micromamba", CONDA)
    machine.set_up("iverilog")
    assert " " not in str((machine.checkout / ".venv/tools/bin/iverilog").resolve(strict=True))
