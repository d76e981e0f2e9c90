// SPDX-License-Identifier: MIT
`default_nettype none

// X1 has any rate and duty, and F/H and the density may change at any moment.
module reference (
    input wire x1, floppy, fm
);
    (* anyconst *) reg [7:0] least;

    reg rst_n = 1'b0;
    always @($global_clock) rst_n <= 1'b1;

    wire ref_clk;
    am9582_reference dut (.*);

    wire [7:0] x1_steps, ref_steps;
    wire x1_short, ref_short;
    phase_timer x1_timer (x1, least, x1_steps, x1_short);
    phase_timer ref_timer (ref_clk, least, ref_steps, ref_short);

    always @* begin
        assume (!x1_short);
        assert (!ref_short);

        cover (least == 2 && ref_clk && x1 && ref_steps == 2);
        cover (ref_clk && !x1);
    end

`ifdef FORMAL_LEMMAS
    always @* begin
        assert (ref_steps >= x1_steps);
    end
`endif
endmodule

`default_nettype wire
