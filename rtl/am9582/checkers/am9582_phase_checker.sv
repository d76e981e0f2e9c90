// SPDX-License-Identifier: MIT
`default_nettype none

// Since reset, `out` has had no phase shorter than the shortest of the two clocks behind it.
//
// The proofs of the reference and the clock switch state this in steps; this is the same in time.
module am9582_phase_checker (
    input wire rst_n,
    input wire [1:0] sources,
    input wire out
);
    localparam real NEVER = 1e30;
    wire [2:0] clocks = {out, sources};

    for (genvar i = 0; i < 3; i++) begin : timer
        realtime changed = 0, shortest = NEVER;
        // A reset may cut a phase short, so the one that it ends or begins does not count.
        reg whole = 1'b0;

        always @(clocks[i] or negedge rst_n) begin
            if (rst_n !== 1'b1) shortest = NEVER;
            else if ((whole || i < 2) && $realtime - changed < shortest)
                shortest = $realtime - changed;
            whole   = rst_n === 1'b1;
            changed = $realtime;
        end
    end

    // Half a picosecond allows for the rounding of reals.
    fluxbench_assert no_short_phase (
        .holds(timer[2].shortest + 1ps / 2 > timer[0].shortest
            || timer[2].shortest + 1ps / 2 > timer[1].shortest || timer[2].shortest == NEVER)
    );
endmodule

`default_nettype wire
