// SPDX-License-Identifier: MIT
`ifdef FLUXBENCH_BOARD  // So that compiling all of rtl/ needs no vendor cells.
`default_nettype none

// A board's own clock and power-on reset.
//
// `rst_n` is low from configuration until the clock has been steady for 1,024 cycles, by when the
// pull-ups have raised every open pin. It falls at once if the PLL loses lock.
module board_clock #(
    parameter ECP5    = 0,   // 0: 96 MHz from an iCE40's 12 MHz. 1: VCO_MHZ / 6 from an ECP5's 25.
    parameter VCO_MHZ = 600  // a multiple of 25, from 400 to 800
) (
    input  wire osc,
    output wire clk,
    output reg  rst_n,
    output wire edge_clk,      // ECP5 only: twice the rate of `clk`, for an output gearbox,
    output wire gearbox_reset  // and the reset that puts the gearbox in step with `clk`
);
    wire started;

    generate
        if (ECP5 != 0) begin : ecp5
            board_ecp5_clocks #(.VCO_MHZ(VCO_MHZ)) clocks (
                .osc(osc), .clk(clk), .started(started),
                .edge_clk(edge_clk), .gearbox_reset(gearbox_reset)
            );
        end else begin : ice40
            // The VCO runs at 12 MHz * (DIVF + 1), and is divided by 2**DIVQ.
            SB_PLL40_CORE #(
                .FEEDBACK_PATH("SIMPLE"), .DIVR(4'd0), .DIVF(7'd63), .DIVQ(3'd3),
                .FILTER_RANGE(3'd1)
            ) pll (
                .REFERENCECLK(osc), .RESETB(1'b1), .BYPASS(1'b0), .PLLOUTGLOBAL(clk), .LOCK(started)
            );
            assign {edge_clk, gearbox_reset} = 0;
        end
    endgenerate

    wire steady;
    fluxbench_synchronizer start (.clk(clk), .rst_n(started), .raw(1'b1), .synced(steady));

    reg  [9:0] waited;
    wire       long_enough = &waited;
    initial {waited, rst_n} = 0;

    always @(posedge clk or negedge steady)
        if (!steady) {waited, rst_n} <= 0;
        else {waited, rst_n} <= {waited + {9'd0, !long_enough}, long_enough};
endmodule

`default_nettype wire
`endif
