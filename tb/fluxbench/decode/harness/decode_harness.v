// SPDX-License-Identifier: MIT
`default_nettype none

// Plays requests into decode_reader, exactly as decode_harness.cpp does.
module decode_harness;
    localparam FRACTION_BITS = 6, RESET_CLOCKS = 8;
    localparam NEVER = 32'h7FFF_FFFF;

    reg        clk = 0, run = 0, pulse = 0;
    reg [55:0] controls;
    reg [5:0]  pulse_fraction = 0;
    wire        delivered;
    wire [15:0] bit_record;

    decode_reader reader (
        .clk(clk), .run(run), .controls(controls), .pulse(pulse), .pulse_fraction(pulse_fraction),
        .delivered(delivered), .bit_record(bit_record)
    );

    fluxbench_pipes pipes ();

    int pulses[];
    integer pulse_count, search_clocks, last_clock, wanted;
    integer next, due, count, clock, limit, value;

    task load_pulses;
        begin
            pulses = new[pulse_count + 1];
            for (next = 0; next < pulse_count; next = next + 1) begin
                pipes.take(value);
                pulses[next] = value;
            end
            pulses[pulse_count] = NEVER;
        end
    endtask

    task play;
        begin
            {run, pulse} = 0;
            repeat (RESET_CLOCKS) begin
                #1 clk = 1;
                #1 clk = 0;
            end
            run   = 1;
            next  = 0;
            count = 0;
            due   = pulses[0] >> FRACTION_BITS;
            limit = search_clocks;
            for (clock = 0; clock < limit; clock = clock + 1) begin
                pulse = due == clock;
                if (pulse) begin
                    pulse_fraction = pulses[next];
                    while (due == clock) begin
                        next = next + 1;
                        due  = pulses[next] >> FRACTION_BITS;
                    end
                end
                #1 clk = 1;
                #1 clk = 0;
                if (delivered) begin
                    pipes.put({16'd0, clock, bit_record});
                    count = count + 1;
                    limit = count < wanted ? last_clock : 0;
                end
            end
        end
    endtask

    initial forever begin
        pipes.take(value);
        pulse_count = value - 4;
        pipes.take(controls);
        pipes.take(search_clocks);
        pipes.take(last_clock);
        pipes.take(wanted);
        load_pulses;
        play;
        pipes.end_reply;
    end
endmodule

`default_nettype wire
