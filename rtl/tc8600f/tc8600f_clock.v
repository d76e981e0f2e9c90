// SPDX-License-Identifier: MIT
`default_nettype none

// Divides `xin` down to the chip's own clock, reset and shared tick.
//
// Little else runs at the rate of `xin`, which is what makes seconds affordable in a simulator.
// `clk` comes straight from a register. Where XIN_HZ is no multiple of twice its rate, it is right
// on average and each edge is within one period of `xin`.
// `rst_n` falls with `reset_n`, and rises half a cycle before the first rising edge of `clk`.
module tc8600f_clock #(
    parameter XIN_HZ   = 4_000_000,
    parameter CYCLE_US = 8,
    parameter TICK_US  = 200
) (
    input  wire xin,
    input  wire reset_n,
    output reg  clk,
    output reg  rst_n,
    output reg  tick      // high for one cycle of `clk` every TICK_US
);
    function integer common_divisor(input integer first, input integer second);
        integer divisor, remainder;
        begin
            common_divisor = first;
            for (divisor = second; divisor > 0; divisor = remainder) begin
                remainder      = common_divisor % divisor;
                common_divisor = divisor;
            end
        end
    endfunction

    // `clk` toggles STRIDE times in SPAN periods of `xin`: once in 16 at 4 MHz.
    localparam TOGGLE_HZ = 2_000_000 / CYCLE_US;
    localparam STRIDE = TOGGLE_HZ / common_divisor(XIN_HZ, TOGGLE_HZ);
    localparam SPAN = XIN_HZ / common_divisor(XIN_HZ, TOGGLE_HZ);
    localparam WRAP = SPAN - STRIDE;
    localparam BITS = SPAN > 1 ? $clog2(SPAN) : 1;

    reg [BITS-1:0] progress;
    always @(posedge xin or negedge reset_n)
        if (!reset_n) begin
            progress <= 0;
            clk      <= 1'b1;
            rst_n    <= 1'b0;
        end else if (progress < WRAP[BITS-1:0]) begin
            progress <= progress + STRIDE[BITS-1:0];
        end else begin
            progress <= progress - WRAP[BITS-1:0];
            clk      <= !clk;
            if (clk) rst_n <= 1'b1;
        end

    localparam LAST_CYCLE = TICK_US / CYCLE_US - 1;
    localparam CYCLE_BITS = $clog2(LAST_CYCLE + 1);

    reg  [CYCLE_BITS-1:0] cycle;
    wire                  last_cycle = cycle == LAST_CYCLE[CYCLE_BITS-1:0];
    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            cycle <= 0;
            tick  <= 1'b0;
        end else begin
            cycle <= last_cycle ? 0 : cycle + 1'b1;
            tick  <= last_cycle;
        end
endmodule

`default_nettype wire
