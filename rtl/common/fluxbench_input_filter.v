// SPDX-License-Identifier: MIT
`default_nettype none

// Removes spikes of up to SPIKE_NS from pins, for a board that has a fast clock.
//
// Each bit of `filtered` is a register. It takes a new level once the pin has shown that level at
// every clock for longer than SPIKE_NS, so an edge is delayed by SPIKE_NS and at most four clocks.
module fluxbench_input_filter #(
    parameter             WIDTH    = 1,
    parameter integer     CLK_HZ   = 100_000_000,
    parameter integer     SPIKE_NS = 100,
    parameter [WIDTH-1:0] IDLE     = 0             // the levels of `filtered` in reset
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire [WIDTH-1:0] raw,
    output reg  [WIDTH-1:0] filtered
);
    // The most clock edges that a spike can cover.
    localparam SPIKE_SAMPLES = (CLK_HZ + 999) / 1000 * SPIKE_NS / 1_000_000 + 1;
    localparam BITS = $clog2(SPIKE_SAMPLES + 1);

    wire [WIDTH-1:0] active;
    fluxbench_synchronizer #(.WIDTH(WIDTH)) synchronizer (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   (raw ^ IDLE),
        .synced(active)
    );
    wire [WIDTH-1:0] differs = active ^ IDLE ^ filtered;

    genvar i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : pin
            reg [BITS-1:0] samples;  // in a row that differed
            always @(posedge clk or negedge rst_n)
                if (!rst_n) {samples, filtered[i]} <= {{BITS{1'b0}}, IDLE[i]};
                else if (!differs[i]) samples <= 0;
                else if (samples != SPIKE_SAMPLES[BITS-1:0]) samples <= samples + 1'b1;
                else {samples, filtered[i]} <= {{BITS{1'b0}}, !filtered[i]};
        end
    endgenerate
endmodule

`default_nettype wire
