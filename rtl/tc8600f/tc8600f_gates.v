// SPDX-License-Identifier: MIT
`default_nettype none

// The outputs that follow a pin within 200 ns, and so cannot wait for a clock, and the lamp.
//
// Each is a function of pins and registers in which no pin acts in both senses, so one edge in
// gives at most one edge out. Everything but HEAD0 is low in reset.
module tc8600f_gates #(
    parameter WPSNS_PROTECTED_LEVEL = 0
) (
    input  wire reset_n,
    input  wire clean_reset_n,   // `reset_n`, filtered
    input  wire rst_n,           // and then held until the clock starts
    input  wire ds_n,
    input  wire wgate_n,
    input  wire sisel_n,
    input  wire inuse_n,
    input  wire wpsns_n,
    input  wire ixsns,
    input  wire selected,        // these two are filtered, and `selected` is the slower
    input  wire in_use,
    input  wire configured,
    input  wire radial,
    input  wire latched_in_use,
    input  wire shows_changed,
    input  wire shows_ready,
    input  wire is_ready,
    input  wire at_track_zero,
    input  wire disk_changed,
    output wire dsout,
    output wire write,
    output wire head0,
    output wire linuse,
    output wire ds_rdy,
    output wire wp,
    output wire index,
    output wire track0,
    output wire ready
);
    localparam PROTECTED = WPSNS_PROTECTED_LEVEL != 0;

    // One step from the pins: through a chain of gates, a simulator would show a pulse of no width
    // when two of them change together. An `always @*` would stay X until a pin first changed.
    function may_write(input [3:0] pins);
        may_write = pins == {3'b100, !PROTECTED};
    endfunction
    assign write = may_write({reset_n, ds_n, wgate_n, wpsns_n});

    // A `reset_n` that is low from the start has no edge in a simulator, but `rst_n` has.
    reg in_use_at_select;
    always @(posedge selected or negedge rst_n)
        if (!rst_n) in_use_at_select <= 1'b0;
        else in_use_at_select <= in_use;

    // A reset clears `configured` and the type together, so it must close these first.
    wire running = clean_reset_n && configured;
    wire on_cable = dsout || running && radial;
    wire pin_33 = (disk_changed || !shows_changed) && (is_ready || !shows_ready);

    assign dsout  = reset_n && !ds_n;
    assign head0  = sisel_n;
    assign linuse = running && (latched_in_use ? in_use_at_select : !inuse_n);
    assign ds_rdy = dsout && running && pin_33;
    assign wp     = dsout && wpsns_n == PROTECTED;
    assign track0 = dsout && at_track_zero;
    assign index  = on_cable && ixsns;
    assign ready  = on_cable && is_ready;
endmodule

`default_nettype wire
