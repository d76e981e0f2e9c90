// SPDX-License-Identifier: MIT
`default_nettype none

// The Toshiba TC8600F floppy mechanism controller, as it behaves at its pins.
//
// `xin` feeds the input filters and a divider. The rest runs on the 125 kHz clock that this makes,
// so every time is the same at any XIN_HZ. All inputs are asynchronous. The function selection
// holds 33 us after reset. docs/tc8600f.md has the timing of every pin.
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

    // No such modules exist, so every tool stops and shows the name.
    generate
        if (XIN_HZ < 1_000_000 || XIN_HZ > 200_000_000) begin : bad_xin_hz
            XIN_HZ_must_be_from_1_to_200_MHz stop ();
        end
        if (WPSNS_PROTECTED_LEVEL != 0 && WPSNS_PROTECTED_LEVEL != 1) begin : bad_level
            WPSNS_PROTECTED_LEVEL_must_be_0_or_1 stop ();
        end
    endgenerate

    // Pins are combined before they are filtered, so that the filters remove the gates' runts too.
    wire clean_step_n, step_allowed, step_inward;
    wire clean_reset_n, writing, clear_changed, index_hole, in_use;
    wire selected, strap_option;
    wire [3:2] strap_fwsel;
    wire [5:0] slow_levels;
    wire load_request = !hload_n && !ds_n || !hd_hm_n;
    tc8600f_input_filters #(
        .XIN_HZ(XIN_HZ),
        .PULSES(5),
        .LEVELS(10)
    ) inputs (
        .xin(xin),

        .step_n                  (step_n),
        .step_conditions         ({dsout && !write, !dir_n}),
        .filtered_step_n         (clean_step_n),
        .filtered_step_conditions({step_allowed, step_inward}),

        .pulses         ({reset_n, write, dsout && !dkchr_n, ixsns, !inuse_n}),
        .filtered_pulses({clean_reset_n, writing, clear_changed, index_hole, in_use}),

        .levels         ({!ds_n, twostep_artz, fwsel, !mtron_n, load_request, !tzsns_n, !disns_n}),
        .filtered_levels({selected, strap_option, strap_fwsel, slow_levels})
    );

    wire clk, rst_n, tick;
    tc8600f_clock #(
        .XIN_HZ  (XIN_HZ),
        .CYCLE_US(CYCLE_US),
        .TICK_US (TICK_US)
    ) clock (
        .xin    (xin),
        .reset_n(clean_reset_n),
        .clk    (clk),
        .rst_n  (rst_n),
        .tick   (tick)
    );

    wire [1:0] live_fwsel;
    wire motor_on, load_wanted, on_sensor, disk_in;
    fluxbench_synchronizer #(.WIDTH(6)) levels (
        .clk   (clk),
        .rst_n (rst_n),
        .raw   (slow_levels),
        .synced({live_fwsel, motor_on, load_wanted, on_sensor, disk_in})
    );

    wire [5:0] erase_on_cycles;
    wire [6:0] erase_stretch_cycles;
    wire configured, only_300_rpm, motor_off_delay, latched_in_use, radial;
    wire shows_changed, shows_ready, step_in, two_step, return_to_zero;
    tc8600f_function_select #(.CYCLE_US(CYCLE_US)) function_select (
        .clk                (clk),
        .rst_n              (rst_n),
        .strap_fwsel        (strap_fwsel),
        .strap_option       (strap_option),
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
        .step_n        (clean_step_n),
        .inward        (step_inward),
        .step_allowed  (step_allowed),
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
        .ixsns       (index_hole),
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
        .wanted (load_wanted),
        .hden   (hden),
        .hlps   (hlps)
    );

    tc8600f_erase erase_delay (
        .clk          (clk),
        .rst_n        (rst_n),
        .on_cycles    (erase_on_cycles),
        .stretch_cycles(erase_stretch_cycles),
        .write        (writing),
        .erase        (erase)
    );

    wire disk_changed;
    tc8600f_disk_changed change_latch (
        .clk         (clk),
        .rst_n       (rst_n),
        .disk_in     (disk_in),
        .clear       (clear_changed),
        .disk_changed(disk_changed)
    );

    tc8600f_gates #(.WPSNS_PROTECTED_LEVEL(WPSNS_PROTECTED_LEVEL)) gates (
        .reset_n       (reset_n),
        .clean_reset_n (clean_reset_n),
        .rst_n         (rst_n),
        .ds_n          (ds_n),
        .wgate_n       (wgate_n),
        .sisel_n       (sisel_n),
        .inuse_n       (inuse_n),
        .wpsns_n       (wpsns_n),
        .ixsns         (ixsns),
        .selected      (selected),
        .in_use        (in_use),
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

`ifdef FLUXBENCH_CHECKERS
    wire blocked = wpsns_n == WPSNS_PROTECTED_LEVEL[0] || ds_n || wgate_n || !reset_n;
    fluxbench_assert no_write_when_blocked (.holds(!blocked || !write));
    fluxbench_assert no_erase_in_reset (.holds(clean_reset_n || !erase));
    tc8600f_erase_properties #(.QUIET_NS(XIN_HZ < 2_500_000 ? 1100 : 500)) erase_properties (
        .clk  (clk),
        .write(write),
        .erase(erase)
    );
`endif
endmodule

`default_nettype wire
