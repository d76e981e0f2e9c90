// SPDX-License-Identifier: MIT
`default_nettype none

// ERASE is high only during a true write or its tail.
//
// A true write starts when WRITE has been high for over 100 ns with no break, and ends when it has
// been low for QUIET_NS. The tail is the longest off delay of any type, and the clock crossing.
module tc8600f_erase_properties #(
    parameter QUIET_NS = 500  // over a period of the filters' clock
) (
    input wire clk,
    input wire write,
    input wire erase
);
    localparam TAIL_CYCLES = 118;

    wire started, ended;
    fluxbench_held #(.NS(100)) high (.level(write), .held(started));
    fluxbench_held #(.NS(QUIET_NS)) low (.level(!write), .held(ended));

    reg true_write = 1'b0;
    always @(posedge started or posedge ended)
        if (started) true_write <= 1'b1;
        else true_write <= 1'b0;

    reg [6:0] idle_cycles = 127;  // since the last true write, and 127 if there was none lately
    always @(posedge clk or posedge true_write)
        if (true_write) idle_cycles <= 0;
        else if (idle_cycles != 127) idle_cycles <= idle_cycles + 1'b1;

    fluxbench_assert erase_follows_a_true_write (.holds(!erase || idle_cycles <= TAIL_CYCLES));
endmodule

`default_nettype wire
