"""Cases that go wrong in the ways that a simulator can hide."""

import time
from dataclasses import replace

import cocotb
from cocotb.triggers import Timer

from fluxbench.benches.dpll.testbench import TOP
from fluxbench.runner.case import case


@case(TOP)
async def fails_in_background(dut, run):
    async def checker():
        await Timer(1, "us")
        raise AssertionError("seen by the checker")

    cocotb.start_soon(checker())
    await Timer(5, "us")


@case(TOP)
async def ends_early(dut, run):
    cocotb.end_test()


@case(TOP, timeout_ms=0.01)
async def waits_for_ever(dut, run):
    await dut.pulse.rising_edge


@case(replace(TOP, parameters={"WINDOW_BTIS": 5}))
async def misspells_a_parameter(dut, run):
    await Timer(1, "us")


@case()
def hangs(run):
    time.sleep(600)


@case()
def draws(run):
    run.cover("drawn", str(run.rng.integers(2**60)))
