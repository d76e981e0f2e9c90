// SPDX-License-Identifier: MIT
`ifdef FLUXBENCH_BOARD  // So that compiling all of rtl/ needs no vendor cells.
`default_nettype none

// The TC8600F on an FPGA board, with the original chip's signals. docs/boards.md has the wiring.
//
// The core ignores spikes, but echoes those on the pins that reach an output within 200 ns. So
// these are filtered here, with DKCHR, which must keep its timing against DS. STEP and DIR are not:
// a filter would move a ringing step's edge past the hold time of DIR.
module tc8600f_board #(
    parameter ECP5                  = 0,  // 0 for the iCE40-HX8K breakout board, 1 for the ULX3S
    parameter WPSNS_PROTECTED_LEVEL = 0
) (
    input  wire       osc,  // the board's own oscillator, in place of the resonator
    input  wire       reset_n,
    input  wire [3:0] fwsel,
    input  wire       twostep_artz,
    input  wire       hd_hm_n,
    input  wire       mtron_n,
    input  wire       hload_n,
    input  wire       wgate_n,
    input  wire       dkchr_n,
    input  wire       sisel_n,
    input  wire       ds_n,
    input  wire       dir_n,
    input  wire       step_n,
    input  wire       inuse_n,
    input  wire       wpsns_n,
    input  wire       tzsns_n,
    input  wire       disns_n,
    input  wire       ixsns,
    output wire       dsout,
    output wire       head0,
    output wire       erase,
    output wire       write,
    output wire       hden,
    output wire       smps,
    output wire       mtren,
    output wire       linuse,
    output wire       phase1,
    output wire       phase2,
    output wire       hlps,
    output wire       swfil,
    output wire       ds_rdy,
    output wire       wp,
    output wire       index,
    output wire       track0,
    output wire       ready
);
    localparam CLK_HZ = ECP5 != 0 ? 100_000_000 : 96_000_000;

    wire clk, rst_n;
    /* verilator lint_off PINCONNECTEMPTY */
    board_clock #(.ECP5(ECP5), .VCO_MHZ(600)) clock (
        .osc(osc), .clk(clk), .rst_n(rst_n), .edge_clk(), .gearbox_reset()
    );
    /* verilator lint_on PINCONNECTEMPTY */

    // `running` is low while the filter is in reset, which is the core's power-on reset.
    wire running, selected, writing, clearing, side, in_use, wp_sensor, at_index;
    fluxbench_input_filter #(.WIDTH(8), .CLK_HZ(CLK_HZ), .SPIKE_NS(100)) filter (
        .clk(clk), .rst_n(rst_n),
        .raw({reset_n, !ds_n, !wgate_n, !dkchr_n, sisel_n, !inuse_n, wpsns_n, ixsns}),
        .filtered({running, selected, writing, clearing, side, in_use, wp_sensor, at_index})
    );

    wire [8:0] gated;
    tc8600f #(.XIN_HZ(CLK_HZ), .WPSNS_PROTECTED_LEVEL(WPSNS_PROTECTED_LEVEL)) chip (
        .xin(clk), .reset_n(running), .fwsel(fwsel), .twostep_artz(twostep_artz),
        .hd_hm_n(hd_hm_n), .mtron_n(mtron_n), .hload_n(hload_n), .wgate_n(!writing),
        .dkchr_n(!clearing), .sisel_n(side), .ds_n(!selected), .dir_n(dir_n), .step_n(step_n),
        .inuse_n(!in_use), .wpsns_n(wp_sensor), .tzsns_n(tzsns_n), .disns_n(disns_n),
        .ixsns(at_index),
        .dsout(gated[8]), .head0(gated[7]), .write(gated[6]), .linuse(gated[5]),
        .ds_rdy(gated[4]), .wp(gated[3]), .index(gated[2]), .track0(gated[1]), .ready(gated[0]),
        .erase(erase), .hden(hden), .smps(smps), .mtren(mtren),
        .phase1(phase1), .phase2(phase2), .hlps(hlps), .swfil(swfil)
    );

    // A gate can glitch when two of its inputs change together. The pins are spared that.
    reg [8:0] clean;
    initial clean = 0;
    always @(posedge clk or negedge rst_n)
        if (!rst_n) clean <= 0;
        else clean <= gated;

    assign {dsout, head0, write, linuse, ds_rdy, wp, index, track0, ready} = clean;
endmodule

`default_nettype wire
`endif
