// SPDX-License-Identifier: MIT
`default_nettype none

// Takes the place of the loop: every clock is a window, and no pulse lands in the wrong one.
module dpll #(
    parameter WINDOW_BITS = 0, FRACTION_BITS = 0, ERROR_BITS = 0, PERIOD_BITS = 0, LEFT_BITS = 0
) (
    input wire clk, run, pulse, restart, bounded,
    input wire [FRACTION_BITS-1:0] pulse_fraction,
    input wire [WINDOW_BITS+PERIOD_BITS-1:0] nominal,
    input wire [3:0] phase_gain,
    input wire [4:0] frequency_gain,
    input wire [1:0] short_gap, min_gap,
    output wire cell_valid, cell_bit, error_valid,
    output wire [WINDOW_BITS+ERROR_BITS:0] error,
    output wire [WINDOW_BITS+PERIOD_BITS-1:0] period,
    output wire [WINDOW_BITS+1:0] clocks_left
);
    assign {cell_valid, cell_bit} = {run, pulse};
    assign {error_valid, error, period, clocks_left} = 0;
endmodule

`default_nettype wire
