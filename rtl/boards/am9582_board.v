// SPDX-License-Identifier: MIT
`ifdef FLUXBENCH_BOARD  // So that compiling all of rtl/ needs no vendor cells.
`default_nettype none

// The Am9582 on an FPGA board, with the original chip's signals. docs/boards.md has the wiring.
//
// Only RG, F/H and the jumpers are filtered. The datasheet lets every other input be valid for as
// little as 15 or 20 ns, so a filter would remove legal signals.
module am9582_board #(
    parameter ECP5 = 0  // 0 for the iCE40-HX8K breakout board, 1 for the ULX3S
) (
    input  wire       osc,      // the board's own oscillator
    input  wire       x1,
    input  wire       selen_n,
    input  wire       f_h,
    input  wire [1:0] fam,
    input  wire       pcen_sd,
    input  wire [7:0] pcdly_n,  // jumpers to ground, in place of the two resistors
    input  wire       rg,
    input  wire       wg,
    input  wire       amc,
    input  wire       wrclk,
    input  wire       wrdat,
    input  wire       mfm_rddat,
    output wire       rd_ref_clk,
    output wire       rddat,
    output wire       amf,
    output wire       fddam_2f,
    output wire       mfm_wrdat
);
    // 96 or 95.83 MHz. Pre-compensation needs 95 MHz or more. 100 MHz would put a whole number of
    // samples in a window at 5 Mbit/s, which makes the window error its worst.
    localparam VCO_MHZ = 575;
    localparam CLK_HZ = ECP5 != 0 ? VCO_MHZ * 1_000_000 / 6 : 96_000_000;
    // With no jumper: 124 ns at 500 kbit/s and 12 ns at 5 Mbit/s, as most drives ask for.
    localparam [7:0] USUAL_PCDLY = 62;

    wire clk, rst_n, edge_clk, gearbox_reset;
    board_clock #(.ECP5(ECP5), .VCO_MHZ(VCO_MHZ)) clock (
        .osc(osc), .clk(clk), .rst_n(rst_n), .edge_clk(edge_clk), .gearbox_reset(gearbox_reset)
    );

    wire       read_gate, floppy;
    wire [7:0] jumpers;
    fluxbench_input_filter #(.WIDTH(10), .CLK_HZ(CLK_HZ), .SPIKE_NS(50)) filter (
        .clk(clk), .rst_n(rst_n), .raw({rg, f_h, ~pcdly_n}), .filtered({read_gate, floppy, jumpers})
    );

    reg [7:0] pcdly;
    always @(posedge clk) pcdly <= jumpers == 0 ? USUAL_PCDLY : jumpers;

    wire                     read_clock, mark_found, deleted_or_2f;
    wire [(2 << ECP5) - 1:0] write_levels;
    /* verilator lint_off PINCONNECTEMPTY */
    am9582_core #(.WINDOW_BITS(9), .STEP_BITS(ECP5 + 1)) chip (
        .clk(clk), .rst_n(rst_n), .x1(x1), .selen_n(selen_n), .f_h(floppy), .fam(fam),
        .pcen_sd(pcen_sd), .pcdly(pcdly), .rg(read_gate), .wg(wg), .amc(amc),
        .wrclk(wrclk), .wrdat(wrdat), .mfm_rddat(mfm_rddat),
        .rd_ref_clk(read_clock), .rddat(rddat), .amf(mark_found), .fddam_2f(deleted_or_2f),
        .write_levels(write_levels), .reset_n()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    board_fast_output #(.ECP5(ECP5)) write_pin (
        .clk(clk), .edge_clk(edge_clk), .gearbox_reset(gearbox_reset),
        .enable(!selen_n), .levels(write_levels), .pin(mfm_wrdat)
    );

    assign rd_ref_clk = selen_n ? 1'bz : read_clock;
    assign amf        = selen_n ? 1'bz : mark_found;
    assign fddam_2f   = selen_n ? 1'bz : deleted_or_2f;
endmodule

`default_nettype wire
`endif
