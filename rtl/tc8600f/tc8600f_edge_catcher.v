// SPDX-License-Identifier: MIT
`default_nettype none

// Turns a rising edge of `strobe`, however short the pulse, into one cycle of `caught`.
//
// `caught` comes in the cycle in which a synchronizer would first show the level. An edge that
// follows within two cycles merges with the one before.
module tc8600f_edge_catcher (
    input  wire clk,
    input  wire rst_n,
    input  wire strobe,
    input  wire enable,  // sampled by the edge
    output wire caught
);
    // A toggle crosses to `clk`. Taking it from the far side keeps two quick edges from cancelling.
    reg  request, was_seen;
    wire seen;

    always @(posedge strobe or negedge rst_n)
        if (!rst_n) request <= 1'b0;
        else if (enable) request <= !seen;

    fluxbench_synchronizer crossing (.clk(clk), .rst_n(rst_n), .raw(request), .synced(seen));

    always @(posedge clk or negedge rst_n)
        if (!rst_n) was_seen <= 1'b0;
        else was_seen <= seen;

    assign caught = seen != was_seen;
endmodule

`default_nettype wire
