// SPDX-License-Identifier: MIT
`default_nettype none

// Two flip-flops between each of several unrelated levels and `clk`. `synced` is 0 for two cycles
// after reset.
module fluxbench_synchronizer #(
    parameter WIDTH = 1
) (
    input  wire             clk,
    input  wire             rst_n,
    input  wire [WIDTH-1:0] raw,
    output wire [WIDTH-1:0] synced
);
    // These keep the pair close together, and out of retiming and shift-register packing: in
    // Vivado, in Quartus, and in Synplify and Lattice's tools.
    (* ASYNC_REG = "TRUE" *)
    (* preserve, altera_attribute = "-name SYNCHRONIZER_IDENTIFICATION FORCED" *)
    (* syn_preserve = 1, syn_srlstyle = "registers" *)
    reg [WIDTH-1:0] first, second;
    assign synced = second;

    wire [WIDTH-1:0] resolved;
`ifdef FLUXBENCH_LATE_SEED
    fluxbench_late_resolution #(.WIDTH(WIDTH), .SEED(`FLUXBENCH_LATE_SEED)) metastability (
        .clk     (clk),
        .raw     (raw),
        .previous(first),
        .resolved(resolved)
    );
`else
    assign resolved = raw;
`endif

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {second, first} <= 0;
        else {second, first} <= {first, resolved};
endmodule

`default_nettype wire
