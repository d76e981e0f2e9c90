// SPDX-License-Identifier: MIT
`default_nettype none

// The AMD Am9582 disk data separator: FM and MFM from 125 kbit/s to 5 Mbit/s, and a PLL for RLL.
//
// `clk` stands in for the analog loop and `pcdly` for the two resistors. The bit rate comes from
// `x1`. `clk` may be unrelated to it, from 16 to 7,000 times the bit rate, and the chip is ready
// 256 bit cells after a reset or a change of rate. docs/am9582.md has the timing of every pin.
module am9582 #(
    parameter WINDOW_BITS = 12,  // `clk` is at most 1.75 * 2**WINDOW_BITS times the bit rate
    parameter BOTH_EDGES  = 1    // 0 samples the flux on the rising edge of `clk` alone
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       x1,
    input  wire       selen_n,
    input  wire       f_h,
    input  wire [1:0] fam,
    input  wire       pcen_sd,
    input  wire [7:0] pcdly,     // in 0.1 % of a bit cell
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
    wire       reset_n;
    wire       read_clock;
    wire       mark_done;
    wire       deleted_or_2f;
    wire [1:0] write_halves;
    wire       write_pulses;

    am9582_core #(.WINDOW_BITS(WINDOW_BITS), .BOTH_EDGES(BOTH_EDGES), .STEP_BITS(1)) core (
        .clk(clk), .rst_n(rst_n), .x1(x1), .selen_n(selen_n), .f_h(f_h), .fam(fam),
        .pcen_sd(pcen_sd), .pcdly(pcdly), .rg(rg), .wg(wg), .amc(amc), .wrclk(wrclk),
        .wrdat(wrdat), .mfm_rddat(mfm_rddat), .rd_ref_clk(read_clock), .rddat(rddat),
        .amf(mark_done), .fddam_2f(deleted_or_2f), .reset_n(reset_n), .write_levels(write_halves)
    );

    am9582_half_clock_output write_driver (
        .clk(clk), .rst_n(reset_n), .halves(write_halves), .pin(write_pulses)
    );

    assign rd_ref_clk = selen_n ? 1'bz : read_clock;
    assign amf        = selen_n ? 1'bz : mark_done;
    assign fddam_2f   = selen_n ? 1'bz : deleted_or_2f;
    assign mfm_wrdat  = selen_n ? 1'bz : write_pulses;
endmodule

`default_nettype wire
