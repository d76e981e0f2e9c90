// SPDX-License-Identifier: MIT
`default_nettype none

// Switches an output between REF CLK and a clock made in the `clk` domain, with no short pulse.
//
// Each clock is gated only while it is low, and a four-phase handshake keeps both off in between.
// `made_clk` must keep running while `busy`.
module am9582_clock_switch (
    input  wire clk,
    input  wire rst_n,
    input  wire ref_clk,
    input  wire made_clk,
    input  wire want_made,
    output reg  busy,
    output wire out
);
    reg  ref_off;
    wire ref_is_off;
    reg  made_on;
    reg  was_high;
    reg  made_gated;

    // One flip-flop is enough: it has the low half of REF CLK to settle before it gates anything.
    always @(negedge ref_clk or negedge rst_n)
        if (!rst_n) ref_off <= 0;
        else ref_off <= busy;

    fluxbench_synchronizer crossing (.clk(clk), .rst_n(rst_n), .raw(ref_off), .synced(ref_is_off));

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {busy, made_on, was_high, made_gated} <= 0;
        end else if (busy || want_made) begin
            was_high   <= made_clk;
            made_gated <= made_on && made_clk;
            if (busy == ref_is_off) busy <= want_made || made_on;
            // Starting as `made_clk` falls gives the output a whole low half first.
            if (!made_clk) made_on <= want_made && (made_on || (was_high && busy && ref_is_off));
        end

    assign out = (ref_clk && !ref_off) || made_gated;
endmodule

`default_nettype wire
