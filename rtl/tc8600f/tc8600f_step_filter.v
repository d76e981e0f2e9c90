// SPDX-License-Identifier: MIT
`default_nettype none

// Filters STEP, and the conditions of a step, such as DIR, that hold for only 200 ns after it.
//
// Ringing can delay the filtered end of the pulse past that time. So the conditions stop following
// their pins once STEP is no longer steadily low, and are unchanged when `filtered_step_n` rises.
// They may still take a level that lasts for the half period in which STEP first rose, or one that
// lasts from that edge of STEP to the end of the next half period.
module tc8600f_step_filter #(
    parameter WIDTH = 1
) (
    input  wire             rising,  // one clock, from tc8600f_clock_edges
    input  wire             falling,
    output wire             busy,    // its edges are needed
    input  wire             step_n,
    input  wire [WIDTH-1:0] conditions,
    output wire             filtered_step_n,
    output wire [WIDTH-1:0] filtered_conditions
);
    wire stepping, step_busy, conditions_busy;
    tc8600f_spike_filter step_filter (
        .rising       (rising),
        .falling      (falling),
        .busy         (step_busy),
        .start_on_rise(1'b1),
        .start_on_fall(1'b1),
        .raw          (!step_n),
        .filtered     (stepping)
    );

    reg low_since_rise, low_since_fall;
    reg low_until_rise, low_until_fall;  // for the half period before that edge
    reg was_stepping;
    initial {low_since_rise, low_since_fall, low_until_rise, low_until_fall, was_stepping} = 0;
    wire idle = !stepping && !was_stepping;
    assign filtered_step_n = !was_stepping;
    assign busy = step_busy || conditions_busy || !idle || low_until_rise || low_until_fall;

    always @(posedge rising or posedge step_n)
        if (step_n) low_since_rise <= 1'b0;
        else low_since_rise <= 1'b1;

    always @(negedge falling or posedge step_n)
        if (step_n) low_since_fall <= 1'b0;
        else low_since_fall <= 1'b1;

    always @(posedge rising) {low_until_rise, was_stepping} <= {low_since_fall, stepping};
    always @(negedge falling) low_until_fall <= low_since_rise;

    wire [WIDTH-1:0] start_on_rise, start_on_fall;
    genvar i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : condition
            wire agrees = conditions[i] == filtered_conditions[i];
            reg new_since_step;
            initial new_since_step = 1'b0;
            always @(posedge step_n or posedge agrees)
                if (agrees) new_since_step <= 1'b0;
                else new_since_step <= 1'b1;

            assign start_on_rise[i] = idle || low_since_fall || low_until_fall && new_since_step;
            assign start_on_fall[i] = idle || low_since_rise || low_until_rise && new_since_step;
        end
    endgenerate

    tc8600f_spike_filter #(.WIDTH(WIDTH)) conditions_filter (
        .rising       (rising),
        .falling      (falling),
        .busy         (conditions_busy),
        .start_on_rise(start_on_rise),
        .start_on_fall(start_on_fall),
        .raw          (conditions),
        .filtered     (filtered_conditions)
    );
endmodule

`default_nettype wire
