// SPDX-License-Identifier: MIT
`default_nettype none

// A second-order digital PLL that cuts time into windows and says which of them held a pulse.
//
// It works on the time of a pulse, a clock tick plus a fraction, so the front end alone sets its
// resolution and four clocks a window are enough. Every time is a count of clocks in fixed point,
// which makes the loop behave alike at every ratio of clock to data rate.
//
// A gain code n stands for 1, 3/4, 1/2, 3/8, 1/4 ... at n = 0, 1, 2, 3, 4 ...
module dpll #(
    parameter WINDOW_BITS   = 12,                // `nominal` stays under 7/8 of 2**WINDOW_BITS
    parameter FRACTION_BITS = 1,                 // of a pulse's time
    parameter ERROR_BITS    = FRACTION_BITS + 2, // fraction bits of `error`
    parameter PERIOD_BITS   = ERROR_BITS + 7,    // fraction bits of `nominal` and `period`
    parameter LEFT_BITS     = 0                  // fraction bits of `clocks_left`
) (
    input  wire                                   clk,
    input  wire                                   run,            // low: reset and idle
    input  wire                                   pulse,
    input  wire [FRACTION_BITS-1:0]               pulse_fraction, // of this clock, before it came
    input  wire [WINDOW_BITS+PERIOD_BITS-1:0]     nominal,        // length of a window
    // While high, the period is nominal and each pulse centres the window on itself.
    input  wire                                   restart,
    input  wire [3:0]                             phase_gain,
    input  wire [4:0]                             frequency_gain,
    input  wire                                   bounded,        // limit errors to 1/4 window
    input  wire [1:0]                             short_gap,      // see dpll_shift_canceller
    input  wire [1:0]                             min_gap,        // closer pulses are dropped
    output wire                                   cell_valid,     // a window has ended
    output wire                                   cell_bit,
    output wire                                   error_valid,
    output wire signed [WINDOW_BITS+ERROR_BITS:0] error,          // late is positive
    output wire [WINDOW_BITS+PERIOD_BITS-1:0]     period,
    output wire signed [WINDOW_BITS+LEFT_BITS+1:0] clocks_left    // negative as a window ends
);
    localparam ERROR_WIDTH = WINDOW_BITS + ERROR_BITS + 1;
    localparam TIME_WIDTH  = WINDOW_BITS + PERIOD_BITS + 2;
    localparam FINE_BITS   = PERIOD_BITS - ERROR_BITS;
    localparam signed [TIME_WIDTH-1:0] ONE_CLOCK = 1 << PERIOD_BITS;

    wire                          taken;
    wire [2:0]                    gap;
    wire                          steer_valid;
    wire                          realign;
    wire signed [ERROR_WIDTH-1:0] steer_error;
    wire signed [TIME_WIDTH-1:0]  phase_step;

    // From the end of this clock to the end of the window.
    reg signed [TIME_WIDTH-1:0] time_left;
    wire ending = time_left[TIME_WIDTH-1];
    assign clocks_left = time_left[TIME_WIDTH-1:PERIOD_BITS-LEFT_BITS];

    always @(posedge clk)
        if (!run) time_left <= 0;
        else time_left <= time_left + phase_step + ((ending ? {2'b00, period} : 0) - ONE_CLOCK);

    dpll_phase_detector #(
        .WINDOW_BITS(WINDOW_BITS), .FRACTION_BITS(FRACTION_BITS), .ERROR_BITS(ERROR_BITS)
    ) detector (
        .clk(clk), .run(run), .pulse(pulse), .pulse_fraction(pulse_fraction),
        .ending(ending), .time_left(time_left[FINE_BITS +: ERROR_WIDTH]),
        .half_period(period[WINDOW_BITS+PERIOD_BITS-1:FINE_BITS+1]), .min_gap(min_gap),
        .taken(taken), .gap(gap),
        .cell_valid(cell_valid), .cell_bit(cell_bit), .error_valid(error_valid), .error(error)
    );

    dpll_shift_canceller #(.WIDTH(ERROR_WIDTH)) canceller (
        .clk(clk), .run(run), .restart(restart), .short_gap(short_gap),
        .taken(taken), .gap(gap), .error(error),
        .steer_valid(steer_valid), .steer_error(steer_error), .realign(realign)
    );

    dpll_filter #(.WINDOW_BITS(WINDOW_BITS), .PERIOD_BITS(PERIOD_BITS)) filter (
        .clk(clk), .recentre(restart || !run), .nominal(nominal),
        .steer_valid(steer_valid), .steer_error({steer_error, {FINE_BITS{1'b0}}}),
        .realign(realign), .bounded(bounded), .phase_gain(phase_gain),
        .frequency_gain(frequency_gain), .phase_step(phase_step), .period(period)
    );
endmodule

`default_nettype wire
