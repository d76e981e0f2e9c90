"""Runs the command line as a user would."""

import subprocess
import sys


def fluxbench(*words, **options):
    command = [sys.executable, "-m", "fluxbench", *map(str, words)]
    return subprocess.run(command, capture_output=True, text=True, check=False, **options)


def assert_refused(done, *named):
    """Exit 2, in a line or two that hold each of `named`."""
    assert done.returncode == 2, done.stdout + done.stderr
    assert 1 <= len(done.stderr.splitlines()) <= 2, done.stderr
    for word in named:
        assert str(word) in done.stderr
