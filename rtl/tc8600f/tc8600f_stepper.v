// SPDX-License-Identifier: MIT
`default_nettype none

// Turns step pulses, and the power-on sequence before them, into phase shifts; and saves power.
//
// DIR holds for far less than a cycle, so the trailing edge of the pulse captures it. Pulses
// must be five cycles apart. In 2STEP, an early pulse first completes the pair before it.
module tc8600f_stepper #(
    parameter TICK_US = 200
) (
    input  wire clk,
    input  wire rst_n,
    input  wire tick,
    input  wire configured,
    input  wire step_in,
    input  wire two_step,
    input  wire return_to_zero,
    input  wire step_n,          // these three are asynchronous
    input  wire inward,
    input  wire step_allowed,
    input  wire on_sensor,
    output wire phase1,
    output wire phase2,
    output reg  smps,
    output wire at_track_zero,
    output wire swfil
);
    // Each comes up to a tick sooner, and stays inside its limits from 3.9 to 4.1 MHz.
    localparam SECOND_SHIFT_TICKS = 2_800 / TICK_US;
    localparam POWER_SAVE_TICKS = 60_200 / TICK_US;
    localparam BITS = $clog2(POWER_SAVE_TICKS + 1);

    wire stepped;
    tc8600f_edge_catcher step_catcher (
        .clk   (clk),
        .rst_n (rst_n),
        .strobe(step_n),
        .enable(step_allowed),
        .caught(stepped)
    );

    reg step_inward;  // steady by the time of `stepped`
    always @(posedge step_n or negedge rst_n)
        if (!rst_n) step_inward <= 1'b0;
        else if (step_allowed) step_inward <= inward;

    reg [BITS-1:0] quiet_ticks;  // since the last shift, not counting the second of a pair
    wire powering_on, power_on_shift, power_on_inward;
    tc8600f_power_on #(
        .TICK_US   (TICK_US),
        .QUIET_BITS(BITS)
    ) power_on (
        .clk           (clk),
        .rst_n         (rst_n),
        .configured    (configured),
        .step_in       (step_in),
        .return_to_zero(return_to_zero),
        .on_sensor     (on_sensor),
        .at_track_zero (at_track_zero),
        .quiet_ticks   (quiet_ticks),
        .busy          (powering_on),
        .shift         (power_on_shift),
        .inward        (power_on_inward)
    );

    reg second_due, second_inward, queued;
    wire first_shift = (stepped || queued) && !second_due && !powering_on;
    wire second_shift = second_due && (stepped || quiet_ticks == SECOND_SHIFT_TICKS[BITS-1:0]);

    wire moves;
    tc8600f_position position (
        .clk          (clk),
        .rst_n        (rst_n),
        .shift        (power_on_shift || first_shift || second_shift),
        .inward       (powering_on ? power_on_inward : second_due ? second_inward : step_inward),
        .limited      (return_to_zero && !powering_on),
        .second_due   (second_due),
        .on_sensor    (on_sensor),
        .at_rest      (smps),
        .moves        (moves),
        .phase1       (phase1),
        .phase2       (phase2),
        .at_track_zero(at_track_zero),
        .swfil        (swfil)
    );

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {second_due, second_inward, queued, quiet_ticks, smps} <= 0;
        else begin
            if (first_shift) {second_due, second_inward, queued} <= {two_step, step_inward, 1'b0};
            else if (second_shift) {second_due, queued} <= {1'b0, stepped};

            if (moves && !second_due) {smps, quiet_ticks} <= 0;
            else if (tick)
                if (!smps) begin
                    quiet_ticks <= quiet_ticks + 1'b1;
                    smps        <= quiet_ticks == POWER_SAVE_TICKS[BITS-1:0] - 1'b1;
                end
        end
endmodule

`default_nettype wire
