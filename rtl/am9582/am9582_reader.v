// SPDX-License-Identifier: MIT
`default_nettype none

// The read section without its pins: loop, sync detector and mark detector, all on `clk`.
//
// The loop bandwidth narrows as a field goes by: `acquire` while it looks for a sync field,
// `settle` for the rest of it, `track` from the mark on. `fluxbench decode` runs this module by
// itself, at a few clocks a window and with other gains.
module am9582_reader #(
    parameter WINDOW_BITS   = 12,
    parameter FRACTION_BITS = 1,
    parameter ERROR_BITS    = FRACTION_BITS + 2,
    parameter PERIOD_BITS   = ERROR_BITS + 7,
    parameter LEFT_BITS     = 0
) (
    input  wire                                   clk,
    input  wire                                   run,        // low for three clocks: reset
    input  wire                                   gate,       // low: forget the field, keep ticking
    input  wire                                   pulse,
    input  wire [FRACTION_BITS-1:0]               pulse_fraction,
    input  wire [WINDOW_BITS+PERIOD_BITS-1:0]     nominal,
    input  wire                                   armed,
    input  wire [15:0]                            mark,
    input  wire                                   triple,
    input  wire                                   or_deleted,
    input  wire                                   dump,
    input  wire                                   free_run,   // deliver after any eight pulses
    input  wire [8:0]                             acquire,    // {phase gain, frequency gain}
    input  wire [8:0]                             settle,
    input  wire [8:0]                             track,
    input  wire                                   bounded,    // these three as in dpll
    input  wire [1:0]                             short_gap,
    input  wire [1:0]                             min_gap,
    output wire                                   synced,
    output wire                                   deleted,    // valid while `delivering`
    output reg                                    bit_clock,  // falls as a data window ends
    output reg                                    bit_valid,
    output reg  [1:0]                             cells,      // clock, data; held until the next
    output reg                                    delivering, // the mark is behind, or is dumped
    output wire                                   error_valid,
    output wire signed [WINDOW_BITS+ERROR_BITS:0] error,
    output wire [WINDOW_BITS+PERIOD_BITS-1:0]     period,
    output wire signed [WINDOW_BITS+LEFT_BITS+1:0] clocks_left
);
    wire cell_valid;
    wire cell_bit;
    wire in_data_window;
    wire broken;
    wire sync_ended;
    wire past_mark;
    wire timed_out;
    reg  clock_cell;
    reg  [8:0] gains;

    wire bit_ends = cell_valid && in_data_window;
    wire reading  = run && gate;

    dpll #(
        .WINDOW_BITS(WINDOW_BITS), .FRACTION_BITS(FRACTION_BITS),
        .ERROR_BITS(ERROR_BITS), .PERIOD_BITS(PERIOD_BITS), .LEFT_BITS(LEFT_BITS)
    ) loop (
        .clk(clk), .run(run), .pulse(pulse && gate), .pulse_fraction(pulse_fraction),
        .nominal(nominal), .restart(broken),
        .phase_gain(gains[8:5]), .frequency_gain(gains[4:0]), .bounded(bounded && synced),
        .short_gap(synced ? short_gap : 2'd0), .min_gap(min_gap),
        .cell_valid(cell_valid), .cell_bit(cell_bit), .error_valid(error_valid), .error(error),
        .period(period), .clocks_left(clocks_left)
    );

    am9582_sync_detector sync_detector (
        .clk(clk), .enable(reading && !timed_out), .any_pattern(free_run),
        .cell_valid(cell_valid), .cell_bit(cell_bit),
        .in_data_window(in_data_window), .broken(broken), .synced(synced)
    );

    am9582_mark_detector mark_detector (
        .clk(clk), .enable(synced && !free_run), .armed(armed),
        .mark(mark), .triple(triple), .or_deleted(or_deleted), .dump(dump),
        .bit_valid(bit_ends), .cells({clock_cell, cell_bit}),
        .sync_ended(sync_ended), .delivering(past_mark), .timed_out(timed_out), .deleted(deleted)
    );

    always @(posedge clk) begin
        gains     <= !synced ? acquire : sync_ended || free_run ? track : settle;
        bit_valid <= bit_ends;
        if (cell_valid) begin
            clock_cell <= cell_bit;
            bit_clock  <= synced && !in_data_window;
        end
        if (bit_ends) begin
            cells      <= {clock_cell, cell_bit};
            delivering <= past_mark || free_run;
        end
        if (!synced) {cells, delivering} <= 0;
        if (!run) bit_clock <= 0;
    end
endmodule

`default_nettype wire
