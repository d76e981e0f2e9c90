// SPDX-License-Identifier: MIT
`default_nettype none

// The loop's front end: times a rising edge of `line` to half a clock, three clocks later.
//
// The edge itself clocks a flip-flop, so a pulse may be far shorter than a clock. Further edges
// change nothing until that one has been seen, two to three clocks later. A SERDES, or a testbench
// that knows the exact time, can take this module's place and give more fraction bits.
module dpll_sampler #(
    parameter BOTH_EDGES = 1  // 0 samples on the rising edge of `clk` alone
) (
    input  wire clk,
    input  wire rst_n,
    input  wire line,
    output reg  pulse,
    output reg  pulse_fraction
);
    reg request;
    reg acknowledge;
    reg mid_clock;
    // Two synchronizers, one for each edge of `clk`.
    (* ASYNC_REG = "TRUE" *)
    (* preserve, altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED" *)
    (* syn_preserve = 1, syn_srlstyle = "registers" *)
    reg at_fall, after_fall, at_rise, end_of_clock;

    always @(posedge line or negedge rst_n)
        if (!rst_n) request <= 0;
        else request <= !acknowledge;

    always @(negedge clk or negedge rst_n)
        if (!rst_n) at_fall <= 0;
        else at_fall <= request;

    wire in_first_half = BOTH_EDGES != 0 && mid_clock != acknowledge;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {after_fall, mid_clock, at_rise, end_of_clock, acknowledge, pulse, pulse_fraction} <= 0;
        end else begin
            {mid_clock, after_fall}              <= {after_fall, at_fall};
            {acknowledge, end_of_clock, at_rise} <= {end_of_clock, at_rise, request};
            pulse                                <= end_of_clock != acknowledge;
            pulse_fraction                       <= !in_first_half;
        end
endmodule

`default_nettype wire
