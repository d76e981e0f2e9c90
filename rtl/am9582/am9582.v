// SPDX-License-Identifier: MIT
`default_nettype none

// The AMD Am9582 disk data separator: FM and MFM from 125 kbit/s to 5 Mbit/s, and a PLL for RLL.
//
// `clk` stands in for the analog loop and `pcdly` for the two resistors. The bit rate comes from
// `x1`. `clk` may be unrelated to it, from 64 to 7,000 times the bit rate, and the chip is ready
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
    wire                   reset_n;
    wire                   fm;
    wire [15:0]            mark;
    wire                   triple;
    wire                   or_deleted;
    wire                   dump;
    wire                   dump_clock;
    wire                   rll_latched;
    wire                   rll_at_pins;
    wire                   gate;
    wire                   armed;
    wire                   precompensate;
    wire [1:0]             rll_choices;
    wire                   ref_clk;
    wire [WINDOW_BITS+5:0] measured;
    wire                   rate_known;
    wire                   read_clock;
    wire                   read_amf;
    wire                   write_amf;
    wire                   deleted_or_2f;
    wire                   write_pulses;

    fluxbench_synchronizer reset_release (.clk(clk), .rst_n(rst_n), .raw(1'b1), .synced(reset_n));

    am9582_mode mode (
        .selen_n(selen_n), .pcen_sd(pcen_sd), .f_h(f_h), .amc(amc), .fam(fam),
        .fm(fm), .mark(mark), .triple(triple), .or_deleted(or_deleted),
        .dump(dump), .dump_clock(dump_clock), .rll_latched(rll_latched), .rll_at_pins(rll_at_pins)
    );

    fluxbench_synchronizer #(.WIDTH(5)) controls (
        .clk(clk), .rst_n(reset_n),
        .raw({rg, amc, pcen_sd && !fm, rll_latched, rll_at_pins}),
        .synced({gate, armed, precompensate, rll_choices})
    );

    am9582_reference reference (.x1(x1), .rst_n(reset_n), .floppy(f_h), .fm(fm), .ref_clk(ref_clk));

    am9582_rate_meter #(.WIDTH(WINDOW_BITS + 6)) rate_meter (
        .clk(clk), .rst_n(reset_n), .ref_clk(ref_clk), .clocks(measured), .valid(rate_known)
    );

    am9582_read_section #(.WINDOW_BITS(WINDOW_BITS), .BOTH_EDGES(BOTH_EDGES)) read_section (
        .clk(clk), .rst_n(reset_n), .ref_clk(ref_clk), .rate_known(rate_known), .measured(measured),
        .flux(mfm_rddat), .amc(amc), .gate(gate), .armed(armed), .rll_selected(rll_choices[armed]),
        .fm(fm), .mark(mark), .triple(triple), .or_deleted(or_deleted),
        .dump(dump), .dump_clock(dump_clock),
        .rd_ref_clk(read_clock), .rddat(rddat), .amf(read_amf), .fddam_2f(deleted_or_2f)
    );

    wire [WINDOW_BITS:0] cell_clocks =
        measured[WINDOW_BITS+5:5] + {{WINDOW_BITS{1'b0}}, measured[4]};

    am9582_write_section #(.WINDOW_BITS(WINDOW_BITS)) write_section (
        .clk(clk), .rst_n(reset_n), .rate_known(rate_known), .cell_clocks(cell_clocks),
        .wrclk(wrclk), .wg(wg), .wrdat(wrdat), .amc(amc && !rll_latched),
        .fm(fm), .mark(mark), .triple(triple), .precompensate(precompensate), .pcdly(pcdly),
        .amf(write_amf), .pulses(write_pulses)
    );

    assign rd_ref_clk = selen_n ? 1'bz : read_clock;
    assign amf        = selen_n ? 1'bz : read_amf || write_amf;
    assign fddam_2f   = selen_n ? 1'bz : deleted_or_2f;
    assign mfm_wrdat  = selen_n ? 1'bz : write_pulses;
endmodule

`default_nettype wire
