// SPDX-License-Identifier: MIT
`default_nettype none

// The loop at its default size, with the property in dpll_filter. Every input may change at every
// clock.
module bounds (
    input wire clk, run, pulse, pulse_fraction, restart, bounded,
    input wire [21:0] nominal,
    input wire [3:0] phase_gain,
    input wire [4:0] frequency_gain,
    input wire [1:0] short_gap, min_gap
);
    wire [21:0] period;
    dpll loop (.*, .cell_valid(), .cell_bit(), .error_valid(), .error(), .clocks_left());

    (* hierconn *) wire \loop.filter.applies ;
    reg checked = 1'b0;
    reg [22:0] centre;
    always @(posedge clk) {checked, centre} <= {\loop.filter.applies , 1'b0, nominal};

    always @* begin
        assume (nominal < 7 << 19);
        cover (checked && period > centre + centre / 16);
        cover (checked && period < centre - centre / 16);
    end
endmodule

`default_nettype wire
