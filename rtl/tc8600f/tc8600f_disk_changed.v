// SPDX-License-Identifier: MIT
`default_nettype none

// Remembers a reset or an empty drive, until the host clears it with a disk in.
module tc8600f_disk_changed (
    input  wire clk,
    input  wire rst_n,
    input  wire disk_in,
    input  wire clear,        // asynchronous, of any width
    output reg  disk_changed
);
    wire clearing;
    tc8600f_pulse_stretcher clear_input (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   (clear),
        .synced(clearing)
    );

    always @(posedge clk or negedge rst_n)
        if (!rst_n) disk_changed <= 1'b1;
        else if (!disk_in) disk_changed <= 1'b1;
        else if (clearing) disk_changed <= 1'b0;
endmodule

`default_nettype wire
