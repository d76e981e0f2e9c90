// SPDX-License-Identifier: MIT
`default_nettype none

// Ready, from the intervals between index pulses while the spindle is driven.
//
// Two valid intervals in a row set it. Five short ones in a row clear it, and so does one that
// outlasts the window. Such a change shows four ticks later; a stopped motor shows at once.
module tc8600f_ready #(
    parameter TICK_US = 200
) (
    input  wire clk,
    input  wire rst_n,
    input  wire tick,
    input  wire only_300_rpm,
    input  wire spinning,
    input  wire ixsns,         // asynchronous
    output wire is_ready
);
    // Each acts on the tick after its count. That, and a tick more at each end for the count that a
    // pulse can swallow or just miss, keeps both ends of the window valid.
    localparam SHORTEST_TICKS = 126_000 / TICK_US - 2;
    localparam SHORTEST_300_RPM_TICKS = 158_000 / TICK_US - 2;
    localparam OVERDUE_TICKS = 238_000 / TICK_US + 1;
    localparam BITS = $clog2(OVERDUE_TICKS + 1);
    localparam [2:0] VALID_TO_SET = 2, SHORT_TO_CLEAR = 5;

    wire pulse;
    tc8600f_edge_catcher index_catcher (
        .clk   (clk),
        .rst_n (rst_n),
        .strobe(ixsns),
        .enable(1'b1),
        .caught(pulse)
    );

    reg [BITS-1:0] elapsed_ticks;
    reg            timing;   // a pulse has opened an interval
    reg            valid;    // a pulse now would end a valid interval
    reg            up_to_speed;
    reg [     2:0] contrary_run;  // intervals in a row that disagree with `up_to_speed`
    reg [     3:0] delayed;
    assign is_ready = delayed[3];

    wire [BITS-1:0] shortest_ticks =
        only_300_rpm ? SHORTEST_300_RPM_TICKS[BITS-1:0] : SHORTEST_TICKS[BITS-1:0];
    wire overdue = timing && elapsed_ticks == OVERDUE_TICKS[BITS-1:0];
    wire run_complete = contrary_run == (up_to_speed ? SHORT_TO_CLEAR : VALID_TO_SET) - 1'b1;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) {elapsed_ticks, timing, valid, up_to_speed, contrary_run, delayed} <= 0;
        else if (!spinning) {timing, valid, up_to_speed, contrary_run, delayed} <= 0;
        else if (pulse) begin
            {timing, valid, elapsed_ticks} <= {2'b10, {BITS{1'b0}}};
            contrary_run <= valid == up_to_speed || run_complete ? 3'd0 : contrary_run + 1'b1;
            if (run_complete) up_to_speed <= valid;
        end else if (tick) begin
            elapsed_ticks <= elapsed_ticks + 1'b1;
            delayed       <= {delayed[2:0], up_to_speed};
            if (overdue) {timing, valid, up_to_speed, contrary_run} <= 0;
            else if (elapsed_ticks == shortest_ticks) valid <= timing;
        end
endmodule

`default_nettype wire
