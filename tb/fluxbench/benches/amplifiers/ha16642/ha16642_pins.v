// SPDX-License-Identifier: MIT
// The pins of the HA16642. The testbench drives the inputs, and the model the outputs.
`default_nettype none

module ha16642_pins;
    reg wg_n = 0;
    reg eg_n = 0;
    reg hs = 0;
    reg its = 0;
    reg wd = 0;
    real vgg_v = 0;
    real vcc2_v = 0;

    reg rd_data = 0;
    reg psm = 0;
    reg rw_sw = 0;
    real com0_v = 0;
    real com1_v = 0;

    reg [8*256-1:0] vcd_path;
    initial
        if ($value$plusargs("vcd=%s", vcd_path)) begin
            $dumpfile(vcd_path);
            $dumplimit(20_000_000);
            $dumpvars(0, wg_n, eg_n, hs, its, wd, vgg_v, vcc2_v);
            $dumpvars(0, rd_data, psm, rw_sw, com0_v, com1_v);
        end
endmodule

`default_nettype wire
