// SPDX-License-Identifier: MIT
`default_nettype none

// The chip's own table of marks, in any one mode. The .sby file ties the two latches to their pins.
module any_mode (
    output wire [1:0] fam,
    output wire [15:0] mark,
    output wire fm, triple, or_deleted, dump, rll_latched
);
    (* anyconst *) reg f_h, single_density;
    (* anyconst *) reg [1:0] selection;
    assign fam = selection;

    am9582_mode table_1 (
        .*, .pcen_sd(single_density), .selen_n(1'b0), .amc(1'b0), .dump_clock(), .rll_at_pins()
    );
endmodule

`default_nettype wire
