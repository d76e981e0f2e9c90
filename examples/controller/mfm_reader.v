// SPDX-License-Identifier: MIT
// Read pulses to bytes. Each A1 mark sets the byte boundary, and comes out with `is_mark`.
//
// The separator is the simplest there is: every pulse centres the window on itself.
`default_nettype none

module mfm_reader #(
    parameter WINDOW_CLOCKS = 8
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       pulse,
    output wire [7:0] data,
    output wire       is_mark,
    output reg        valid
);
    localparam [15:0] A1_MARK = 16'h4489;
    localparam [7:0] LAST = WINDOW_CLOCKS[7:0] - 8'd1, MIDDLE = WINDOW_CLOCKS[8:1];

    reg [ 2:0] samples;
    reg [ 7:0] phase;
    reg [15:0] windows;
    reg [ 3:0] window_count;
    reg        seen;

    wire        leading_edge = samples[2:1] == 2'b01;
    wire [15:0] next_windows = {windows[14:0], seen};

    assign data = {windows[14], windows[12], windows[10], windows[8],
                   windows[6], windows[4], windows[2], windows[0]};
    assign is_mark = windows == A1_MARK;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {samples, phase, windows, window_count, seen, valid} <= 0;
        else begin
            samples <= {samples[1:0], pulse};
            phase   <= leading_edge ? MIDDLE : phase == LAST ? 0 : phase + 1;
            seen    <= leading_edge || (seen && phase != LAST);
            valid   <= 0;
            if (phase == LAST) begin
                windows      <= next_windows;
                window_count <= next_windows == A1_MARK ? 0 : window_count + 1;
                valid      <= next_windows == A1_MARK || window_count == 15;
            end
        end
endmodule

`default_nettype wire
