// SPDX-License-Identifier: MIT
`default_nettype none

// A safety property: an assertion in a proof, and a checker that stops a simulation.
//
// The RTL instantiates it under `ifdef FLUXBENCH_CHECKERS, so that both use the same text.
module fluxbench_assert (
    input wire holds
);
`ifdef FORMAL
    always @* assert (holds);
`else
    // The picosecond lets the signals of one instant settle. X, as before a reset, is no failure.
    always begin
        wait (holds === 1'b0);
        #1ps if (holds === 1'b0) $fatal(1, "property %m failed at %0.3f ns", $realtime / 1ns);
    end
`endif
endmodule

`default_nettype wire
