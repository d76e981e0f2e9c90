// SPDX-License-Identifier: MIT
`default_nettype none

// The 2f clock of RLL mode: one cycle a window, rising between windows as the pins see them.
//
// It gives a level for each half of a clock, and needs 4.6 clocks a window. 2f is high for half a
// window and low for at least 7/16 of one, both rounded down to half clocks, so a large phase
// correction is spread over several cycles and makes no short pulse.
module am9582_window_clock #(
    parameter WINDOW_BITS = 12
) (
    input  wire                          clk,
    input  wire                          enable,
    input  wire signed [WINDOW_BITS+3:0] time_left,  // of the loop's window, in quarter clocks
    input  wire [WINDOW_BITS+2:0]        period,     // in eighths of a clock
    output wire [1:0]                    halves      // the first half on the left
);
    reg                   high;
    reg                   awaited;     // the rise for the loop's present window is still to come
    reg                   overdue;     // a rise is waiting for the low time to pass
    reg                   may_change;
    reg                   not_at_once; // it may, but only in the second half of this clock
    reg [WINDOW_BITS:0]   elapsed;     // half clocks since the last edge, as the next clock ends
    /* verilator lint_off UNUSEDSIGNAL */
    reg [WINDOW_BITS+2:0] low_time;    // in sixteenths of a clock
    /* verilator lint_on UNUSEDSIGNAL */

    // The loop trails the pins by the sampler's three clocks. So the nearest edge to the end of
    // its window is in the second half of this clock below 3.75 clocks, and the first below 3.25.
    wire ending     = time_left[WINDOW_BITS+3];
    wire under_four = time_left[WINDOW_BITS+2:4] == 0;
    wire due        = awaited && (ending || (under_four && time_left[3:0] != 15));
    wire due_later  = !ending && time_left[3:2] == 3 && time_left[1:0] != 0;

    wire changing = may_change && (high || due || overdue);
    wire later    = not_at_once || (!high && !overdue && due_later);
    assign halves = {high ^ (changing && !later), high ^ changing};

    wire [WINDOW_BITS:0] least = {1'b0, high ? period[WINDOW_BITS+2:3] : low_time[WINDOW_BITS+2:3]};
    wire                 ripe  = elapsed >= least;

    always @(posedge clk)
        if (!enable) begin
            {high, awaited, overdue, may_change, not_at_once} <= 5'b00010;
        end else begin
            low_time    <= period - (period >> 3);
            high        <= halves[0];
            awaited     <= ending || (awaited && !due);
            overdue     <= (due || overdue) && (high || !may_change);
            may_change  <= may_change ? !changing : ripe;
            not_at_once <= !may_change && elapsed[0] == least[0];
            if (may_change) elapsed <= {{WINDOW_BITS-2{1'b0}}, 2'b10, !later};
            else elapsed <= elapsed + 2;
        end
endmodule

`default_nettype wire
