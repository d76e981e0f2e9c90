// SPDX-License-Identifier: MIT
`default_nettype none

// The moves after reset: step in until the track-0 sensor clears, settle, and return to zero.
//
// Coming at track 0 from inside is what finds it even if the head was left beyond it. A drive that
// has neither move to make is free for the host as soon as it is configured.
module tc8600f_power_on #(
    parameter TICK_US    = 200,
    parameter QUIET_BITS = 9
) (
    input  wire                  clk,
    input  wire                  rst_n,
    input  wire                  configured,
    input  wire                  step_in,
    input  wire                  return_to_zero,
    input  wire                  on_sensor,
    input  wire                  at_track_zero,
    input  wire [QUIET_BITS-1:0] quiet_ticks,     // since reset or the last shift
    output wire                  busy,
    output wire                  shift,
    output wire                  inward
);
    localparam STEP_TICKS = 3_000 / TICK_US;
    localparam SETTLED_TICKS = STEP_TICKS + 15_000 / TICK_US;
    localparam [7:0] MOST_INWARD = 15, MOST_OUTWARD = 200;
    localparam [1:0] STEP_IN = 0, SETTLE = 1, RETURN = 2, DONE = 3;

    reg [1:0] state;
    reg [7:0] shifts;

    wire step_due = quiet_ticks == STEP_TICKS[QUIET_BITS-1:0];
    wire settled = quiet_ticks == SETTLED_TICKS[QUIET_BITS-1:0];
    wire nothing_to_do = !step_in || !return_to_zero && !on_sensor && shifts == 0;
    wire stepped_in = !on_sensor || shifts == MOST_INWARD;
    wire returned = at_track_zero || shifts == MOST_OUTWARD;

    assign busy = state != DONE;
    assign inward = state == STEP_IN;
    assign shift = inward ? step_due && !stepped_in
                          : state == RETURN && (step_due || settled) && !returned;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {state, shifts} <= {STEP_IN, 8'd0};
        else if (busy) begin
            if (state == SETTLE) shifts <= 0;
            else if (shift) shifts <= shifts + 1'b1;

            case (state)
                STEP_IN:
                    if (configured && nothing_to_do) state <= DONE;
                    else if (step_due && stepped_in) state <= SETTLE;
                SETTLE: if (settled) state <= return_to_zero ? RETURN : DONE;
                default: if (returned) state <= DONE;
            endcase
        end
endmodule

`default_nettype wire
