// SPDX-License-Identifier: MIT
`default_nettype none

// The whole chip with every pin free. A step is 25 ns, and each phase of `xin` lasts 125 to 200 ns.
module erase (
    input wire [3:0] fwsel,
    input wire xin, reset_n, twostep_artz, hd_hm_n, mtron_n, hload_n, wgate_n, dkchr_n, sisel_n,
    input wire ds_n, dir_n, step_n, inuse_n, wpsns_n, tzsns_n, disns_n, ixsns
);
    wire dsout, head0, erase, write, hden, smps, mtren, linuse, phase1, phase2, hlps, swfil;
    wire ds_rdy, wp, index, track0, ready;
    tc8600f chip (.*);

    (* hierconn *) wire \chip.clk , \chip.rst_n ;
    tc8600f_erase_properties properties (.clk(\chip.clk ), .write(write), .erase(erase));

    reg last_xin = 1'b0, running = 1'b0, wrote = 1'b0;
    reg [2:0] phase_steps = 0;  // less one
    always @($global_clock) begin
        {last_xin, running, wrote} <= {xin, 1'b1, write};
        phase_steps <= xin != last_xin ? 3'd0 : phase_steps + 1'b1;
    end

    (* hierconn *) wire [6:0] \properties.idle_cycles ;
    wire [7:0] idle = \properties.idle_cycles ;

    always @* begin
        assume (xin != last_xin ? phase_steps >= 4 : phase_steps != 7);
        if (!running) assume (!\chip.rst_n );

        cover (erase && write);
        cover (erase && idle == 2);
        cover (wrote && !write && idle == 127);
    end

`ifdef FORMAL_LEMMAS
    // Each stage, from the filter to ERASE, holds only a write that is young enough for it.
    (* hierconn *) wire \properties.true_write , \chip.writing , \chip.erase_delay.was_stretched ;
    (* hierconn *) wire \chip.erase_delay.write_input.sampler.first ;
    (* hierconn *) wire \chip.erase_delay.write_input.catcher.request ;
    (* hierconn *) wire \chip.erase_delay.write_input.catcher.crossing.first ;
    (* hierconn *) wire \chip.erase_delay.write_input.catcher.seen , \chip.erase_delay.writing ;
    (* hierconn *) wire [6:0] \chip.erase_delay.stretch_left ;
    (* hierconn *) wire [5:0] \chip.erase_delay.rise_left , \chip.erase_delay.fall_left ;
    wire requested = \chip.erase_delay.write_input.catcher.request ;
    wire sampled = \chip.erase_delay.write_input.catcher.crossing.first ;
    wire seen = \chip.erase_delay.write_input.catcher.seen ;
    wire was_stretched = \chip.erase_delay.was_stretched ;
    wire [7:0] stretch_left = \chip.erase_delay.stretch_left ;
    wire [7:0] rise_left = \chip.erase_delay.rise_left , fall_left = \chip.erase_delay.fall_left ;

    always @* begin
        if (\chip.writing ) assert (\properties.true_write );
        if (requested != sampled) assert (idle == 0);
        if (sampled != seen || \chip.erase_delay.write_input.sampler.first ) assert (idle <= 1);
        if (\chip.erase_delay.writing ) assert (idle <= 2);
        if (stretch_left != 0) assert (was_stretched);
        if (was_stretched) assert (idle + stretch_left <= 81);
        if (rise_left != 0) assert (rise_left < stretch_left && rise_left <= 37);
        if (erase && !was_stretched) assert (fall_left != 0 && idle + fall_left <= 119);
    end
`endif
endmodule

`default_nettype wire
