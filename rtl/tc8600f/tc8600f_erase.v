// SPDX-License-Identifier: MIT
`default_nettype none

// Tunnel erase: ERASE is high from the on delay after each start of a write to the off delay
// after its end, however short the write and however soon the next.
//
// The write is stretched by `stretch_cycles`, and both edges of that are delayed by `on_cycles`,
// which must be the smaller. Reaching `clk` and the output register add two to three cycles.
module tc8600f_erase (
    input  wire       clk,
    input  wire       rst_n,
    input  wire [5:0] on_cycles,
    input  wire [6:0] stretch_cycles,
    input  wire       write,          // asynchronous
    output reg        erase
);
    wire writing;
    tc8600f_pulse_stretcher write_input (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   (write),
        .synced(writing)
    );

    // A short gap has its fall and its rise on their way at once, so each has a count of its own.
    reg [6:0] stretch_left;
    reg [5:0] rise_left, fall_left;
    reg       was_stretched;

    wire stretched = writing || stretch_left != 0;
    wire busy = stretched || was_stretched || erase;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {stretch_left, rise_left, fall_left, was_stretched, erase} <= 0;
        else if (busy) begin
            was_stretched <= stretched;

            if (writing) stretch_left <= stretch_cycles;
            else if (stretched) stretch_left <= stretch_left - 1'b1;

            if (stretched && !was_stretched) rise_left <= on_cycles;
            else if (rise_left != 0) rise_left <= rise_left - 1'b1;

            // After a change of type a rise can overtake the fall before it, which is then dropped.
            if (was_stretched && !stretched) fall_left <= on_cycles;
            else if (rise_left == 1) fall_left <= 0;
            else if (fall_left != 0) fall_left <= fall_left - 1'b1;

            if (rise_left == 1) erase <= 1'b1;
            else if (fall_left == 1) erase <= 1'b0;
        end
endmodule

`default_nettype wire
