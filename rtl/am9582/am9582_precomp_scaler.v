// SPDX-License-Identifier: MIT
`default_nettype none

// Turns PCDLY, in 0.1 % of a bit cell, into output steps: pcdly * half_cell / 500, rounded.
//
// It adds `pcdly` once for each step of half a cell and counts the five-hundreds, which needs no
// multiplier. The result follows a change within two bit cells, or four with four steps a clock.
module am9582_precomp_scaler #(
    parameter WIDTH = 13
) (
    input  wire             clk,
    input  wire             enable,
    input  wire [WIDTH-1:0] half_cell,  // in steps
    input  wire [7:0]       pcdly,
    output reg  [WIDTH-1:0] shift
);
    localparam [9:0] DIVISOR = 500;

    reg [WIDTH-1:0] clocks_to_go;
    reg [WIDTH-1:0] steps;
    reg [9:0]       remainder;

    wire carry = remainder >= DIVISOR;

    always @(posedge clk)
        if (!enable || clocks_to_go == 0) begin
            shift        <= enable ? steps + {{WIDTH-1{1'b0}}, carry} : 0;
            clocks_to_go <= enable ? half_cell : 0;
            steps        <= 0;
            remainder    <= DIVISOR / 2;
        end else begin
            clocks_to_go <= clocks_to_go - 1;
            remainder    <= remainder + {2'b00, pcdly} - (carry ? DIVISOR : 10'd0);
            if (carry) steps <= steps + 1;
        end
endmodule

`default_nettype wire
