// SPDX-License-Identifier: MIT
`default_nettype none

// am9582_reader as both harnesses see it: one word of controls in, one word a bit out.
//
// separator.py packs the first and unpacks the second. Every input is registered,
// which leaves Verilator nothing to compute as the clock falls.
module decode_reader (
    input  wire        clk,
    input  wire        run,             // low for five clocks: reset, and take `controls`
    input  wire [55:0] controls,
    input  wire        pulse,
    input  wire [5:0]  pulse_fraction,
    output wire        delivered,
    output wire [15:0] bit_record       // latest phase error in 1/256 clock, deleted, two windows
);
    // So many that rounding does not drag the period, even at the least frequency gain.
    localparam PERIOD_BITS = 23;

    reg        running;
    reg        arrived;
    reg [5:0]  fraction;
    reg [3:0]  window_clocks;
    reg [15:0] mark;
    reg        triple, or_deleted, dump, free_run, bounded;
    reg [8:0]  acquire, settle, track;
    reg [1:0]  short_gap, min_gap;
    reg [12:0] last_error;

    wire        bit_valid, delivering, deleted, error_valid;
    wire [1:0]  cells;
    wire [12:0] error;

    always @(posedge clk) begin
        {running, arrived, fraction} <= {run, pulse, pulse_fraction};
        if (error_valid) last_error <= error;
        if (!run) begin
            {window_clocks, mark, triple, or_deleted, dump, free_run, bounded,
             acquire, settle, track, short_gap, min_gap} <= controls;
            last_error <= 0;
        end
    end

    am9582_reader #(
        .WINDOW_BITS(4), .FRACTION_BITS(6), .ERROR_BITS(8), .PERIOD_BITS(PERIOD_BITS)
    ) reader (
        .clk(clk), .run(running), .gate(1'b1), .pulse(arrived), .pulse_fraction(fraction),
        .nominal({window_clocks, {PERIOD_BITS{1'b0}}}),
        .armed(1'b1), .mark(mark), .triple(triple), .or_deleted(or_deleted),
        .dump(dump), .free_run(free_run), .bounded(bounded),
        .acquire(acquire), .settle(settle), .track(track),
        .short_gap(short_gap), .min_gap(min_gap),
        .synced(), .deleted(deleted), .bit_clock(), .bit_valid(bit_valid), .cells(cells),
        .delivering(delivering), .error_valid(error_valid), .error(error),
        .period(), .clocks_left()
    );

    assign delivered  = bit_valid && delivering;
    assign bit_record = {last_error, deleted && or_deleted, cells};
endmodule

`default_nettype wire
