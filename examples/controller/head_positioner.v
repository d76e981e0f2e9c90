// SPDX-License-Identifier: MIT
// Steps the head to `target` and lets it settle. The first seek after a reset finds track 0 first.
`default_nettype none

module head_positioner #(
    parameter CLOCK_KHZ = 4000,
    parameter STEP_US   = 3000,
    parameter SETTLE_US = 15000
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       start,
    input  wire [6:0] target,
    input  wire       track0,
    output reg        busy,
    output reg        inward,
    output reg        step
);
    localparam US_CLOCKS = CLOCK_KHZ / 1000;
    localparam [2:0] DECIDE = 0, RAISE = 1, LOWER = 2, DONE = 3;

    reg [31:0] delay;
    reg [ 6:0] position;
    reg [ 2:0] phase;
    reg calibrated, moved;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {busy, inward, step, delay, position, phase, calibrated, moved} <= 0;
        // The drive shows TRACK0 only once it is selected.
        else if (start) {busy, moved, phase, delay} <= {2'b10, DECIDE, 32'd2 * US_CLOCKS};
        else if (delay != 0) delay <= delay - 1;
        else if (busy)
            case (phase)
                DECIDE:
                if (!calibrated && track0) calibrated <= 1;
                else if (calibrated && position == target) begin
                    phase <= DONE;
                    delay <= moved && SETTLE_US > STEP_US ? (SETTLE_US - STEP_US) * US_CLOCKS : 0;
                end else begin
                    inward <= calibrated && target > position;
                    phase  <= RAISE;
                    delay  <= US_CLOCKS;
                end
                RAISE: begin
                    {step, moved, phase} <= {2'b11, LOWER};
                    delay <= US_CLOCKS;
                end
                LOWER: begin
                    {step, phase} <= {1'b0, DECIDE};
                    delay <= STEP_US * US_CLOCKS;
                    if (calibrated) position <= inward ? position + 1 : position - 1;
                end
                default: busy <= 0;
            endcase
endmodule

`default_nettype wire
