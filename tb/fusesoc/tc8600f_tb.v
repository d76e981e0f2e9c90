// SPDX-License-Identifier: MIT
`default_nettype none

// Drive type 14: four steps in and four out, a write with its erase, and a protected disk.
module tc8600f_tb;
    localparam US = 1000;
    // {PHASE1, PHASE2} on the way in, from the right.
    localparam [7:0] INWARD_PHASES = 8'b10_00_01_11;

    reg xin = 0, reset_n = 0, dir_n = 0, step_n = 1, wgate_n = 1, wpsns_n = 1;
    always #125 xin = !xin;

    wire write, erase, wp, phase1, phase2;
    tc8600f chip (
        .xin(xin), .reset_n(reset_n), .fwsel(4'd14), .twostep_artz(1'b0), .hd_hm_n(1'b1),
        .mtron_n(1'b0), .hload_n(1'b1), .wgate_n(wgate_n), .dkchr_n(1'b1), .sisel_n(1'b1),
        .ds_n(1'b0), .dir_n(dir_n), .step_n(step_n), .inuse_n(1'b1), .wpsns_n(wpsns_n),
        .tzsns_n(1'b1), .disns_n(1'b0), .ixsns(1'b0),
        .dsout(), .head0(), .erase(erase), .write(write), .hden(), .smps(), .mtren(), .linuse(),
        .phase1(phase1), .phase2(phase2), .hlps(), .swfil(), .ds_rdy(), .wp(wp), .index(),
        .track0(), .ready()
    );

    reg [1:0] place = 0;

    task step;
        begin
            #(US) step_n = 0;
            #(US) step_n = 1;
            place = dir_n ? place - 1 : place + 1;
            #(3000 * US)
            if ({phase1, phase2} !== INWARD_PHASES[2*place+:2])
                $fatal(1, "the phases are %b%b at place %0d", phase1, phase2, place);
        end
    endtask

    task expect_after(input integer wait_us, input [2:0] wanted);
        #(wait_us * US)
        if ({wp, write, erase} !== wanted)
            $fatal(1, "WP, WRITE and ERASE are %b%b%b, not %b", wp, write, erase, wanted);
    endtask

    initial begin
        #(10 * US) reset_n = 1;
        #(1000 * US) repeat (4) step;
        dir_n = 1;
        repeat (4) step;

        // ERASE follows 314 us after the start and 934 us after the end.
        wgate_n = 0;
        expect_after(300, 3'b010);
        expect_after(28, 3'b011);
        #(1000 * US) wgate_n = 1;
        expect_after(920, 3'b001);
        expect_after(28, 3'b000);

        wpsns_n = 0;
        #(US) wgate_n = 0;
        expect_after(1000, 3'b100);
        $display("PASS: 8 steps, a write with its erase, and none on a protected disk");
        $finish;
    end
endmodule

`default_nettype wire
