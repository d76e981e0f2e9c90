// SPDX-License-Identifier: MIT
`default_nettype none

// All of `am9582` but its output pins: nothing floats, and the write pulses come as a level for
// each step of a clock. A board with an output serializer can so pre-compensate in finer steps.
module am9582_core #(
    parameter WINDOW_BITS = 12,  // `clk` is at most 1.75 * 2**WINDOW_BITS times the bit rate
    parameter BOTH_EDGES  = 1,   // 0 samples the flux on the rising edge of `clk` alone
    parameter STEP_BITS   = 1    // a clock has 2**STEP_BITS steps; 1 or more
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
    output wire       reset_n,   // `rst_n`, released on `clk`
    output wire [2**STEP_BITS-1:0] write_levels  // the first step on the left
);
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
    wire                   fm_floppy;
    wire                   mfm_floppy;
    wire [1:0]             rll_choices;
    wire                   ref_clk;
    wire [WINDOW_BITS+5:0] measured;
    wire                   rate_known;
    wire                   read_amf;
    wire                   write_amf;

    fluxbench_synchronizer reset_release (.clk(clk), .rst_n(rst_n), .raw(1'b1), .synced(reset_n));

    am9582_mode mode (
        .selen_n(selen_n), .pcen_sd(pcen_sd), .f_h(f_h), .amc(amc), .fam(fam),
        .fm(fm), .mark(mark), .triple(triple), .or_deleted(or_deleted),
        .dump(dump), .dump_clock(dump_clock), .rll_latched(rll_latched), .rll_at_pins(rll_at_pins)
    );

    fluxbench_synchronizer #(.WIDTH(7)) controls (
        .clk(clk), .rst_n(reset_n),
        .raw({rg, amc, pcen_sd, rll_latched, rll_at_pins, fm, triple}),
        .synced({gate, armed, precompensate, rll_choices, fm_floppy, mfm_floppy})
    );

    am9582_reference reference (.x1(x1), .rst_n(reset_n), .floppy(f_h), .fm(fm), .ref_clk(ref_clk));

    am9582_rate_meter #(.WIDTH(WINDOW_BITS + 6)) rate_meter (
        .clk(clk), .rst_n(reset_n), .ref_clk(ref_clk), .reading(gate),
        .clocks(measured), .valid(rate_known)
    );

    am9582_read_section #(.WINDOW_BITS(WINDOW_BITS), .BOTH_EDGES(BOTH_EDGES)) read_section (
        .clk(clk), .rst_n(reset_n), .ref_clk(ref_clk), .rate_known(rate_known), .measured(measured),
        .flux(mfm_rddat), .amc(amc), .gate(gate), .armed(armed), .rll_selected(rll_choices[armed]),
        .fm(fm_floppy), .mark(mark), .triple(mfm_floppy), .or_deleted(or_deleted),
        .dump(dump), .dump_clock(dump_clock),
        .rd_ref_clk(rd_ref_clk), .rddat(rddat), .amf(read_amf), .fddam_2f(fddam_2f)
    );

    am9582_write_section #(.WINDOW_BITS(WINDOW_BITS), .STEP_BITS(STEP_BITS)) write_section (
        .clk(clk), .rst_n(reset_n), .rate_known(rate_known),
        .cell_halves(measured[WINDOW_BITS+5:4]),
        .wrclk(wrclk), .wg(wg), .wrdat(wrdat), .amc(amc && !rll_latched),
        .fm(fm), .mark(mark), .triple(triple), .precompensate(precompensate && !fm_floppy),
        .pcdly(pcdly), .amf(write_amf), .levels(write_levels)
    );

    assign amf = read_amf || write_amf;
endmodule

`default_nettype wire
