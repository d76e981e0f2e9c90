// SPDX-License-Identifier: MIT
`default_nettype none

// Two flip-flops on each of several unrelated levels.
module am9582_synchronizer #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire [WIDTH-1:0] raw,
    output reg  [WIDTH-1:0] settled
);
    reg [WIDTH-1:0] caught;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {settled, caught} <= 0;
        else {settled, caught} <= {caught, raw};
endmodule

`default_nettype wire
