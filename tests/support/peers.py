"""Other people's tools, as judges. A test that needs one skips without it."""

import shutil
import subprocess

import pytest


def run_peer(name, *words):
    """Run the tool, require success, and return all that it printed."""
    program = shutil.which(name)
    if program is None:
        pytest.skip(f"{name} is not on the path")
    done = subprocess.run([program, *map(str, words)], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr
