// SPDX-License-Identifier: MIT
`default_nettype none

// An ideal separator for flux at exact speed: the first pulse sets the windows, and they never
// move again. They lie LATE clocks after the place that would centre that pulse.
module fixed_window #(
    parameter CLOCKS = 100,
    parameter LATE   = 0
) (
    input clk,
    input flux,
    output reg strobe = 0,
    output reg value = 0
);
    reg was = 0, started = 0, seen = 0;
    integer count = CLOCKS / 2 - LATE;
    wire pulse = flux && !was;
    wire last = count == CLOCKS - 1;

    always @(posedge clk) begin
        was <= flux;
        strobe <= last;
        value <= seen || pulse;
        seen <= (seen || pulse) && !last;
        if (pulse) started <= 1;
        if (started || pulse) count <= last ? 0 : count + 1;
    end
endmodule

`default_nettype wire
