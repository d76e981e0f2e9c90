// SPDX-License-Identifier: MIT
`default_nettype none

// Two registers between unrelated levels and `clk`. `synced` is 0 for two cycles after reset.
module tc8600f_synchronizer #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire [WIDTH-1:0] raw,
    output reg  [WIDTH-1:0] synced
);
    reg [WIDTH-1:0] sampled;
    always @(posedge clk or negedge rst_n)
        if (!rst_n) {synced, sampled} <= 0;
        else {synced, sampled} <= {sampled, raw};
endmodule

`default_nettype wire
