// SPDX-License-Identifier: MIT
`default_nettype none

// `clk` itself, for flip-flops on its rising edge and on its falling edge.
//
// Under Icarus alone, both rest while `needed` is low, which makes the chip three times faster to
// simulate. So `needed` may be low only while an edge would change nothing.
module tc8600f_clock_edges (
    input  wire clk,
    /* verilator lint_off UNUSEDSIGNAL */
    input  wire needed,
    /* verilator lint_on UNUSEDSIGNAL */
    output wire rising,
    output wire falling
);
`ifdef __ICARUS__
    reg [1:0] copies = 2'b10;
    assign {rising, falling} = copies;

    always begin
        copies = {clk, clk};
        @(clk);
        if (needed === 1'b0) begin
            copies = 2'b10;
            wait (needed !== 1'b0);
        end
    end
`else
    assign {rising, falling} = {clk, clk};
`endif
endmodule

`default_nettype wire
