// SPDX-License-Identifier: MIT
`default_nettype none

// The three clocks have any rates and phases, and the choice may change at every `clk`.
module clock_switch (
    input wire clk, ref_clk, want_made,
    input wire [1:0] made_halves
);
    (* anyconst *) reg [7:0] least;

    reg rst_n = 1'b0;
    always @($global_clock) rst_n <= 1'b1;

    wire busy, out;
    am9582_clock_switch dut (.*);

    // The made clock as it would go out with no gate.
    wire made;
    am9582_half_clock_output ungated (.clk(clk), .rst_n(rst_n), .halves(made_halves), .pin(made));

    wire [7:0] ref_steps, made_steps, out_steps;
    wire ref_short, made_short, out_short;
    phase_timer ref_timer (ref_clk, least, ref_steps, ref_short);
    phase_timer made_timer (made, least, made_steps, made_short);
    phase_timer out_timer (out, least, out_steps, out_short);

    reg was_made = 1'b0;
    always @($global_clock) if (out && !ref_clk) was_made <= 1'b1;

    always @* begin
        assume (!ref_short && !made_short);
        assert (!out_short);

        cover (least == 3 && was_made);
        cover (least == 3 && was_made && out && !busy);
    end

`ifdef FORMAL_LEMMAS
    // One change at a time goes round the handshake, at most one clock is let through, and the
    // output has been steady for as long as that clock.
    (* hierconn *) wire \dut.ref_off , \dut.crossing.first , \dut.ref_is_off ;
    (* hierconn *) wire \dut.made_on , \dut.made_gated , \dut.was_high ;
    (* hierconn *) wire \dut.driver.at_rise , \dut.driver.for_fall , \dut.driver.at_fall ;
    (* hierconn *) wire \ungated.at_rise , \ungated.for_fall , \ungated.at_fall ;
    wire second_half = \ungated.at_rise ^ \ungated.for_fall ;
    wire gated_second_half = \dut.driver.at_rise ^ \dut.driver.for_fall ;
    wire [3:0] handshake = {busy, \dut.ref_off , \dut.crossing.first , \dut.ref_is_off };
    wire [2:0] fronts = handshake[3:1] ^ handshake[2:0];

    always @* begin
        assert ((fronts & fronts - 1'b1) == 0);
        assert (\dut.made_gated == (\dut.made_on && made));
        assert (gated_second_half == (\dut.made_on && second_half));
        if (!clk) assert (\ungated.at_fall == \ungated.for_fall );
        if (!clk) assert (\dut.driver.at_fall == \dut.driver.for_fall );
        if (busy && (made || second_half)) assert (\dut.was_high );
        if (busy && \dut.was_high && !made && !second_half)
            assert (!clk && (!\dut.ref_is_off || out_steps >= made_steps));
        if (\dut.made_on ) assert (&handshake && out_steps >= made_steps);
        if (!\dut.ref_off ) assert (out_steps >= ref_steps);
    end
`endif
endmodule

`default_nettype wire
