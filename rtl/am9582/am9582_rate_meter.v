// SPDX-License-Identifier: MIT
`default_nettype none

// Counts `clk` over 32 cycles of REF CLK, in place of the chip's reference PLL.
//
// The count is a bit cell in clocks with five fraction bits, which is also a window with six. It
// is right at most 64 cycles after a change of rate.
module am9582_rate_meter #(
    parameter WIDTH = 18
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire             ref_clk,
    input  wire             reading,
    output reg  [WIDTH-1:0] clocks,
    output reg              valid
);
    reg [5:0]       cycles;
    wire            span;
    reg             last_span;
    reg             whole_span;  // the count began at the start of a span
    reg [WIDTH-1:0] count;
    reg [WIDTH-1:0] shortfall;   // `clocks` - `count`, worked out a clock ahead

    always @(posedge ref_clk or negedge rst_n)
        if (!rst_n) cycles <= 0;
        else cycles <= cycles + 6'd1;

    fluxbench_synchronizer crossing (.clk(clk), .rst_n(rst_n), .raw(cycles[5]), .synced(span));

    // Unrelated clocks make the count wander by one, and jitter or a late synchronizer by up to
    // three. That is 2 % at five clocks a window, so following it would shake the loop in a read.
    wire within_four = shortfall[WIDTH-1:2] == 0 || &shortfall[WIDTH-1:2];
    wire within_one  = within_four && (shortfall[2:1] == 0 || &shortfall[2:0]);
    wire moved       = !(reading ? within_four : within_one);

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {last_span, whole_span, valid, clocks} <= 0;
        end else if (span != last_span) begin
            last_span  <= span;
            whole_span <= 1;
            valid      <= whole_span;
            if (moved) clocks <= count;
        end

    always @(posedge clk) begin
        count     <= span != last_span || !whole_span ? 1 : count + 1;
        shortfall <= clocks + ~count;
    end
endmodule

`default_nettype wire
