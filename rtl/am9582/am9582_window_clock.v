// SPDX-License-Identifier: MIT
`default_nettype none

// The 2f clock of RLL mode: one cycle a window, rising between windows as the pins see them.
//
// The loop's windows trail the pins by the sampler and the output stage, so 2f leads them by as
// much. It rises once a window even when a correction moves the end of the window back.
module am9582_window_clock #(
    parameter WINDOW_BITS = 12
) (
    input  wire                          clk,
    input  wire                          enable,
    input  wire signed [WINDOW_BITS+1:0] clocks_left,
    input  wire [WINDOW_BITS-2:0]        half_window,
    output reg                           two_f
);
    localparam signed [WINDOW_BITS+1:0] LEAD_CLOCKS = 4;

    reg window_ending;

    always @(posedge clk)
        if (!enable) begin
            {two_f, window_ending} <= 0;
        end else if (clocks_left < LEAD_CLOCKS) begin
            two_f         <= 1;
            window_ending <= clocks_left >= 0;
        end else if (!window_ending && clocks_left - LEAD_CLOCKS < {3'b000, half_window}) begin
            two_f <= 0;
        end
endmodule

`default_nettype wire
