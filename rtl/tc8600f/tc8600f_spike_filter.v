// SPDX-License-Identifier: MIT
`default_nettype none

// Each bit of `filtered` takes a new level once `raw` has held it, with no break, from one edge of
// the clock to the next. With BOTH_EDGES that is half a period, and otherwise a whole one.
//
// Sampling alone would take a train of spikes for a level whenever they met the samples. So the
// first edge sets a flag, and `raw` clears it asynchronously if it goes back, however briefly.
// There is no reset, because the reset pin is filtered too. Any state gives way to `raw`.
module tc8600f_spike_filter #(
    parameter WIDTH      = 1,
    parameter BOTH_EDGES = 1
) (
    input  wire             rising,         // one clock, from tc8600f_clock_edges
    input  wire             falling,
    output wire             busy,           // its edges are needed
    input  wire [WIDTH-1:0] start_on_rise,  // whether such an edge may be the first of the two
    input  wire [WIDTH-1:0] start_on_fall,
    input  wire [WIDTH-1:0] raw,
    output wire [WIDTH-1:0] filtered
);
    wire [WIDTH-1:0] changing;
    assign busy = |changing;

    genvar i;
    generate
        for (i = 0; i < WIDTH; i = i + 1) begin : pin
            // A register has one clock edge, so the level is the parity of one register for each.
            reg flips_on_rise, flips_on_fall, new_since_rise, new_since_fall;
            initial {flips_on_rise, flips_on_fall, new_since_rise, new_since_fall} = 0;
            wire current = flips_on_rise ^ (BOTH_EDGES && flips_on_fall);
            wire agrees = raw[i] == current;
            assign filtered[i] = current;
            assign changing[i] = !agrees || new_since_rise || new_since_fall;

            always @(posedge rising or posedge agrees)
                if (agrees) new_since_rise <= 1'b0;
                else new_since_rise <= start_on_rise[i];

            always @(negedge falling or posedge agrees)
                if (agrees) new_since_fall <= 1'b0;
                else new_since_fall <= start_on_fall[i];

            always @(posedge rising)
                if (BOTH_EDGES ? new_since_fall : new_since_rise) flips_on_rise <= !flips_on_rise;

            always @(negedge falling) if (new_since_rise) flips_on_fall <= !flips_on_fall;
        end
    endgenerate
endmodule

`default_nettype wire
