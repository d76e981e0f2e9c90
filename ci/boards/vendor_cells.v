// SPDX-License-Identifier: MIT
// Models of the vendor cells in rtl/boards, for lint and simulation, with only the ports in use.
// For lint only their ports count.
`default_nettype none
/* verilator lint_off DECLFILENAME */
/* verilator lint_off UNUSED */
/* verilator lint_off UNDRIVEN */

// Measures its reference and multiplies it, so a wrong divider gives a wrong clock. Until it has
// done so, it runs at a rate of its own, as a real PLL does.
module pll_model #(
    parameter real VCO_RATIO = 1, DIVIDER = 1, LEAST_VCO_MHZ = 0, MOST_VCO_MHZ = 0
) (
    input  wire reference,
    input  wire enabled,
    output reg  out,
    output reg  lock
);
`ifndef VERILATOR
    real    since_ns = 0, vco_mhz = 25 * DIVIDER, next_ns = 0;
    integer edges = 0;

    initial {out, lock} = 0;
    always begin
        next_ns = next_ns + 500 * DIVIDER / vco_mhz;
        #(next_ns - $realtime) out = !out;
    end

    always @(posedge reference)
        if (edges <= 80) begin
            edges = edges + 1;
            if (edges == 16) since_ns = $realtime;
            if (edges == 64) vco_mhz = VCO_RATIO * 48000 / ($realtime - since_ns);
            if (edges == 80) lock <= enabled && vco_mhz >= LEAST_VCO_MHZ && vco_mhz <= MOST_VCO_MHZ;
        end
`endif
endmodule

module SB_PLL40_CORE #(
    parameter FEEDBACK_PATH = "", DIVR = 0, DIVF = 0, DIVQ = 0, FILTER_RANGE = 0
) (
    input  wire REFERENCECLK, RESETB, BYPASS,
    output wire PLLOUTGLOBAL, LOCK
);
    pll_model #(
        .VCO_RATIO((DIVF + 1.0) / (DIVR + 1.0)), .DIVIDER(1 << DIVQ),
        .LEAST_VCO_MHZ(533), .MOST_VCO_MHZ(1066)
    ) model (
        .reference(REFERENCECLK), .enabled(RESETB && !BYPASS), .out(PLLOUTGLOBAL), .lock(LOCK)
    );
endmodule

// Only as a double-rate output with a direct enable.
module SB_IO #(
    parameter PIN_TYPE = 0
) (
    input  wire OUTPUT_CLK, CLOCK_ENABLE, OUTPUT_ENABLE, D_OUT_0, D_OUT_1,
    output wire PACKAGE_PIN
);
`ifndef VERILATOR
    reg level = 0;
    always @(OUTPUT_CLK) if (CLOCK_ENABLE) level <= OUTPUT_CLK ? D_OUT_0 : D_OUT_1;
    assign PACKAGE_PIN = OUTPUT_ENABLE && PIN_TYPE == 6'b1000_01 ? level : 1'bz;
`endif
endmodule

// Only with CLKOP as the feedback, which is not modelled.
module EHXPLLL #(
    parameter CLKI_DIV = 1, CLKFB_DIV = 1, FEEDBK_PATH = "",
    parameter CLKOP_ENABLE = "", CLKOP_DIV = 8, CLKOP_CPHASE = 0,
    parameter CLKOS_ENABLE = "", CLKOS_DIV = 8, CLKOS_CPHASE = 0
) (
    input  wire CLKI, CLKFB, RST, STDBY,
    output wire CLKOP, CLKOS, LOCK
);
    pll_model #(
        .VCO_RATIO(1.0 * CLKFB_DIV * CLKOP_DIV / CLKI_DIV), .DIVIDER(CLKOS_DIV),
        .LEAST_VCO_MHZ(400), .MOST_VCO_MHZ(800)
    ) model (.reference(CLKI), .enabled(!RST && !STDBY), .out(CLKOS), .lock(LOCK));
endmodule

module ECLKSYNCB (
    input  wire ECLKI, STOP,
    output wire ECLKO
);
`ifndef VERILATOR
    reg stopped = 0;
    always @(negedge ECLKI) stopped <= STOP;
    assign ECLKO = ECLKI && !stopped;
`endif
endmodule

module CLKDIVF #(
    parameter DIV = "2.0"
) (
    input  wire CLKI, RST, ALIGNWD,
    output reg  CDIVX
);
`ifndef VERILATOR
    initial CDIVX = 0;
    always @(posedge CLKI or posedge RST) CDIVX <= !RST && !CDIVX;
`endif
endmodule

// Sends D0 first. Its output is unknown unless it left reset while ECLK was stopped.
module ODDRX2F (
    input  wire SCLK, ECLK, RST, D0, D1, D2, D3,
    output reg  Q
);
`ifndef VERILATOR
    reg [3:0] taken = 0, sending = 0;
    reg [1:0] place = 0;
    reg       in_step = 0;
    real      edge_ns = 0;

    initial Q = 0;
    always @(negedge RST) in_step = $realtime - edge_ns > 20;
    always @(posedge SCLK) taken <= {D3, D2, D1, D0};
    always @(ECLK or posedge RST)
        if (RST) begin
            {place, Q} = 0;
        end else begin
            edge_ns = $realtime;
            if (place == 0) sending = in_step ? taken : taken & 4'bx;
            Q     = sending[place];
            place = place + 2'd1;
        end
`endif
endmodule

`default_nettype wire
