// SPDX-License-Identifier: MIT
`default_nettype none

// The whole chip with every input free, `xin` included. The properties are in the RTL.
module pins (
    input wire [3:0] fwsel,
    input wire xin, reset_n, twostep_artz, hd_hm_n, mtron_n, hload_n, wgate_n, dkchr_n, sisel_n,
    input wire ds_n, dir_n, step_n, inuse_n, wpsns_n, tzsns_n, disns_n, ixsns
);
    wire dsout, head0, erase, write, hden, smps, mtren, linuse, phase1, phase2, hlps, swfil;
    wire ds_rdy, wp, index, track0, ready;
    tc8600f chip (.*);

    always @* begin
        cover (write);
        cover (!wgate_n && !wpsns_n && !ds_n && reset_n);
        cover (!wgate_n && wpsns_n && ds_n && reset_n);
        cover (!wgate_n && wpsns_n && !ds_n && !reset_n);
    end
endmodule

`default_nettype wire
