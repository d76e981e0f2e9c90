// SPDX-License-Identifier: MIT
`default_nettype none

// The Toshiba TC8600F floppy mechanism controller, as it behaves at its pins.
//
// `xin` feeds one divider, and the rest runs on the 125 kHz clock that it makes, so every time is
// the same at any XIN_HZ. All inputs are asynchronous. `reset_n` acts at once, at any width, and
// the function selection holds 32 us after it. docs/tc8600f.md has the timing of every pin.
module tc8600f #(
    parameter integer XIN_HZ                = 4_000_000,  // 1 to 200 MHz
    parameter integer WPSNS_PROTECTED_LEVEL = 0           // level of `wpsns_n` on a protected disk
) (
    input  wire       xin,
    input  wire       reset_n,
    input  wire [3:0] fwsel,
    input  wire       twostep_artz,
    input  wire       hd_hm_n,
    input  wire       mtron_n,
    input  wire       hload_n,
    input  wire       wgate_n,
    input  wire       dkchr_n,
    input  wire       sisel_n,
    input  wire       ds_n,
    input  wire       dir_n,
    input  wire       step_n,
    input  wire       inuse_n,
    input  wire       wpsns_n,
    input  wire       tzsns_n,
    input  wire       disns_n,
    input  wire       ixsns,
    output wire       dsout,
    output wire       head0,
    output wire       erase,
    output wire       write,
    output wire       hden,
    output wire       smps,
    output wire       mtren,
    output wire       linuse,
    output wire       phase1,
    output wire       phase2,
    output wire       hlps,
    output wire       swfil,
    output wire       ds_rdy,
    output wire       wp,
    output wire       index,
    output wire       track0,
    output wire       ready
);
    // The erase delays set the cycle; the 2STEP delay sets the tick.
    localparam CYCLE_US = 8;
    localparam TICK_US = 200;

    initial begin
        if (XIN_HZ < 1_000_000 || XIN_HZ > 200_000_000) begin
            $display("tc8600f: XIN_HZ is %0d; it must be from 1000000 to 200000000", XIN_HZ);
            $finish;
        end
        if (WPSNS_PROTECTED_LEVEL != 0 && WPSNS_PROTECTED_LEVEL != 1) begin
            $display("tc8600f: WPSNS_PROTECTED_LEVEL is %0d; it must be 0 or 1",
                     WPSNS_PROTECTED_LEVEL);
            $finish;
        end
    end

    wire clk, rst_n, tick;
    tc8600f_clock #(
        .XIN_HZ  (XIN_HZ),
        .CYCLE_US(CYCLE_US),
        .TICK_US (TICK_US)
    ) clock (
        .xin    (xin),
        .reset_n(reset_n),
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick)
    );

    wire [1:0] live_fwsel;
    wire motor_on, load_line, load_with_motor, selected, on_sensor, disk_in;
    fluxbench_synchronizer #(.WIDTH(8)) inputs (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   ({fwsel[1:0], !mtron_n, !hload_n, !hd_hm_n, !ds_n, !tzsns_n, !disns_n}),
        .synced({live_fwsel, motor_on, load_line, load_with_motor, selected, on_sensor, disk_in})
    );

    wire [5:0] erase_on_cycles;
    wire [6:0] erase_stretch_cycles;
    wire configured, only_300_rpm, motor_off_delay, latched_in_use, radial;
    wire shows_changed, shows_ready, step_in, two_step, return_to_zero;
    tc8600f_function_select #(.CYCLE_US(CYCLE_US)) function_select (
        .clk                (clk),
        .rst_n              (rst_n),
        .strap_fwsel        (fwsel[3:2]),
        .strap_option       (twostep_artz),
        .live_fwsel         (live_fwsel),
        .configured         (configured),
        .erase_on_cycles    (erase_on_cycles),
        .erase_stretch_cycles(erase_stretch_cycles),
        .only_300_rpm       (only_300_rpm),
        .motor_off_delay    (motor_off_delay),
        .latched_in_use     (latched_in_use),
        .shows_changed      (shows_changed),
        .shows_ready        (shows_ready),
        .radial             (radial),
        .step_in            (step_in),
        .two_step           (two_step),
        .return_to_zero     (return_to_zero)
    );

    // Until the synchronizer has filled, the drive is not known to be empty.
    wire disk_out = configured && !disk_in;

    wire at_track_zero;
    tc8600f_stepper #(.TICK_US(TICK_US)) stepper (
        .clk           (clk),
        .rst_n         (rst_n),
        .tick          (tick),
        .configured    (configured),
        .step_in       (step_in),
        .two_step      (two_step),
        .return_to_zero(return_to_zero),
        .step_n        (step_n),
        .dir_n         (dir_n),
        .step_allowed  (dsout && !write),
        .on_sensor     (on_sensor),
        .phase1        (phase1),
        .phase2        (phase2),
        .smps          (smps),
        .at_track_zero (at_track_zero),
        .swfil         (swfil)
    );

    wire is_ready;
    tc8600f_ready #(.TICK_US(TICK_US)) ready_detector (
        .clk         (clk),
        .rst_n       (rst_n),
        .tick        (tick),
        .only_300_rpm(only_300_rpm),
        .spinning    (mtren),
        .ixsns       (ixsns),
        .is_ready    (is_ready)
    );

    tc8600f_spindle #(.TICK_US(TICK_US)) spindle (
        .clk            (clk),
        .rst_n          (rst_n),
        .tick           (tick),
        .motor_off_delay(motor_off_delay),
        .motor_on       (motor_on),
        .disk_in        (disk_in),
        .disk_out       (disk_out),
        .is_ready       (is_ready),
        .mtren          (mtren)
    );

    tc8600f_head_load #(.TICK_US(TICK_US)) head_load (
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick),
        .allowed(motor_on && disk_in),
        .wanted (load_line && selected || load_with_motor),
        .hden   (hden),
        .hlps   (hlps)
    );

    tc8600f_erase erase_delay (
        .clk          (clk),
        .rst_n        (rst_n),
        .on_cycles    (erase_on_cycles),
        .stretch_cycles(erase_stretch_cycles),
        .write        (write),
        .erase        (erase)
    );

    wire disk_changed;
    tc8600f_disk_changed change_latch (
        .clk         (clk),
        .rst_n       (rst_n),
        .disk_in     (disk_in),
        .clear       (dsout && !dkchr_n),
        .disk_changed(disk_changed)
    );

    tc8600f_gates #(.WPSNS_PROTECTED_LEVEL(WPSNS_PROTECTED_LEVEL)) gates (
        .reset_n       (reset_n),
        .rst_n         (rst_n),
        .ds_n          (ds_n),
        .wgate_n       (wgate_n),
        .sisel_n       (sisel_n),
        .inuse_n       (inuse_n),
        .wpsns_n       (wpsns_n),
        .ixsns         (ixsns),
        .configured    (configured),
        .radial        (radial),
        .latched_in_use(latched_in_use),
        .shows_changed (shows_changed),
        .shows_ready   (shows_ready),
        .is_ready      (is_ready),
        .at_track_zero (at_track_zero),
        .disk_changed  (disk_changed),
        .dsout         (dsout),
        .write         (write),
        .head0         (head0),
        .linuse        (linuse),
        .ds_rdy        (ds_rdy),
        .wp            (wp),
        .index         (index),
        .track0        (track0),
        .ready         (ready)
    );
endmodule

`default_nettype wire
