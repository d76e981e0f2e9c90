// SPDX-License-Identifier: MIT
`default_nettype none

// The loop's front end: times each rising edge of `line` to half a clock, three clocks later.
//
// The edge itself toggles a flip-flop, so a pulse may be far shorter than a clock. A SERDES, or a
// testbench that knows the exact time, can take this module's place for more fraction bits.
module dpll_sampler #(
    parameter BOTH_EDGES = 1  // 0 samples on the rising edge of `clk` alone
) (
    input  wire clk,
    input  wire rst_n,
    input  wire line,
    output reg  pulse,
    output reg  pulse_fraction
);
    reg       toggle;
    reg       at_fall;
    reg [1:0] mid_clock;
    reg [2:0] end_of_clock;

    always @(posedge line or negedge rst_n)
        if (!rst_n) toggle <= 0;
        else toggle <= !toggle;

    always @(negedge clk or negedge rst_n)
        if (!rst_n) at_fall <= 0;
        else at_fall <= toggle;

    wire middle      = BOTH_EDGES ? mid_clock[1] : end_of_clock[2];
    wire first_half  = middle != end_of_clock[2];
    wire second_half = middle != end_of_clock[1];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {mid_clock, end_of_clock, pulse, pulse_fraction} <= 0;
        end else begin
            mid_clock      <= {mid_clock[0], at_fall};
            end_of_clock   <= {end_of_clock[1:0], toggle};
            pulse          <= first_half || second_half;
            pulse_fraction <= !first_half;
        end
endmodule

`default_nettype wire
