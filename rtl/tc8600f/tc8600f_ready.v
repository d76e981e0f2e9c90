`default_nettype none

// Ready, from the intervals between index pulses while the spindle is driven.
//
// Two valid intervals running set it. Five short ones running clear it, and so does one that
// outlasts the window. Such a verdict shows four ticks later; a stopped motor shows at once.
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
  reg            verdict;
  reg [     2:0] dissent;  // intervals running that went against the verdict
  reg [     3:0] delayed;
  assign is_ready = delayed[3];

  wire [BITS-1:0] shortest_ticks =
      only_300_rpm ? SHORTEST_300_RPM_TICKS[BITS-1:0] : SHORTEST_TICKS[BITS-1:0];
  wire overdue = timing && elapsed_ticks == OVERDUE_TICKS[BITS-1:0];
  wire last_straw = dissent == (verdict ? SHORT_TO_CLEAR : VALID_TO_SET) - 1'b1;

  always @(posedge clk or negedge rst_n)
    if (!rst_n) {elapsed_ticks, timing, valid, verdict, dissent, delayed} <= 0;
    else if (!spinning) {timing, valid, verdict, dissent, delayed} <= 0;
    else if (pulse) begin
      {timing, valid, elapsed_ticks} <= {2'b10, {BITS{1'b0}}};
      dissent <= valid == verdict || last_straw ? 3'd0 : dissent + 1'b1;
      if (last_straw) verdict <= valid;
    end else if (tick) begin
      elapsed_ticks <= elapsed_ticks + 1'b1;
      delayed       <= {delayed[2:0], verdict};
      if (overdue) {timing, valid, verdict, dissent} <= 0;
      else if (elapsed_ticks == shortest_ticks) valid <= timing;
    end
endmodule

`default_nettype wire
