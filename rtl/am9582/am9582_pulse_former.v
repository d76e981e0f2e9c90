// SPDX-License-Identifier: MIT
`default_nettype none

// Shapes one write pulse for each `fire`, as a level for each of the 2**STEP_BITS steps of a clock.
//
// An early pulse rises at once, a nominal one after `shift` and a late one after twice that. All
// fall together, `width_clocks` after the clock in which a late one rises.
module am9582_pulse_former #(
    parameter WIDTH     = 13,
    parameter STEP_BITS = 1
) (
    input  wire                       clk,
    input  wire                       enable,
    input  wire                       fire,
    input  wire                       early,
    input  wire                       late,
    input  wire [1:0]                 lag,           // in half clocks, 2 at most
    input  wire [WIDTH+STEP_BITS-2:0] shift,         // in steps
    input  wire [WIDTH-3:0]           width_clocks,
    output reg  [2**STEP_BITS-1:0]    levels         // the first step on the left
);
    localparam STEPS = 2 ** STEP_BITS;
    localparam [STEPS-1:0] HIGH = {STEPS{1'b1}};
    localparam [1:0] IDLE = 0, LEADING = 1, BODY = 2;

    reg [1:0]       state;
    reg [WIDTH-1:0] elapsed;
    reg [STEPS-1:0] shape;
    reg [STEPS-1:0] last_shape;

    wire [WIDTH+STEP_BITS-1:0] nominal_rise = {1'b0, shift};
    wire [WIDTH+STEP_BITS-1:0] late_rise    = {shift, 1'b0};
    wire [2*STEPS-1:0]         two_clocks   = {last_shape, shape};

    wire halfway   = elapsed == nominal_rise[STEP_BITS +: WIDTH];
    wire lead_done = elapsed >= late_rise[STEP_BITS +: WIDTH];
    wire body_done = elapsed[WIDTH-3:0] >= width_clocks;

    always @(posedge clk)
        if (!enable) begin
            {state, shape, last_shape, levels} <= 0;
        end else if (fire) begin
            state   <= LEADING;
            elapsed <= 0;
        end else if (state != IDLE || two_clocks != 0 || levels != 0) begin
            elapsed    <= elapsed + 1;
            last_shape <= shape;
            levels     <= two_clocks[lag * (STEPS / 2) +: STEPS];
            if (state == LEADING) begin
                if (early || shape[0]) shape <= HIGH;
                else if (!late && halfway) shape <= HIGH >> nominal_rise[STEP_BITS-1:0];
                else if (lead_done) shape <= HIGH >> late_rise[STEP_BITS-1:0];
                if (lead_done) begin
                    state   <= BODY;
                    elapsed <= 1;
                end
            end else if (state == BODY && !body_done) begin
                shape <= HIGH;
            end else begin
                state <= IDLE;
                shape <= 0;
            end
        end
endmodule

`default_nettype wire
