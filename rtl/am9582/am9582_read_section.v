// SPDX-License-Identifier: MIT
`default_nettype none

// From flux pulses to RDDAT, AMF, FDDAM and the two clocks that can follow the disk.
//
// RDDAT, AMF and FDDAM are launched by RD/REF CLK itself, from values that changed half a cell
// earlier, so a controller on that clock has no race with them.
module am9582_read_section #(
    parameter WINDOW_BITS = 12,
    parameter BOTH_EDGES  = 1
) (
    input  wire                   clk,
    input  wire                   rst_n,
    input  wire                   ref_clk,
    input  wire                   rate_known,
    input  wire [WINDOW_BITS+5:0] measured,     // clocks in 32 cycles of REF CLK
    input  wire                   flux,
    input  wire                   amc,
    input  wire                   gate,         // these five are already on `clk`
    input  wire                   armed,
    input  wire                   rll_selected,
    input  wire                   fm,
    input  wire                   triple,
    input  wire [15:0]            mark,
    input  wire                   or_deleted,
    input  wire                   dump,
    input  wire                   dump_clock,
    output wire                   rd_ref_clk,
    output wire                   rddat,
    output reg                    amf,
    output wire                   fddam_2f
);
    localparam ERROR_BITS  = 3;
    localparam PERIOD_BITS = 10;

    // {phase, frequency} as gain codes of the loop; docs/loop.md derives them.
    localparam [8:0] ACQUIRE   = {4'd2, 5'd6};   // 1/2, 1/8
    localparam [8:0] SETTLE    = {4'd4, 5'd10};  // 1/4, 1/32
    localparam [8:0] TRACK     = {4'd4, 5'd14};  // 1/4, 1/128
    localparam [8:0] TRACK_RLL = {4'd2, 5'd14};  // 1/2, 1/128

    wire                               flux_rose;
    wire                               pulse;
    wire                               pulse_fraction;
    wire                               synced;
    wire                               deleted;
    wire                               bit_clock;
    wire [1:0]                         cells;
    wire                               delivering;
    /* verilator lint_off UNUSEDSIGNAL */
    wire [WINDOW_BITS+PERIOD_BITS-1:0] period;  // 2f needs only three fraction bits
    /* verilator lint_on UNUSEDSIGNAL */
    wire signed [WINDOW_BITS+3:0]      time_left;
    wire [1:0]                         window_halves;
    wire                               two_f;
    wire                               read_clock_busy;
    wire                               two_f_busy;
    reg  [WINDOW_BITS+5:0]             nominal;
    reg                                rll_was_selected;
    reg                                rll;
    reg                                reading;
    reg                                running;
    reg                                acknowledged;
    reg                                nrz;
    reg                                fddam;

    // FAM is free to change once AMC has taken it, so a field keeps the mode that it began in.
    // Its two bits may also pass through RLL as they change, so one sample does not count.
    wire keeping  = (delivering && !rll) || rll_selected != rll_was_selected;
    wire next_rll = keeping ? rll : rll_selected;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {rll_was_selected, rll, reading, running, acknowledged} <= 0;
        end else begin
            {rll_was_selected, rll} <= {rll_selected, next_rll};
            reading      <= gate && rate_known && rll == next_rll;
            running      <= reading || read_clock_busy || two_f_busy;
            acknowledged <= delivering && (acknowledged || !armed);
        end

    // In RLL mode REF CLK has a cycle for each window, and otherwise one for two.
    always @(posedge clk) nominal <= rll ? measured << 1 : measured;

    dpll_sampler #(.BOTH_EDGES(BOTH_EDGES)) sampler (
        .clk(clk), .rst_n(rst_n), .line(flux), .pulse(flux_rose), .pulse_fraction(pulse_fraction)
    );

    am9582_debouncer #(.WINDOW_BITS(WINDOW_BITS)) debouncer (
        .clk(clk), .rst_n(rst_n), .enable(reading), .line(flux), .rose(flux_rose),
        .window(nominal[WINDOW_BITS+5:4]), .fm(fm), .mfm_floppy(triple), .rll(rll), .pulse(pulse)
    );

    /* verilator lint_off PINCONNECTEMPTY */
    am9582_reader #(
        .WINDOW_BITS(WINDOW_BITS), .FRACTION_BITS(1),
        .ERROR_BITS(ERROR_BITS), .PERIOD_BITS(PERIOD_BITS), .LEFT_BITS(2)
    ) reader (
        .clk(clk), .run(running), .gate(reading), .pulse(pulse), .pulse_fraction(pulse_fraction),
        .nominal({nominal, {PERIOD_BITS-6{1'b0}}}),
        .armed(armed), .mark(mark), .triple(triple), .or_deleted(or_deleted), .dump(dump),
        .free_run(rll), .acquire(ACQUIRE), .settle(SETTLE), .track(rll ? TRACK_RLL : TRACK),
        .bounded(1'b0), .short_gap(rll ? 2'd3 : fm ? 2'd1 : 2'd2), .min_gap(2'd1),
        .synced(synced), .deleted(deleted), .bit_clock(bit_clock), .bit_valid(), .cells(cells),
        .delivering(delivering), .error_valid(), .error(), .period(period),
        .clocks_left(time_left)
    );
    /* verilator lint_on PINCONNECTEMPTY */

    am9582_clock_switch read_clock_switch (
        .clk(clk), .rst_n(rst_n), .ref_clk(ref_clk), .made_halves({2{bit_clock}}),
        .want_made(synced && reading && !rll), .busy(read_clock_busy), .out(rd_ref_clk)
    );

    am9582_window_clock #(.WINDOW_BITS(WINDOW_BITS)) window_clock_former (
        .clk(clk), .enable(running && (rll || two_f_busy)), .time_left(time_left),
        .period(period[PERIOD_BITS-3 +: WINDOW_BITS+3]), .halves(window_halves)
    );

    am9582_clock_switch two_f_switch (
        .clk(clk), .rst_n(rst_n), .ref_clk(ref_clk), .made_halves(window_halves),
        .want_made(reading && rll), .busy(two_f_busy), .out(two_f)
    );

    wire asked     = amc && rst_n;
    wire reporting = delivering && !acknowledged && !rll;

    always @(posedge rd_ref_clk or negedge asked)
        if (!asked) {amf, fddam} <= 0;
        else {amf, fddam} <= {reporting, reporting && deleted && fm};

    always @(posedge rd_ref_clk or negedge rst_n)
        if (!rst_n) nrz <= 0;
        else nrz <= dump_clock ? cells[1] : cells[0];

    assign rddat    = rll ? flux : nrz;
    assign fddam_2f = rll ? two_f : fddam;
endmodule

`default_nettype wire
