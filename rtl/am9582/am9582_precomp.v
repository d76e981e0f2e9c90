// SPDX-License-Identifier: MIT
`default_nettype none

// Sends the middle bit of the encoder's three, and says of each pulse whether it is early or late.
//
// A pulse with a close neighbour on one side only will read back further from it, so it is written
// nearer: early in 10100, late in 00101. `cells` has long settled when `bit_starts` comes.
module am9582_precomp #(
    parameter WIDTH = 13
) (
    input  wire             clk,
    input  wire             enable,
    input  wire             bit_starts,
    input  wire             start_fraction,
    input  wire [WIDTH-1:0] cell_clocks,
    input  wire [5:0]       cells,
    output reg              fire,
    output reg              early,  // these three hold from `fire` to the next
    output reg              late,
    output reg  [1:0]       lag     // half clocks by which the pulse trails `fire`
);
    reg [WIDTH-2:0] clocks_to_data;
    reg             data_due;
    reg             bit_fraction;

    // Two windows before and two after: the odd neighbours are always empty in MFM.
    wire       data_starts = data_due && clocks_to_data == 1;
    wire [2:0] about       = bit_starts ? {cells[5], cells[3], cells[1]}
                                        : {cells[4], cells[2], cells[0]};
    wire       firing      = (bit_starts || data_starts) && about[1];

    always @(posedge clk)
        if (!enable) begin
            {fire, data_due} <= 0;
        end else begin
            fire <= firing;
            if (firing) begin
                early <= about == 3'b110;
                late  <= about == 3'b011;
                lag   <= bit_starts ? {1'b0, start_fraction}
                                    : {1'b0, bit_fraction} + {1'b0, cell_clocks[0]};
            end
            if (bit_starts) begin
                data_due       <= cells[2];
                clocks_to_data <= cell_clocks[WIDTH-1:1];
                bit_fraction   <= start_fraction;
            end else if (data_due) begin
                data_due       <= !data_starts;
                clocks_to_data <= clocks_to_data - 1;
            end
        end
endmodule

`default_nettype wire
