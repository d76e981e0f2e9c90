// SPDX-License-Identifier: MIT
`default_nettype none

// One clock and SOCKETS chips, each with pins of its own. The clock is a quarter of what a chip
// costs to simulate, so scenarios of the same length share it.
module tc8600f_bench #(
    parameter SOCKETS               = 1,
    parameter CLOCK_HZ              = 4_000_000,  // what the chips get
    parameter XIN_HZ                = 4_000_000,  // what they are told
    parameter WPSNS_PROTECTED_LEVEL = 0
);
    localparam real HALF_PERIOD_NS = 0.5e9 / CLOCK_HZ;

    reg xin = 1'b0;
    always begin
        #(HALF_PERIOD_NS) xin = 1'b1;
        #(HALF_PERIOD_NS) xin = 1'b0;
    end

    reg [8*256-1:0] vcd_path;

    for (genvar i = 0; i < SOCKETS; i++) begin : socket
        reg [3:0] fwsel = 0;
        reg reset_n = 0, twostep_artz = 0, hd_hm_n = 1, mtron_n = 1, hload_n = 1, wgate_n = 1;
        reg dkchr_n = 1, sisel_n = 1, ds_n = 1, dir_n = 1, step_n = 1, inuse_n = 1;
        reg wpsns_n = 1, tzsns_n = 1, disns_n = 1, ixsns = 0;
        wire dsout, head0, erase, write, hden, smps, mtren, linuse, phase1, phase2, hlps, swfil;
        wire ds_rdy, wp, index, track0, ready;
        real head_track = 0, spindle_rpm = 0;  // for the waves alone

        // A synthesized netlist has no parameters to set.
        if (XIN_HZ == 4_000_000 && WPSNS_PROTECTED_LEVEL == 0) begin : standard
            tc8600f chip (.*);
        end else begin : custom
            tc8600f #(
                .XIN_HZ               (XIN_HZ),
                .WPSNS_PROTECTED_LEVEL(WPSNS_PROTECTED_LEVEL)
            ) chip (.*);
        end

        initial
            if ($value$plusargs("vcd=%s", vcd_path)) begin
                if (i == 0) $dumpfile(vcd_path);
                // Signal by signal, because Icarus 12 and later cannot dump `socket[i]` as a scope.
                #0 $dumpvars(0, fwsel, reset_n, twostep_artz, hd_hm_n, mtron_n, hload_n, wgate_n,
                    dkchr_n, sisel_n, ds_n, dir_n, step_n, inuse_n, wpsns_n, tzsns_n, disns_n,
                    ixsns, dsout, head0, erase, write, hden, smps, mtren, linuse, phase1, phase2,
                    hlps, swfil, ds_rdy, wp, index, track0, ready, head_track, spindle_rpm);
            end
    end
endmodule

`default_nettype wire
