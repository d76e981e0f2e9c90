// Plays one stimulus into the margin wrapper under Icarus: +stimuli=FILE +traces=FILE. See
// simulators.py for the words of both files; driver.cpp does the same under Verilator.
`timescale 1ps / 1ps
module fluxbench_margin_driver;
  localparam TIME_SHIFT = 4;
  localparam EVENTS_PER_HEARTBEAT = 64;

  reg clock = 1'b0, crystal = 1'b0;
  reg  [3:0] levels;
  wire [2:0] seen;
  fluxbench_margin_wrapper wrapper (
      .clock(clock),
      .crystal(crystal),
      .levels(levels),
      .seen(seen)
  );

  reg [8*4096-1:0] path;
  integer stimuli, trace, status, count;
  reg [63:0] clock_half_ps, crystal_half_ps, event_count, word;
  reg [63:0] levels_ps = 0, event_ps;
  reg [2:0] written;

  // The later of `time_ps` and a clock's last edge before now. Noting each edge would be slow.
  function [63:0] or_edge(input [63:0] time_ps, input [63:0] half_ps, input [63:0] start_ps);
    reg [63:0] edge_ps;
    begin
      edge_ps = 0;
      if (half_ps != 0 && $time > start_ps + half_ps)
        edge_ps = ($time - start_ps - 1) / half_ps * half_ps + start_ps;
      or_edge = edge_ps > time_ps ? edge_ps : time_ps;
    end
  endfunction

  // Runs just before each event, when glitches and short delays are over, and dates what it
  // sees to the event before.
  task write_seen;
    begin
      written  = seen;
      event_ps = or_edge(or_edge(levels_ps, clock_half_ps, 0), crystal_half_ps, 2);
      $fdisplay(trace, "%h", {event_ps[59:0], seen[0] === 1'bx || seen[1] === 1'bx,
                              seen[2] === 1'b1, seen[1] === 1'b1, seen[0] === 1'b1});
    end
  endtask

  initial begin
    if ($value$plusargs("stimuli=%s", path)) stimuli = $fopen(path, "r");
    if ($value$plusargs("traces=%s", path)) trace = $fopen(path, "w");
    status = $fscanf(stimuli, "%h %h %h", clock_half_ps, crystal_half_ps, event_count);
    fork
      forever begin
        #(clock_half_ps) if (seen !== written) write_seen;
        clock = !clock;
      end
      if (crystal_half_ps != 0)
        #2 forever begin
          #(crystal_half_ps) if (seen !== written) write_seen;
          crystal = !crystal;
        end
      begin
        for (count = 0; count < event_count; count = count + 1) begin
          status = $fscanf(stimuli, "%h", word);
          #((word >> TIME_SHIFT) - $time) if (seen !== written) write_seen;
          if (count % EVENTS_PER_HEARTBEAT == 0) begin
            write_seen;
            $fflush(trace);
          end
          levels_ps = $time;
          levels = word[TIME_SHIFT-1:0];
        end
        $fdisplay(trace, "%h", -64'd1);
        $fclose(trace);
        $finish;
      end
    join
  end
endmodule
