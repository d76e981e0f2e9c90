// SPDX-License-Identifier: MIT
`default_nettype none

// Drives a pin on both edges of `clk`, a clock after `halves`.
//
// Only one of the two flip-flops changes at a time, so their XOR has no glitch.
module am9582_half_clock_output (
    input  wire       clk,
    input  wire       rst_n,
    input  wire [1:0] halves,  // the first half on the left
    output wire       pin
);
    reg at_rise;
    reg for_fall;
    reg at_fall;

    wire [1:0] next = {halves[1] ^ for_fall, ^{halves, for_fall}};

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {at_rise, for_fall} <= 0;
        else {at_rise, for_fall} <= next;

    always @(negedge clk or negedge rst_n)
        if (!rst_n) at_fall <= 0;
        else at_fall <= for_fall;

    assign pin = at_rise ^ at_fall;
endmodule

`default_nettype wire
