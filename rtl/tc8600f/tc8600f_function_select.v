// SPDX-License-Identifier: MIT
`default_nettype none

// The sixteen drive types, as one table.
//
// FWSEL 3 and 2 and the option pin are read once, at the first clock after reset. FWSEL 1 and 0
// stay live. No other output means anything before `configured`.
module tc8600f_function_select #(
    parameter CYCLE_US = 8
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire [3:2] strap_fwsel,
    input  wire       strap_option,
    input  wire [1:0] live_fwsel,
    output wire       configured,
    output wire [5:0] erase_on_cycles,
    output wire [6:0] erase_stretch_cycles, // the off delay less the on delay
    output wire       only_300_rpm,
    output wire       motor_off_delay,
    output wire       latched_in_use,
    output wire       shows_changed,        // pin 33 is DS, and these two narrow it
    output wire       shows_ready,
    output wire       radial,
    output wire       step_in,
    output wire       two_step,
    output wire       return_to_zero
);
    // The straps have two cycles to settle before they count, as the live bits have.
    reg [2:0] age;
    reg [3:2] family;
    reg       option;
    assign configured = age[2];

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {age, family, option} <= 0;
        else if (!configured) begin
            age <= {age[1:0], 1'b1};
            if (!age[0]) {family, option} <= {strap_fwsel, strap_option};
        end

    // tc8600f_erase adds two to three cycles to the count that it is given.
    localparam ERASE_LATENCY_US = 5 * CYCLE_US / 2;

    function integer cycles(input integer delay_us);
        cycles = (delay_us - ERASE_LATENCY_US + CYCLE_US / 2) / CYCLE_US;
    endfunction

    function [12:0] erase_us(input integer on_us, input integer off_us);
        /* verilator lint_off UNUSEDSIGNAL */  // the counts fit their low bits
        integer on, stretch;
        /* verilator lint_on UNUSEDSIGNAL */
        begin
            on       = cycles(on_us);
            stretch  = cycles(off_us) - on;
            erase_us = {on[5:0], stretch[6:0]};
        end
    endfunction

    localparam ANY_RPM = 1'b0, RPM_300 = 1'b1;
    localparam STOP = 1'b0, COAST = 1'b1;
    localparam DIRECT = 1'b0, LATCHED = 1'b1;
    localparam DS = 2'b00, DS_READY = 2'b01, CHANGED = 2'b10;
    localparam DAISY = 1'b0, RADIAL = 1'b1;
    localparam STEP2 = 1'b0, ARTZ = 1'b1;

    function [19:0] drive_type(input [3:0] number);
        case (number)
            //                   ERASE on, off     index    motor  in use   pin 33    wiring  pin 44
            0:  drive_type = {erase_us(162, 494), ANY_RPM, COAST, DIRECT,  CHANGED,  RADIAL, ARTZ};
            1:  drive_type = {erase_us(114, 602), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            2:  drive_type = {erase_us(114, 514), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            3:  drive_type = {erase_us(162, 494), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            4:  drive_type = {erase_us(162, 494), ANY_RPM, COAST, DIRECT,  CHANGED,  DAISY,  ARTZ};
            5:  drive_type = {erase_us(114, 602), ANY_RPM, STOP,  DIRECT,  CHANGED,  DAISY,  ARTZ};
            6:  drive_type = {erase_us(114, 514), ANY_RPM, STOP,  DIRECT,  CHANGED,  DAISY,  ARTZ};
            7:  drive_type = {erase_us(162, 494), ANY_RPM, STOP,  DIRECT,  CHANGED,  DAISY,  ARTZ};
            8:  drive_type = {erase_us(122, 462), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            9:  drive_type = {erase_us(162, 502), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            10: drive_type = {erase_us(202, 542), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            11: drive_type = {erase_us(262, 598), ANY_RPM, STOP,  DIRECT,  CHANGED,  RADIAL, ARTZ};
            12: drive_type = {erase_us(314, 934), RPM_300, STOP,  DIRECT,  DS,       RADIAL, STEP2};
            13: drive_type = {erase_us(194, 546), ANY_RPM, COAST, LATCHED, DS_READY, DAISY,  ARTZ};
            14: drive_type = {erase_us(314, 934), RPM_300, STOP,  DIRECT,  DS,       DAISY,  STEP2};
            15: drive_type = {erase_us(194, 546), ANY_RPM, STOP,  LATCHED, DS_READY, DAISY,  ARTZ};
        endcase
    endfunction

    wire option_is;
    assign {erase_on_cycles, erase_stretch_cycles, only_300_rpm, motor_off_delay, latched_in_use,
            shows_changed, shows_ready, radial, option_is} = drive_type({family, live_fwsel});

    assign step_in        = option_is == ARTZ;
    assign return_to_zero = option_is == ARTZ && option;
    assign two_step       = option_is == STEP2 && option;
endmodule

`default_nettype wire
