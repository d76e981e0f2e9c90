// SPDX-License-Identifier: MIT
`default_nettype none

// NRZ to FM or MFM windows on WRCLK, with the mark generator and its handshake.
//
// The first edge that sees AMC takes the mark's first bit in place of WRDAT. AMF rises with its
// last bit, so the next edge takes the first bit of data, and falls as soon as AMC does.
module am9582_encoder (
    input  wire        wrclk,
    input  wire        rst_n,
    input  wire        wg,
    input  wire        wrdat,
    input  wire        amc,
    input  wire        fm,
    input  wire [15:0] mark,
    input  wire        triple,
    output reg  [5:0]  cells,   // the last three bits, the newest on the right
    output reg         amf
);
    reg [4:0] mark_bits;

    wire marking   = mark_bits != 0 || (amc && !amf);
    wire last      = mark_bits == (triple ? 5'd23 : 5'd7);
    wire clock_bit = fm || !(wrdat || cells[0]);
    wire [1:0] mark_pair = mark[{~mark_bits[2:0], 1'b0} +: 2];

    always @(posedge wrclk or negedge rst_n)
        if (!rst_n) begin
            {cells, mark_bits} <= 0;
        end else begin
            cells[5:2] <= cells[3:0];
            cells[1:0] <= !wg ? 2'b00 : marking ? mark_pair : {clock_bit, wrdat};
            mark_bits  <= wg && marking && !last ? mark_bits + 5'd1 : 5'd0;
        end

    wire asked = amc && rst_n;

    always @(posedge wrclk or negedge asked)
        if (!asked) amf <= 0;
        else amf <= wg && (amf || last);

`ifdef FLUXBENCH_CHECKERS
    am9582_encoder_checker properties (
        .wrclk(wrclk), .rst_n(rst_n), .wg(wg), .amc(amc), .amf(amf), .fm(fm), .triple(triple),
        .mark(mark), .newest(cells[1:0])
    );
`endif
endmodule

`default_nettype wire
