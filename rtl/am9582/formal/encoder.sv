// SPDX-License-Identifier: MIT
`default_nettype none

// A step is a cycle of WRCLK. WG, WRDAT and AMC are free at each, so marks come at any time.
module encoder (
    input wire wrclk, wg, wrdat, amc
);
    wire [15:0] mark;
    wire fm, triple;
    any_mode mode (.*, .fam(), .or_deleted(), .dump(), .rll_latched());

    reg rst_n = 1'b0;
    wire [5:0] cells;
    wire amf;
    am9582_encoder dut (.*);

    // The last 25 bits, the newest on the right, and how many bits running were written, were
    // written with no mark asked for or under way, and are left of a mark.
    reg [49:2] earlier;
    wire [49:0] track = {earlier, cells[1:0]};
    reg [4:0] written = 0, ordinary = 0, mark_left = 0;
    wire [4:0] mark_length = triple ? 24 : 8;
    wire in_mark = mark_left != 0 || amc && !amf;

    always @(posedge wrclk) begin
        rst_n   <= 1'b1;
        earlier <= track[47:0];
        if (!rst_n || !wg) {written, ordinary, mark_left} <= 0;
        else begin
            written   <= written + (written != 25);
            ordinary  <= in_mark ? 0 : ordinary + (ordinary != 25);
            mark_left <= in_mark ? (mark_left != 0 ? mark_left : mark_length) - 1'b1 : 0;
        end
    end

    // The mark ends on the last bit, or a window before for a reader of the wrong polarity.
    wire on_bit = triple ? track[47:0] == {3{mark}} : track[15:0] == mark;
    wire off_bit = triple ? track[48:1] == {3{mark}} : track[16:1] == mark;

    always @* begin
        if (written >= 3)
            if (fm) assert (track[1:0] != 0 && track[2:1] != 0);
            else begin
                assert (track[1:0] != 2'b11 && track[2:1] != 2'b11);
                assert (track[3:0] != 0 && track[4:1] != 0);
            end
        if (ordinary >= mark_length) assert (!on_bit);
        if (ordinary > mark_length) assert (!off_bit);

        cover (fm && written >= 8 && on_bit);
        cover (triple && written >= 24 && on_bit && amf);
        cover (triple && ordinary == 25);
        cover (!fm && !triple && written >= 8 && on_bit);
        cover (!fm && ordinary >= 3 && track[4:0] == 5'b10001);
    end

`ifdef FORMAL_LEMMAS
    // The counts agree, and ordinary bits have the clock windows of the code.
    (* hierconn *) wire [4:0] \dut.mark_bits ;

    always @* begin
        assert (\dut.mark_bits == (mark_left != 0 ? mark_length - mark_left : 0));
        assert (mark_left < mark_length && ordinary <= written && written <= 25);
        for (int n = 0; n < 24; n++)
            if (ordinary > n) assert (track[2*n+1] == (fm || !track[2*n] && !track[2*n+2]));
    end
`endif
endmodule

`default_nettype wire
