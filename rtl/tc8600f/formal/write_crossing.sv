// SPDX-License-Identifier: MIT
`default_nettype none

// `raw` may change at any of the four steps of a clock cycle, and so fall between its edges.
module write_crossing (
    input wire raw
);
    localparam CYCLE = 4;

    reg [1:0] step = 0;
    reg rst_n = 1'b0;
    reg [5*CYCLE-1:0] raws = 0, synceds = 0;  // the newest step is bit 0

    wire synced;
    tc8600f_pulse_stretcher crossing (
        .clk   (step[1]),
        .rst_n (rst_n),
        .raw   (raw),
        .synced(synced)
    );

    always @($global_clock) begin
        step    <= step + 1'b1;
        rst_n   <= 1'b1;
        raws    <= {raws, raw};
        synceds <= {synceds, synced};
    end

    wire started_a_while_ago = raws[2*CYCLE+1+:2] == 2'b01;

    always @* begin
        if (!rst_n) assume (!raw);
        if (synced) assert (raws[3*CYCLE:0] != 0);
        if (started_a_while_ago) assert (synceds[3*CYCLE:0] != 0);
        cover (synced && $countones(raws) == 1);
        cover (started_a_while_ago);
    end
endmodule

`default_nettype wire
