// SPDX-License-Identifier: MIT
`default_nettype none

// Switches an output between REF CLK and a clock made in the `clk` domain, with no short pulse.
//
// Each clock is gated only while it is low, and a four-phase handshake keeps both off in between.
// The made clock comes as a level for each half of `clk`, and goes out a clock later. It must keep
// running while `busy`, and each low phase must hold a whole clock.
module am9582_clock_switch (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       ref_clk,
    input  wire [1:0] made_halves,
    input  wire       want_made,
    output reg        busy,
    output wire       out
);
    reg  ref_off;
    wire ref_is_off;
    wire made_high = made_halves != 0;
    reg  made_on;
    reg  was_high;
    wire made_gated;

    // One flip-flop is enough: it has the low half of REF CLK to settle before it gates anything.
    always @(negedge ref_clk or negedge rst_n)
        if (!rst_n) ref_off <= 0;
        else ref_off <= busy;

    fluxbench_synchronizer crossing (.clk(clk), .rst_n(rst_n), .raw(ref_off), .synced(ref_is_off));

    wire may_start = want_made && was_high && busy && ref_is_off;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {busy, made_on, was_high} <= 0;
        end else if (busy || want_made) begin
            was_high <= made_high;
            if (busy == ref_is_off) busy <= want_made || made_on;
            // Starting as the made clock falls gives the output a whole low half first.
            made_on <= (made_on && (made_high || want_made)) || (may_start && !made_high);
        end

    am9582_half_clock_output driver (
        .clk(clk), .rst_n(rst_n), .halves(made_on ? made_halves : 2'b00), .pin(made_gated)
    );

    assign out = (ref_clk && !ref_off) || made_gated;

`ifdef FLUXBENCH_CHECKERS
    wire made;
    am9582_half_clock_output ungated (.clk(clk), .rst_n(rst_n), .halves(made_halves), .pin(made));
    am9582_phase_checker properties (.rst_n(rst_n), .sources({ref_clk, made}), .out(out));
`endif
endmodule

`default_nettype wire
