// SPDX-License-Identifier: MIT
`default_nettype none

// A step is a cycle of WRCLK. WG, WRDAT and AMC are free at each, so marks come at any time.
// The properties are in am9582_encoder_checker.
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

    always @(posedge wrclk) rst_n <= 1'b1;

    (* hierconn *) wire [49:0] \dut.properties.track ;
    (* hierconn *) wire [4:0] \dut.properties.written , \dut.properties.ordinary ;
    (* hierconn *) wire \dut.properties.on_bit ;
    wire [49:0] track = \dut.properties.track ;
    wire [4:0] written = \dut.properties.written , ordinary = \dut.properties.ordinary ;
    wire on_bit = \dut.properties.on_bit ;

    always @* begin
        cover (fm && written >= 8 && on_bit);
        cover (triple && written >= 24 && on_bit && amf);
        cover (triple && ordinary == 25);
        cover (!fm && !triple && written >= 8 && on_bit);
        cover (!fm && ordinary >= 3 && track[4:0] == 5'b10001);
    end

`ifdef FORMAL_LEMMAS
    // The counts agree, and ordinary bits have the clock windows of the code.
    (* hierconn *) wire [4:0] \dut.mark_bits , \dut.properties.mark_left ;
    wire [4:0] mark_left = \dut.properties.mark_left , mark_length = triple ? 24 : 8;

    always @* begin
        assert (\dut.mark_bits == (mark_left != 0 ? mark_length - mark_left : 0));
        assert (mark_left < mark_length && ordinary <= written && written <= 25);
        for (int n = 0; n < 24; n++)
            if (ordinary > n) assert (track[2*n+1] == (fm || !track[2*n] && !track[2*n+2]));
    end
`endif
endmodule

`default_nettype wire
