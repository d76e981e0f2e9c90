// SPDX-License-Identifier: MIT
`default_nettype none

// A synchronizer that shows a pulse too short for `clk` to sample as one whole cycle.
module tc8600f_pulse_stretcher (
    input  wire clk,
    input  wire rst_n,
    input  wire raw,
    output wire synced
);
    wire level, rose;
    assign synced = level || rose;

    fluxbench_synchronizer sampler (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   (raw),
        .synced(level)
    );

    tc8600f_edge_catcher catcher (
        .clk   (clk),
        .rst_n (rst_n),
        .strobe(raw),
        .enable(1'b1),
        .caught(rose)
    );
endmodule

`default_nettype wire
