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
    output reg  [WIDTH-1:0] clocks,
    output reg              valid
);
    reg [5:0]       cycles;
    wire            span;
    reg             last_span;
    reg             whole_span;  // the count began at the start of a span
    reg [WIDTH-1:0] count;

    always @(posedge ref_clk or negedge rst_n)
        if (!rst_n) cycles <= 0;
        else cycles <= cycles + 6'd1;

    fluxbench_synchronizer crossing (.clk(clk), .rst_n(rst_n), .raw(cycles[5]), .synced(span));

    // Unrelated clocks make the count wander by one. Following that would shake the loop.
    function moved(input [WIDTH-1:0] change);
        moved = change[WIDTH-1:1] != 0 && change != {WIDTH{1'b1}};
    endfunction

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {last_span, whole_span, valid, clocks} <= 0;
        end else if (span != last_span) begin
            last_span  <= span;
            whole_span <= 1;
            valid      <= whole_span;
            if (moved(count - clocks)) clocks <= count;
        end

    always @(posedge clk)
        if (span != last_span || !whole_span) count <= 1;
        else count <= count + 1;
endmodule

`default_nettype wire
