// SPDX-License-Identifier: MIT
`default_nettype none

// For properties about time: `held` says that `level` has been high for longer than NS.
module fluxbench_held #(
    parameter NS      = 100,
    parameter STEP_NS = 25    // the time that one step of a proof stands for
) (
    input  wire level,
    output wire held
);
`ifdef FORMAL
    reg [7:0] steps = 0;
    always @($global_clock) steps <= level ? steps + !held : 8'd0;
    assign held = level && steps >= NS / STEP_NS;
`else
    integer changes = 0, old_changes = 0;
    reg high = 1'b0;  // `level` itself would rise before the count did, and `held` would glitch
    always @(level) begin
        changes = changes + 1;
        high = level;
        old_changes <= #(NS * 1ns + 1ps) changes;
    end
    assign held = high && old_changes == changes;
`endif
endmodule

`default_nettype wire
