// SPDX-License-Identifier: MIT
`default_nettype none

// Says whether `clock` has just ended a high or a low phase of fewer than `least` steps.
module phase_timer (
    input wire clock,
    input wire [7:0] least,
    output reg [7:0] steps,  // in the present phase, this one included; it stops at 255
    output wire short
);
    reg last = 1'b0;
    reg [7:0] last_steps = 255;
    always @($global_clock) {last, last_steps} <= {clock, steps};
    always @* steps = clock != last ? 8'd1 : last_steps + (last_steps != 255);
    assign short = clock != last && last_steps < least;
endmodule

`default_nettype wire
