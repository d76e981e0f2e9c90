"""The instrument behind `make bench`."""

import sys

import pytest

from ci.bench.measure import measure


def python(program, **options):
    return measure([sys.executable, "-c", program], **options)


def test_memory_is_the_command_s_and_not_the_caller_s():
    ballast = b"x" * 200_000_000
    small, large = python("pass"), python("b'x' * 100_000_000")
    assert small.peak_mb < len(ballast) / 4e6
    assert large.peak_mb - small.peak_mb == pytest.approx(100, abs=10)


def test_a_failed_command_gives_no_figure():
    program = "print('no disk'); raise SystemExit(3)"
    assert python(program, statuses=(3,)).output == "no disk\n"
    with pytest.raises(RuntimeError, match=r"status 3:\nno disk"):
        python(program)
