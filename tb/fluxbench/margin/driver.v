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
  reg [63:0] event_ps = 0;
  reg [2:0] written;

  // Runs just before each event, when glitches and short delays are over, and dates what it
  // sees to the event before.
  task write_seen;
    begin
      written = seen;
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
        event_ps = $time;
        clock = !clock;
      end
      if (crystal_half_ps != 0)
        #2 forever begin
          #(crystal_half_ps) if (seen !== written) write_seen;
          event_ps = $time;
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
          event_ps = $time;
          levels = word[TIME_SHIFT-1:0];
        end
        $fdisplay(trace, "%h", -64'd1);
        $fclose(trace);
        $finish;
      end
    join
  end
endmodule
