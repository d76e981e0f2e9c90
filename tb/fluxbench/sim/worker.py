"""The inside of a case's process. Run as a program, it does a case that needs no simulator."""

import importlib
import json
import os
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from fluxbench.sim.case import Case
from fluxbench.sim.catalogue import cases_in
from fluxbench.sim.result import RESULT_FILE
from fluxbench.sim.run import Run

ORDER_VARIABLE = "FLUXBENCH_CASE"


@contextmanager
def ordered_case() -> Iterator[tuple[Case, Run]]:
    """The case that the launcher asked for. Its result is saved however the block ends."""
    order = json.loads(os.environ[ORDER_VARIABLE])
    candidates = cases_in(importlib.import_module(order["module"]))
    case = next(case for case in candidates if case.name == order["name"])
    run = Run(case, order["seed"], Path(order["waves"]), fail_fast=order["fail_fast"])
    try:
        yield case, run
        run.finish()
    except Exception as error:
        run.result.problems.append("".join(traceback.format_exception(error, limit=-2)).strip())
        raise
    finally:
        run.result.save(Path(RESULT_FILE))


if __name__ == "__main__":
    with ordered_case() as (plain_case, plain_run):
        plain_case.function(plain_run, **plain_case.arguments)
