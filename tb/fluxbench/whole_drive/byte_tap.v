// SPDX-License-Identifier: MIT
// Gathers the NRZ bits that follow a mark into bytes, so that a monitor wakes once a byte.
//
// `framed` lasts from AMF until the gate closes or the next mark is asked for. `toggle` changes
// with each new `value`.
`default_nettype none

module byte_tap (
    input  wire       clock,
    input  wire       rg,
    input  wire       wg,
    input  wire       amc,
    input  wire       amf,
    input  wire       rddat,
    input  wire       wrdat,
    output reg        framed = 0,
    output reg  [7:0] value,
    output reg        toggle = 0
);
    reg [7:0] bits;
    reg [2:0] count;

    task take(input new_bit);
        begin
            bits  = {bits[6:0], new_bit};
            count = count + 3'd1;
            // In this order, because a monitor wakes in the very statement that changes `toggle`.
            if (count == 0) begin
                value  = bits;
                toggle = !toggle;
            end
        end
    endtask

    always @(posedge amf) {framed, count} = {1'b1, 3'd0};
    always @(posedge amc or negedge rg or negedge wg) framed = 0;
    always @(posedge clock) if (framed && wg) take(wrdat);
    always @(negedge clock) if (framed && rg) take(rddat);
endmodule

`default_nettype wire
