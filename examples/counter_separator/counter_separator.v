// SPDX-License-Identifier: MIT
// The simplest data separator that works: a counter that every flux pulse restarts.
//
// Each pulse is taken to be the middle of its window, so one shifted pulse shifts the windows for
// the next, and nothing follows the speed. `window` changes at each window's edge; `data` repeats
// each pulse for one clock, in the middle of its window. A pulse must last at least one clock.
`default_nettype none

module counter_separator #(
    parameter CLOCKS_PER_WINDOW = 16  // an even number: 16 MHz reads 500 kbit/s
) (
    input  wire clk,
    input  wire rst_n,
    input  wire flux,
    output reg  window,
    output reg  data
);
    localparam WIDTH = $clog2(CLOCKS_PER_WINDOW);
    localparam integer LAST = CLOCKS_PER_WINDOW - 1;
    // The clock that finds a pulse is the middle of its window, so the next is one past the middle.
    localparam integer AFTER_PULSE = CLOCKS_PER_WINDOW / 2 + 1;

    reg [2:0] samples;  // two to synchronise, one to find the edge
    reg [WIDTH-1:0] count;
    wire pulse = samples[1] && !samples[2];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            samples <= 3'b000;
            count <= {WIDTH{1'b0}};
            window <= 1'b0;
            data <= 1'b0;
        end else begin
            samples <= {samples[1:0], flux};
            data <= pulse;
            if (count == {WIDTH{1'b0}}) window <= !window;
            if (pulse) count <= AFTER_PULSE[WIDTH-1:0];
            else if (count == LAST[WIDTH-1:0]) count <= {WIDTH{1'b0}};
            else count <= count + 1'b1;
        end
endmodule

`default_nettype wire
