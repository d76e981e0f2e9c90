// SPDX-License-Identifier: MIT
`default_nettype none

// Shapes one write pulse for each `fire`, as a level for each half of a clock.
//
// An early pulse rises at once, a nominal one after `shift` and a late one after twice that. All
// fall together, `width_clocks` after a late one rises.
module am9582_pulse_former #(
    parameter WIDTH = 13
) (
    input  wire             clk,
    input  wire             enable,
    input  wire             fire,
    input  wire             early,
    input  wire             late,
    input  wire [1:0]       lag,           // in half clocks, 2 at most
    input  wire [WIDTH-1:0] shift,         // in half clocks
    input  wire [WIDTH-3:0] width_clocks,
    output reg  [1:0]       halves         // the first half on the left
);
    localparam [1:0] IDLE = 0, LEADING = 1, BODY = 2;

    reg [1:0]       state;
    reg [WIDTH-1:0] elapsed;
    reg [3:0]       shape;   // of the last two clocks

    wire lead_done = elapsed >= shift;
    wire body_done = elapsed[WIDTH-3:0] >= width_clocks;
    wire halfway   = elapsed == shift >> 1;

    always @(posedge clk)
        if (!enable) begin
            {state, shape, halves} <= 0;
        end else if (fire) begin
            state   <= LEADING;
            elapsed <= 0;
        end else if (state != IDLE || shape != 0 || halves != 0) begin
            elapsed    <= elapsed + 1;
            shape[3:2] <= shape[1:0];
            halves     <= shape[lag +: 2];
            if (state == LEADING) begin
                if (early || lead_done || shape[0]) shape[1:0] <= 2'b11;
                else if (!late && halfway) shape[1:0] <= {!shift[0], 1'b1};
                if (lead_done) begin
                    state   <= BODY;
                    elapsed <= 1;
                end
            end else if (body_done) begin
                state      <= IDLE;
                shape[1:0] <= 2'b00;
            end
        end
endmodule

`default_nettype wire
