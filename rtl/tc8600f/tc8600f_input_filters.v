// SPDX-License-Identifier: MIT
`default_nettype none

// Keeps spikes and ringing of up to 100 ns out of everything that the chip remembers.
//
// The filters run on a clock whose half period is over 100 ns: `xin` itself, or `xin` divided.
// A pulse then passes if it lasts a period, and a level if it lasts two; a level's filter is half
// the size. A half period over 200 ns could miss a step's DIR, so STEP then goes unfiltered.
module tc8600f_input_filters #(
    parameter XIN_HZ = 4_000_000,
    parameter PULSES = 1,
    parameter LEVELS = 1
) (
    input  wire              xin,
    input  wire              step_n,
    input  wire [       1:0] step_conditions,
    input  wire [PULSES-1:0] pulses,
    input  wire [LEVELS-1:0] levels,
    output wire              filtered_step_n,
    output wire [       1:0] filtered_step_conditions,
    output wire [PULSES-1:0] filtered_pulses,
    output wire [LEVELS-1:0] filtered_levels
);
    // The fewest periods of `xin` that outlast 100 ns, less one.
    localparam LAST_COUNT = XIN_HZ / 10_000_000;
    localparam BITS = LAST_COUNT > 0 ? $clog2(LAST_COUNT + 1) : 1;

    wire [2:0] busy;
    wire rising, falling;

    generate
        if (XIN_HZ < 5_000_000) begin : undivided
            tc8600f_clock_edges edges (
                .clk    (xin),
                .needed (|busy),
                .rising (rising),
                .falling(falling)
            );
        end else begin : divided
            reg [BITS-1:0] count;
            reg            phase;
            initial {count, phase} = 0;
            always @(posedge xin)
                if (count < LAST_COUNT[BITS-1:0]) count <= count + 1'b1;
                else {count, phase} <= {{BITS{1'b0}}, !phase};

            tc8600f_clock_edges edges (
                .clk    (phase),
                .needed (|busy),
                .rising (rising),
                .falling(falling)
            );
        end

        if (XIN_HZ < 2_500_000) begin : raw_step
            assign {filtered_step_n, filtered_step_conditions} = {step_n, step_conditions};
            assign busy[0] = 1'b0;
        end else begin : clean_step
            tc8600f_step_filter #(.WIDTH(2)) step (
                .rising             (rising),
                .falling            (falling),
                .busy               (busy[0]),
                .step_n             (step_n),
                .conditions         (step_conditions),
                .filtered_step_n    (filtered_step_n),
                .filtered_conditions(filtered_step_conditions)
            );
        end
    endgenerate

    tc8600f_spike_filter #(.WIDTH(PULSES)) pulse (
        .rising       (rising),
        .falling      (falling),
        .busy         (busy[1]),
        .start_on_rise({PULSES{1'b1}}),
        .start_on_fall({PULSES{1'b1}}),
        .raw          (pulses),
        .filtered     (filtered_pulses)
    );

    tc8600f_spike_filter #(.WIDTH(LEVELS), .BOTH_EDGES(0)) level (
        .rising       (rising),
        .falling      (falling),
        .busy         (busy[2]),
        .start_on_rise({LEVELS{1'b1}}),
        .start_on_fall({LEVELS{1'b0}}),
        .raw          (levels),
        .filtered     (filtered_levels)
    );
endmodule

`default_nettype wire
