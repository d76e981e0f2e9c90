// SPDX-License-Identifier: MIT
`default_nettype none

// The loop filter: turns each phase error into a step of the phase and a change of the period.
//
// The period changes on pulses alone, so it holds through a dropout. It never leaves nominal
// +-1/8: twice the 6 % that must be captured, and short of the 1/4 that separates MFM's gaps of
// three and four windows.
module dpll_filter #(
    parameter WINDOW_BITS = 12,
    parameter PERIOD_BITS = 10
) (
    input  wire                                      clk,
    input  wire                                      recentre,
    input  wire [WINDOW_BITS+PERIOD_BITS-1:0]        nominal,
    input  wire                                      steer_valid,
    input  wire signed [WINDOW_BITS+PERIOD_BITS:0]   steer_error,
    input  wire                                      realign,  // the whole error, as phase only
    input  wire                                      bounded,  // limit errors to 1/4 window
    input  wire [3:0]                                phase_gain,
    input  wire [4:0]                                frequency_gain,
    output reg  signed [WINDOW_BITS+PERIOD_BITS+1:0] phase_step,  // lasts one clock
    output reg  [WINDOW_BITS+PERIOD_BITS-1:0]        period
);
    localparam WIDTH = WINDOW_BITS + PERIOD_BITS;
    // The bound is checked to 1/16 of a clock, which keeps its comparator short.
    localparam COARSE = PERIOD_BITS - 4;

    function signed [WIDTH+1:0] scaled(input signed [WIDTH+1:0] value, input [4:0] gain);
        scaled = (gain[0] ? value - (value >>> 2) : value) >>> gain[4:1];
    endfunction

    reg signed [WIDTH-3:0] offset;  // of the period from nominal
    reg signed [WIDTH+1:0] proposal;
    reg                    proposed;

    wire signed [WIDTH+1:0] wide_offset = {{4{offset[WIDTH-3]}}, offset};
    wire [WIDTH:COARSE]     distance    =
        proposal[WIDTH:COARSE] ^ {WIDTH+1-COARSE{proposal[WIDTH+1]}};
    wire                    in_bounds   = distance < {4'b0000, nominal[WIDTH-1:COARSE+3]};

    wire signed [WIDTH+1:0] whole_error = {steer_error[WIDTH], steer_error};
    wire signed [WIDTH+1:0] limit       = {4'b0000, nominal[WIDTH-1:2]};
    wire signed [WIDTH+1:0] used_error  = !bounded || realign  ? whole_error
                                        : whole_error > limit  ? limit
                                        : whole_error < -limit ? -limit : whole_error;

    always @(posedge clk) begin
        phase_step <= 0;
        proposed   <= steer_valid && !realign;
        if (steer_valid) begin
            phase_step <= scaled(used_error, realign ? 5'd0 : {1'b0, phase_gain});
            proposal   <= wide_offset + scaled(used_error, frequency_gain);
        end
        if (recentre) offset <= 0;
        else if (proposed && in_bounds) offset <= proposal[WIDTH-3:0];
        period <= nominal + wide_offset[WIDTH-1:0];
    end

`ifdef FLUXBENCH_CHECKERS
    // `period` is a clock behind `nominal`, and the bound lapses if that changes between restarts.
    reg [WIDTH:0] was_nominal;
    reg           recentred = 0;
    reg           bound_applies = 0;
    wire          applies = recentred || (bound_applies && {1'b0, nominal} == was_nominal);
    always @(posedge clk)
        {was_nominal, recentred, bound_applies} <= {1'b0, nominal, recentre, applies};

    fluxbench_assert period_in_bounds (
        .holds(!bound_applies || ({1'b0, period} >= was_nominal - was_nominal / 8
                               && {1'b0, period} <= was_nominal + was_nominal / 8))
    );
`endif
endmodule

`default_nettype wire
