// SPDX-License-Identifier: MIT
`default_nettype none

// Table 1 of the datasheet, and the two latches in front of it.
//
// The latches are clocked by their own pins, which hold for only 10 ns. The chip has no reset pin,
// so `rst_n` leaves them alone; they power up as double density with FAM 00.
module am9582_mode (
    input  wire        selen_n,
    input  wire        pcen_sd,
    input  wire        f_h,
    input  wire        amc,
    input  wire [1:0]  fam,
    output wire        fm,
    output reg  [15:0] mark,
    output wire        triple,
    output wire        or_deleted,
    output wire        dump,
    output wire        dump_clock,
    output wire        rll_latched,
    output wire        rll_at_pins   // RLL needs no AMC, so it is also decoded without the latch
);
    localparam [1:0] FAM_RLL = 2'b10;

    reg       single_density;
    reg [1:0] selection;

    initial {single_density, selection} = 0;

    always @(negedge selen_n) single_density <= pcen_sd;
    always @(posedge amc) selection <= fam;

    assign fm          = f_h && single_density;
    assign triple      = f_h && !single_density;
    assign or_deleted  = fm && selection[1];
    assign dump        = !fm && selection[0];
    assign dump_clock  = dump && selection[1];
    assign rll_latched = !f_h && selection == FAM_RLL;
    assign rll_at_pins = !f_h && fam == FAM_RLL;

    always @* begin
        mark = 16'h4489;                               // A1, clock 0A
        if (triple && selection == 0) mark = 16'h5224; // C2, clock 14
        if (fm)
            case (selection)
                2'b00:   mark = 16'hF77A;              // FC, clock D7
                2'b01:   mark = 16'hF57E;              // FE, clock C7
                2'b10:   mark = 16'hF56F;              // FB, clock C7
                default: mark = 16'hF56A;              // F8, clock C7
            endcase
    end
endmodule

`default_nettype wire
