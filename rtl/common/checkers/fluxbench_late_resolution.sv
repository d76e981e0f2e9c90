// SPDX-License-Identifier: MIT
`default_nettype none

// A simulation model of metastability, in front of a synchronizer's first flip-flop.
//
// A bit that changes in the half period before a rising edge of `clk` misses that edge half of the
// time. A real flip-flop's window is far narrower, so a design that passes here has room to spare.
module fluxbench_late_resolution #(
    parameter WIDTH = 1,
    parameter SEED  = 1
) (
    input  wire             clk,
    input  wire [WIDTH-1:0] raw,
    input  wire [WIDTH-1:0] previous,  // the flip-flop's output
    output wire [WIDTH-1:0] resolved
);
    for (genvar i = 0; i < WIDTH; i++) begin : pin
        integer state = SEED + $random;  // a sequence of its own for each bit
        reg late = 1'b0;
        assign resolved[i] = late ? previous[i] : raw[i];

        always @(raw[i])
            if (clk === 1'b0 && $random(state) < 0) begin
                late <= 1'b1;
                @(posedge clk) late <= 1'b0;
            end
    end
endmodule

`default_nettype wire
