// SPDX-License-Identifier: MIT
`default_nettype none

// The whole chip with every input free, `xin` included.
module pins (
    input wire [3:0] fwsel,
    input wire xin, reset_n, twostep_artz, hd_hm_n, mtron_n, hload_n, wgate_n, dkchr_n, sisel_n,
    input wire ds_n, dir_n, step_n, inuse_n, wpsns_n, tzsns_n, disns_n, ixsns
);
    wire dsout, head0, erase, write, hden, smps, mtren, linuse, phase1, phase2, hlps, swfil;
    wire ds_rdy, wp, index, track0, ready;
    tc8600f chip (.*);

    // The proof of the erase tail assumes these ranges of the table.
    wire [5:0] on_cycles;
    wire [6:0] stretch_cycles;
    tc8600f_function_select types (
        .clk                (xin),
        .rst_n              (reset_n),
        .strap_fwsel        (fwsel[3:2]),
        .strap_option       (twostep_artz),
        .live_fwsel         (fwsel[1:0]),
        .erase_on_cycles    (on_cycles),
        .erase_stretch_cycles(stretch_cycles)
    );

    always @* begin
        if (!wpsns_n || ds_n || !reset_n || wgate_n) assert (!write);
        if (!reset_n) assert (!erase);
        assert (on_cycles >= 12 && on_cycles <= 37 && stretch_cycles >= 41 && stretch_cycles <= 78);

        cover (write);
        cover (!wgate_n && !wpsns_n && !ds_n && reset_n);
        cover (!wgate_n && wpsns_n && ds_n && reset_n);
        cover (!wgate_n && wpsns_n && !ds_n && !reset_n);
    end
endmodule

`default_nettype wire
