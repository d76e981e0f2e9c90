import os
import select

import pytest

from fluxbench.simulators import pool
from fluxmodels.errors import InputError

# As iverilog and g++ do, it leaves the work to a process of its own.
COMPILER = ["sh", "-c", '(echo started; exec sleep 60) >"$0" & wait']


@pytest.fixture
def stage(tmp_path):
    """A pipe that only the compiler's second stage holds open, and the end to read it from."""
    os.mkfifo(tmp_path / "stage")
    with os.fdopen(os.open(tmp_path / "stage", os.O_RDONLY | os.O_NONBLOCK), "rb", 0) as end:
        yield tmp_path / "stage", end


def read(end):
    assert select.select([end], [], [], 20)[0], "the stage is still running"
    return end.read(100)


def test_leaving_the_pool_kills_every_stage_of_a_compiler(stage):
    with pool.Pool(1) as threads:
        threads.submit(pool.run_tool, [*COMPILER, stage[0]])
        assert read(stage[1]) == b"started\n"
    assert read(stage[1]) == b""


def test_a_compiler_that_hangs_meets_a_deadline(monkeypatch):
    monkeypatch.setattr(pool, "_TOOL_DEADLINE_S", 0.1)
    with pytest.raises(InputError, match="sleep had not finished"):
        pool.run_tool(["sleep", "60"])
