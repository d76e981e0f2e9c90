// SPDX-License-Identifier: MIT
`default_nettype none

// MFM's gaps, 5 % slow, after a sync field: each must come out as the right number of windows.
module dpll_tb;
    localparam real CLOCK_NS = 10, WINDOW_NS = 16 * CLOCK_NS * 1.05;
    localparam SYNC_PULSES = 48, PULSES = 500;

    reg clk = 0, run = 0, flux = 0, restart = 1;
    always #(CLOCK_NS / 2) clk = !clk;

    wire pulse, pulse_fraction, cell_valid, cell_bit;
    wire [21:0] period;
    dpll_sampler sampler (
        .clk(clk), .rst_n(run), .line(flux), .pulse(pulse), .pulse_fraction(pulse_fraction)
    );
    dpll loop (
        .clk(clk), .run(run), .pulse(pulse), .pulse_fraction(pulse_fraction),
        .nominal(22'd16 << 10), .restart(restart), .phase_gain(4'd2), .frequency_gain(5'd8),
        .bounded(1'b0), .short_gap(2'd0), .min_gap(2'd1),
        .cell_valid(cell_valid), .cell_bit(cell_bit), .error_valid(), .error(), .period(period),
        .clocks_left()
    );

    integer gaps[0:PULSES-1];
    integer sent, received = 0, windows = 0;
    real period_ns;

    always @(posedge clk)
        if (cell_valid) begin
            windows = windows + 1;
            if (cell_bit) begin
                if (received >= SYNC_PULSES && windows != gaps[received])
                    $fatal(1, "gap %0d is %0d windows, not %0d", received, windows, gaps[received]);
                received = received + 1;
                windows  = 0;
            end
        end

    initial begin
        #(4.2 * CLOCK_NS) run = 1;
        for (sent = 0; sent < PULSES; sent = sent + 1) begin
            gaps[sent] = sent < SYNC_PULSES ? 2 : 2 + {$random} % 3;
            #(gaps[sent] * WINDOW_NS - 1) flux = 1;
            #1 flux = 0;
            restart = sent < 2;
        end
        #(2 * WINDOW_NS) period_ns = period / 1024.0 * CLOCK_NS;
        if (received != PULSES) $fatal(1, "%0d of %0d pulses came out", received, PULSES);
        if (period_ns < 0.99 * WINDOW_NS || period_ns > 1.01 * WINDOW_NS)
            $fatal(1, "the period is %f ns, not %f", period_ns, WINDOW_NS);
        $display("PASS: %0d gaps read at 5 %% slow", PULSES - SYNC_PULSES);
        $finish;
    end
endmodule

`default_nettype wire
