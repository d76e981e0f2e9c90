// SPDX-License-Identifier: MIT
// The pins of the BH6626FS. The testbench drives the inputs, and the model the outputs.
`default_nettype none

module bh6626fs_pins;
    reg xhd = 0;
    reg fc = 0;
    reg xgr = 0;
    reg xtr = 0;
    reg xps = 0;
    reg wcc = 0;
    reg xwg = 0;
    reg xeg = 0;
    reg xs1 = 0;
    reg xwd = 0;
    real vcc_v = 0;

    reg rdo = 0;
    reg xlvs = 0;

    reg [8*256-1:0] vcd_path;
    initial
        if ($value$plusargs("vcd=%s", vcd_path)) begin
            $dumpfile(vcd_path);
            $dumplimit(20_000_000);
            $dumpvars(0, xhd, fc, xgr, xtr, xps, wcc, xwg, xeg, xs1, xwd, vcc_v);
            $dumpvars(0, rdo, xlvs);
        end
endmodule

`default_nettype wire
