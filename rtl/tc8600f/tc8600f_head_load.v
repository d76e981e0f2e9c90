// SPDX-License-Identifier: MIT
`default_nettype none

// The head-load solenoid. It outlasts `wanted` by the unload delay, but drops with `allowed`.
// Once it has pulled in, `hlps` lets the holding current fall.
module tc8600f_head_load #(
    parameter TICK_US = 200
) (
    input  wire clk,
    input  wire rst_n,
    input  wire tick,
    input  wire allowed,
    input  wire wanted,
    output reg  hden,
    output reg  hlps
);
    wire delay_over, pulled_in;

    tc8600f_timer #(.TICKS(485_000 / TICK_US)) unload_delay (
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick),
        .restart(wanted),
        .expired(delay_over)
    );

    // The limits of 59 and 63 ms leave 60.5 to 61.4 ms for a clock that is 2.5 % out.
    tc8600f_timer #(.TICKS(61_000 / TICK_US)) pull_in (
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick),
        .restart(!hden),
        .expired(pulled_in)
    );

    wire load = allowed && (wanted || hden && !delay_over);
    wire save = load && hden && pulled_in;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {hden, hlps} <= 0;
        else {hden, hlps} <= {load, save};
endmodule

`default_nettype wire
