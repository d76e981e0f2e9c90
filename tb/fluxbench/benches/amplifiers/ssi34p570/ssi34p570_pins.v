// SPDX-License-Identifier: MIT
// The pins of the SSI 34P570. The testbench drives the inputs, and the model the outputs.
`default_nettype none

module ssi34p570_pins;
    reg rw = 0;
    reg hs = 0;
    reg cb = 0;
    reg rece = 0;
    reg wdi = 0;
    real vcc_v = 0;
    real vdd_v = 0;

    reg rdp = 0;
    real vct_v = 0;

    reg [8*256-1:0] vcd_path;
    initial
        if ($value$plusargs("vcd=%s", vcd_path)) begin
            $dumpfile(vcd_path);
            $dumplimit(20_000_000);
            $dumpvars(0, rw, hs, cb, rece, wdi, vcc_v, vdd_v);
            $dumpvars(0, rdp, vct_v);
        end
endmodule

`default_nettype wire
