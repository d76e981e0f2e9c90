// SPDX-License-Identifier: MIT
`default_nettype none

// REF CLK: X1 divided by 32 for FM, by 16 for MFM floppies, or X1 itself for a hard disk.
//
// It rises on the edge of X1. The ratio changes only while it is low, so no pulse is cut short.
module am9582_reference (
    input  wire x1,
    input  wire rst_n,
    input  wire floppy,
    input  wire fm,
    output wire ref_clk
);
    wire      hard_disk;
    wire      by_32;
    reg [4:0] count;
    reg       passing;

    fluxbench_synchronizer #(.WIDTH(2)) mode (
        .clk(x1), .rst_n(rst_n), .raw({!floppy, fm}), .synced({hard_disk, by_32})
    );

    wire parked = hard_disk && count[4:1] == 0;

    always @(posedge x1 or negedge rst_n)
        if (!rst_n) count <= 0;
        else if (!parked) count <= count + (by_32 ? 5'd1 : 5'd2);

    always @(negedge x1 or negedge rst_n)
        if (!rst_n) passing <= 0;
        else passing <= parked;

    assign ref_clk = count[4] || (x1 && passing);

`ifdef FLUXBENCH_CHECKERS
    am9582_phase_checker properties (.rst_n(rst_n), .sources({1'b0, x1}), .out(ref_clk));
`endif
endmodule

`default_nettype wire
