// SPDX-License-Identifier: MIT
`default_nettype none

// The loop with a clock of 1 us, so that a time in us is a time in clocks. A rising edge of `flux`
// reaches it at its exact time, one clock late.
module dpll_bench #(
    parameter WINDOW_BITS   = 6,
    parameter FRACTION_BITS = 8,
    parameter ERROR_BITS    = 10,
    parameter PERIOD_BITS   = 17
);
    reg                                    clk = 1;
    reg                                    flux = 0;
    reg                                    run = 0;
    reg                                    restart = 0;
    reg                                    bounded = 0;
    reg  [WINDOW_BITS+PERIOD_BITS-1:0]     nominal = 0;
    reg  [3:0]                             phase_gain = 0;
    reg  [4:0]                             frequency_gain = 0;
    reg  [1:0]                             short_gap = 0;
    reg  [1:0]                             min_gap = 0;
    reg                                    pulse = 0;
    reg  [FRACTION_BITS-1:0]               pulse_fraction = 0;
    wire                                   cell_valid;
    wire                                   cell_bit;
    wire                                   error_valid;
    wire signed [WINDOW_BITS+ERROR_BITS:0] error;
    wire [WINDOW_BITS+PERIOD_BITS-1:0]     period;

    always #500 clk = !clk;

    realtime clock_began = 0;
    realtime flux_came = -1;

    always @(posedge flux) flux_came = $realtime;

    always @(posedge clk) begin
        pulse          <= flux_came >= clock_began;
        pulse_fraction <= $rtoi((flux_came - clock_began) / 1000 * 2 ** FRACTION_BITS);
        clock_began    <= $realtime;
    end

    dpll #(
        .WINDOW_BITS(WINDOW_BITS), .FRACTION_BITS(FRACTION_BITS),
        .ERROR_BITS(ERROR_BITS), .PERIOD_BITS(PERIOD_BITS)
    ) loop (
        .clk(clk), .run(run), .pulse(pulse), .pulse_fraction(pulse_fraction), .nominal(nominal),
        .restart(restart), .phase_gain(phase_gain), .frequency_gain(frequency_gain),
        .bounded(bounded), .short_gap(short_gap), .min_gap(min_gap),
        .cell_valid(cell_valid), .cell_bit(cell_bit), .error_valid(error_valid), .error(error),
        .period(period), .clocks_left()
    );

    reg [8*256-1:0] vcd;
    initial
        if ($value$plusargs("vcd=%s", vcd)) begin
            $dumpfile(vcd);
            $dumplimit(4000000);
            $dumpvars(1, dpll_bench);
        end
endmodule

`default_nettype wire
