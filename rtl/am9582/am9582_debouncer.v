// SPDX-License-Identifier: MIT
`default_nettype none

// Makes a read pulse count once, though its leading or its trailing edge rings.
//
// After a pulse, further rising edges are ignored for a hold-off time. That must end before the
// code's shortest gap, even on a line that rests high. The time runs faster while the line is low,
// so that it outlasts a wide pulse's trailing edge, and yet two close narrow pulses both count.
module am9582_debouncer #(
    parameter WINDOW_BITS = 12
) (
    input  wire                   clk,
    input  wire                   rst_n,
    input  wire                   enable,
    input  wire                   line,
    input  wire                   rose,        // `line` did, as dpll_sampler reports it
    input  wire [WINDOW_BITS+1:0] window,      // in quarter clocks
    input  wire                   fm,
    input  wire                   mfm_floppy,
    input  wire                   rll,
    output wire                   pulse
);
    wire                  high;
    reg                   holding;
    reg [4:0]             step;
    reg [WINDOW_BITS+2:0] elapsed;

    fluxbench_synchronizer level (.clk(clk), .rst_n(rst_n), .raw(line), .synced(high));

    assign pulse = rose && !holding;

    // A step of n alone gives a hold-off of 4/n windows, to within a clock.
    wire [4:0] next_step = rll        ? 5'd3
                         : fm         ? (high ? 5'd5 : 5'd20)
                         : mfm_floppy ? (high ? 5'd3 : 5'd10)
                         :              (high ? 5'd3 : 5'd6);
    // Two steps, for the clock of the pulse and the clock that the comparison takes.
    localparam [WINDOW_BITS+2:0] HEAD_START = 10;

    always @(posedge clk)
        if (!enable) begin
            holding <= 0;
        end else if (holding) begin
            step    <= next_step;
            elapsed <= elapsed + {{WINDOW_BITS-2{1'b0}}, step};
            holding <= elapsed < {1'b0, window};
        end else if (rose) begin
            step    <= next_step;
            elapsed <= HEAD_START;
            holding <= 1;
        end
endmodule

`default_nettype wire
