// SPDX-License-Identifier: MIT
`default_nettype none

// From WRCLK and WRDAT to pre-compensated pulses, a little over one bit cell later.
//
// Bits are encoded on WRCLK, which the 10 ns set-up and hold times ask for, and timed on `clk`.
module am9582_write_section #(
    parameter WINDOW_BITS = 12,
    parameter STEP_BITS   = 1
) (
    input  wire                    clk,
    input  wire                    rst_n,
    input  wire                    rate_known,
    input  wire [WINDOW_BITS+1:0]  cell_halves,    // a bit cell in half clocks
    input  wire                    wrclk,
    input  wire                    wg,
    input  wire                    wrdat,
    input  wire                    amc,
    input  wire                    fm,
    input  wire [15:0]             mark,
    input  wire                    triple,
    input  wire                    precompensate,  // already on `clk`
    input  wire [7:0]              pcdly,
    output wire                    amf,
    output wire [2**STEP_BITS-1:0] levels          // one a step, the first on the left
);
    localparam WIDTH       = WINDOW_BITS + 1;
    localparam SHIFT_WIDTH = WINDOW_BITS + STEP_BITS;

    wire [5:0]             cells;
    wire                   bit_starts;
    wire                   start_fraction;
    wire                   fire;
    wire                   early;
    wire                   late;
    wire [1:0]             lag;
    wire [SHIFT_WIDTH-1:0] setting;
    reg  [SHIFT_WIDTH-1:0] shift;
    reg  [WIDTH-1:0]       cell_clocks;

    wire [WIDTH-1:0]       rounded       = cell_halves[WIDTH:1] + {{WIDTH-1{1'b0}}, cell_halves[0]};
    wire [SHIFT_WIDTH-1:0] enabled_shift = precompensate ? setting : 0;

    // These registers only shorten the paths into the pulse former.
    always @(posedge clk) {cell_clocks, shift} <= {rounded, enabled_shift};

    am9582_encoder encoder (
        .wrclk(wrclk), .rst_n(rst_n), .wg(wg), .wrdat(wrdat), .amc(amc),
        .fm(fm), .mark(mark), .triple(triple), .cells(cells), .amf(amf)
    );

    dpll_sampler bit_timer (
        .clk(clk), .rst_n(rst_n), .line(wrclk), .pulse(bit_starts), .pulse_fraction(start_fraction)
    );

    am9582_precomp_scaler #(.WIDTH(SHIFT_WIDTH)) scaler (
        .clk(clk), .enable(rate_known), .half_cell({cell_clocks, {STEP_BITS-1{1'b0}}}),
        .pcdly(pcdly), .shift(setting)
    );

    am9582_precomp #(.WIDTH(WIDTH)) precomp (
        .clk(clk), .enable(rate_known), .bit_starts(bit_starts), .start_fraction(start_fraction),
        .cell_clocks(cell_clocks), .cells(cells), .fire(fire), .early(early), .late(late), .lag(lag)
    );

    // A quarter of a bit cell is 50 ns at 5 Mbit/s: 40 ns high and 100 ns low are the limits.
    am9582_pulse_former #(.WIDTH(WIDTH), .STEP_BITS(STEP_BITS)) former (
        .clk(clk), .enable(rate_known), .fire(fire), .early(early), .late(late), .lag(lag),
        .shift(shift), .width_clocks(cell_clocks[WIDTH-1:2]), .levels(levels)
    );
endmodule

`default_nettype wire
