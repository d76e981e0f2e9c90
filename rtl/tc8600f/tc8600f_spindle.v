// SPDX-License-Identifier: MIT
`default_nettype none

// The spindle motor runs only with a disk in: for the host, through the off delay, and from the
// moment a disk goes in until it has shown ready, so that the hub grips it well.
module tc8600f_spindle #(
    parameter TICK_US = 200
) (
    input  wire clk,
    input  wire rst_n,
    input  wire tick,
    input  wire motor_off_delay,
    input  wire motor_on,
    input  wire disk_in,
    input  wire disk_out,         // neither is high just after reset
    input  wire is_ready,
    output reg  mtren
);
    wire delay_over;
    tc8600f_timer #(.TICKS(2_500_000 / TICK_US)) off_delay (
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick),
        .restart(motor_on),
        .expired(delay_over)
    );

    reg       requested;  // the host has run this disk
    reg [2:0] chucking;   // drains a bit a tick once ready, so that READY is wide enough to see

    wire coasting = motor_off_delay && requested && !delay_over;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {requested, chucking, mtren} <= 0;
        else if (disk_out) {requested, chucking, mtren} <= {1'b0, 3'b111, 1'b0};
        else begin
            requested <= motor_on || coasting;
            mtren     <= disk_in && (motor_on || coasting || chucking[0]);
            if (tick) if (is_ready) chucking <= chucking >> 1;
        end
endmodule

`default_nettype wire
