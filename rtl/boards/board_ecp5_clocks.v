// SPDX-License-Identifier: MIT
`ifdef FLUXBENCH_BOARD  // So that compiling all of rtl/ needs no vendor cells.
`default_nettype none

// An ECP5's PLL, edge clock and divider, and the sequence that starts them.
//
// An output gearbox has a divider of its own. It is in step with `clk` only if both dividers leave
// reset while the edge clock is stopped, so that is done once after the PLL has locked.
module board_ecp5_clocks #(
    parameter VCO_MHZ = 600
) (
    input  wire osc,       // 25 MHz
    output wire clk,       // VCO_MHZ / 6
    output wire edge_clk,  // VCO_MHZ / 3
    output reg  gearbox_reset,
    output reg  started
);
    wire feedback, double_rate, locked, lock_seen;

    // The attributes are the loop filter that ecppll gives.
    (* ICP_CURRENT = "12", LPF_RESISTOR = "8" *)
    (* MFG_ENABLE_FILTEROPAMP = "1", MFG_GMCREF_SEL = "2" *)
    EHXPLLL #(
        .CLKI_DIV(1), .CLKFB_DIV(1), .FEEDBK_PATH("CLKOP"),
        .CLKOP_ENABLE("ENABLED"), .CLKOP_DIV(VCO_MHZ / 25), .CLKOP_CPHASE(VCO_MHZ / 25 - 1),
        .CLKOS_ENABLE("ENABLED"), .CLKOS_DIV(3), .CLKOS_CPHASE(2)
    ) pll (
        .CLKI(osc), .CLKFB(feedback), .RST(1'b0), .STDBY(1'b0),
        .CLKOP(feedback), .CLKOS(double_rate), .LOCK(locked)
    );

    fluxbench_synchronizer lock (.clk(osc), .rst_n(locked), .raw(1'b1), .synced(lock_seen));

    // Eight cycles each: wait, stop, reset, release, run.
    reg [5:0] cycles;
    reg       stop;
    wire [2:0] stage = cycles[5:3];
    initial {cycles, stop, gearbox_reset, started} = 0;

    always @(posedge osc or negedge lock_seen)
        if (!lock_seen) begin
            {cycles, stop, gearbox_reset, started} <= 0;
        end else begin
            if (stage != 5) cycles <= cycles + 6'd1;
            stop          <= stage >= 1 && stage <= 3;
            gearbox_reset <= stage == 2;
            started       <= stage == 5;
        end

    ECLKSYNCB gate (.ECLKI(double_rate), .STOP(stop), .ECLKO(edge_clk));
    CLKDIVF #(.DIV("2.0")) divider (
        .CLKI(edge_clk), .RST(gearbox_reset), .ALIGNWD(1'b0), .CDIVX(clk)
    );
endmodule

`default_nettype wire
`endif
