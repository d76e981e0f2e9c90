// SPDX-License-Identifier: MIT
`default_nettype none

// The loop at its default size. Pulses, gains and every control may change at every clock.
module bounds (
    input wire clk, run, pulse, pulse_fraction, restart, bounded,
    input wire [21:0] nominal,
    input wire [3:0] phase_gain,
    input wire [4:0] frequency_gain,
    input wire [1:0] short_gap, min_gap
);
    wire [21:0] period;
    dpll loop (.*, .cell_valid(), .cell_bit(), .error_valid(), .error(), .clocks_left());

    reg [1:0] age = 0;
    reg [21:0] last_nominal;
    reg recentred;
    always @(posedge clk) begin
        if (age != 3) age <= age + 1'b1;
        last_nominal <= nominal;
        recentred    <= restart || !run;
    end

    // `period` is a clock behind `nominal`.
    wire [22:0] lowest = last_nominal - last_nominal / 8;
    wire [22:0] highest = last_nominal + last_nominal / 8;

    always @* begin
        assume (nominal < 7 << 19);
        if (age != 3) assume (!run);
        if (!recentred) assume (nominal == last_nominal);

        if (age == 3) begin
            assert (lowest <= period && period <= highest);
            cover (period > last_nominal + last_nominal / 16);
            cover (period < last_nominal - last_nominal / 16);
        end
    end
endmodule

`default_nettype wire
