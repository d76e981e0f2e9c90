// SPDX-License-Identifier: MIT
`default_nettype none

// Compares the bits that end a sync field with the mark, clock windows included.
//
// Every mark begins with a one, so it starts at the first data pulse, and the time-out of 8 or 24
// bit cells is its own length. One comparison a bit therefore does, with no shift register.
module am9582_mark_detector (
    input  wire        clk,
    input  wire        enable,       // high from the sync field on
    input  wire        armed,
    input  wire [15:0] mark,         // windows, the first one on the left
    input  wire        triple,       // the mark comes three times
    input  wire        or_deleted,   // FM's deleted data mark will do as well
    input  wire        dump,         // any data pulse will do
    input  wire        bit_valid,
    input  wire [1:0]  cells,        // clock, data
    output wire        sync_ended,
    output wire        delivering,   // with `bit_valid`: these windows go to the controller
    output wire        timed_out,
    output reg         deleted
);
    localparam [15:0] DELETED_MARK = 16'hF56A;

    reg [4:0] bits_seen;
    reg       like_mark;
    reg       found;
    reg [1:0] expected;  // these two are a clock late, and a bit takes two clocks or more
    reg       last;

    wire [3:0] position   = {~bits_seen[2:0], 1'b0};
    wire       comparing  = bit_valid && !found && (bits_seen != 0 || cells[0]);
    wire       is_mark    = like_mark && cells == expected;
    wire       is_deleted = deleted && cells == DELETED_MARK[position +: 2];
    wire       dumping    = dump && bits_seen == 0;
    wire       hit        = armed && (dumping || (last && (is_mark || (or_deleted && is_deleted))));

    assign sync_ended = bits_seen != 0;
    assign delivering = found || (comparing && armed && dumping);
    assign timed_out  = comparing && last && !hit;

    wire [2:0] lookup = {mark[position +: 2], bits_seen == (triple ? 5'd23 : 5'd7)};
    always @(posedge clk) {expected, last} <= lookup;

    always @(posedge clk)
        if (!enable) begin
            bits_seen <= 0;
            like_mark <= 1;
            deleted   <= 1;
            found     <= 0;
        end else if (comparing) begin
            bits_seen <= bits_seen + 5'd1;
            like_mark <= is_mark;
            deleted   <= is_deleted;
            found     <= hit;
        end
endmodule

`default_nettype wire
