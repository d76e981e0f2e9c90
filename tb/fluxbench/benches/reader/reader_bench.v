// SPDX-License-Identifier: MIT
`default_nettype none

// am9582_reader, looking for one A1, at 32 clocks a window. Python drives the rest.
module reader_bench;
    reg         clk = 0;
    reg         run = 0;
    reg         pulse = 0;
    reg         free_run = 0;
    reg         bounded = 0;
    reg  [8:0]  acquire = 0;
    reg  [8:0]  settle = 0;
    reg  [8:0]  track = 0;
    wire        synced;
    wire        bit_clock;
    wire        bit_valid;
    wire [1:0]  cells;
    wire        delivering;
    wire [21:0] period;

    always #5 clk = !clk;

    am9582_reader reader (
        .clk(clk), .run(run), .gate(1'b1), .pulse(pulse), .pulse_fraction(1'b0),
        .nominal(22'd32 << 10), .armed(1'b1), .mark(16'h4489), .triple(1'b0), .or_deleted(1'b0),
        .dump(1'b0), .free_run(free_run), .acquire(acquire), .settle(settle), .track(track),
        .bounded(bounded), .short_gap(2'd2), .min_gap(2'd1),
        .synced(synced), .deleted(), .bit_clock(bit_clock), .bit_valid(bit_valid), .cells(cells),
        .delivering(delivering), .error_valid(), .error(), .period(period), .clocks_left()
    );

    reg [8*256-1:0] vcd_path;
    initial
        if ($value$plusargs("vcd=%s", vcd_path)) begin
            $dumpfile(vcd_path);
            $dumpvars(1, reader_bench);
        end
endmodule

`default_nettype wire
