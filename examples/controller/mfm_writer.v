// SPDX-License-Identifier: MIT
// Bytes to write pulses while `run` is high. `data` and `is_mark` are used up on `taken`.
`default_nettype none

module mfm_writer #(
    parameter WINDOW_CLOCKS = 8
) (
    input  wire       clk,
    input  wire       run,
    input  wire [7:0] data,
    input  wire       is_mark,
    output wire       taken,
    output reg        pulse
);
    localparam [15:0] A1_MARK = 16'h4489;
    localparam [7:0] LAST = WINDOW_CLOCKS[7:0] - 8'd1;

    reg [ 7:0] phase;
    reg [ 3:0] window_count;
    reg [15:0] windows;
    reg        last_bit;

    // A clock window has a pulse only between two zeros.
    function [15:0] encoded(input [8:0] bits);
        integer i;
        for (i = 0; i < 8; i = i + 1) encoded[2*i+:2] = {!bits[i+1] && !bits[i], bits[i]};
    endfunction

    assign taken = run && phase == 0 && window_count == 0;

    always @(posedge clk)
        if (!run) {phase, window_count, windows, last_bit, pulse} <= 0;
        else begin
            phase <= phase == LAST ? 0 : phase + 1;
            pulse <= windows[15] && (phase == 1 || phase == 2);
            if (taken)
                {windows, last_bit} <= {is_mark ? A1_MARK : encoded({last_bit, data}), data[0]};
            else if (phase == LAST) {windows, window_count} <= {windows << 1, window_count + 4'd1};
        end
endmodule

`default_nettype wire
