// SPDX-License-Identifier: MIT
`default_nettype none

// `expired` rises on tick number TICKS after `restart` ends, and stays. It is high after reset.
module tc8600f_timer #(
    parameter TICKS = 2
) (
    input  wire clk,
    input  wire rst_n,
    input  wire tick,
    input  wire restart,
    output wire expired
);
    // Counting up into the top bit needs no comparator.
    localparam BITS = $clog2(TICKS);
    localparam END = 1 << BITS;
    localparam START = END - TICKS;

    reg [BITS:0] count;
    assign expired = count[BITS];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) count <= END[BITS:0];
        else if (restart) count <= START[BITS:0];
        else if (tick) if (!expired) count <= count + 1'b1;
endmodule

`default_nettype wire
