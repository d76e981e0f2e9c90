// SPDX-License-Identifier: MIT
`ifdef FLUXBENCH_BOARD  // So that compiling all of rtl/ needs no vendor cells.
`default_nettype none

// A three-state pin that takes two levels a clock on an iCE40, and four on an ECP5.
//
// The pad's own registers send them, so no route inside the FPGA can move one edge against another.
module board_fast_output #(
    parameter ECP5 = 0
) (
    input  wire                     clk,
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire                     edge_clk,       // these two are for the ECP5 alone
    input  wire                     gearbox_reset,
    /* verilator lint_on UNUSEDSIGNAL */
    input  wire                     enable,
    input  wire [(2 << ECP5) - 1:0] levels,         // the first on the left
    output wire                     pin
);
    generate
        if (ECP5 != 0) begin : ecp5
            wire level;
            ODDRX2F gearbox (
                .SCLK(clk), .ECLK(edge_clk), .RST(gearbox_reset),
                .D0(levels[3]), .D1(levels[2]), .D2(levels[1]), .D3(levels[0]), .Q(level)
            );
            assign pin = enable ? level : 1'bz;
        end else begin : ice40
            // The pad takes its second level on the falling edge, by when `levels` has moved on.
            reg second_half;
            always @(posedge clk) second_half <= levels[0];

            localparam [5:0] DDR_WITH_DIRECT_ENABLE = 6'b1000_01;
            SB_IO #(.PIN_TYPE(DDR_WITH_DIRECT_ENABLE)) pad (
                .OUTPUT_CLK(clk), .CLOCK_ENABLE(1'b1), .OUTPUT_ENABLE(enable),
                .D_OUT_0(levels[1]), .D_OUT_1(second_half), .PACKAGE_PIN(pin)
            );
        end
    endgenerate
endmodule

`default_nettype wire
`endif
