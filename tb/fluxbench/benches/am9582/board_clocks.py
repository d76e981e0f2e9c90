"""A datasheet row counts only at a clock that the board tops reach."""

from fluxbench.runner.result import Result

# Of the ECP5 and the iCE40.
BOARD_CLOCKS_MHZ = (575 / 6, 96.0)


def check_clocks(result: Result) -> None:
    for row_id, evidence in result.rows.items():
        assert evidence.clock_mhz, f"{row_id} was recorded with no clock"
        assert evidence.clock_mhz <= max(BOARD_CLOCKS_MHZ), (
            f"{row_id} was recorded at {evidence.clock_mhz:g} MHz, which no board top reaches"
        )
