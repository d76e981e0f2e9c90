// SPDX-License-Identifier: MIT
// Cables with nothing on them, named as different people name theirs. Every line starts at Z.
`default_nettype none

module cables (
    input wire fd_ds_n, fd_motor_n, fd_dir_n, fd_step_n, fd_side_n, fd_wgate_n, fd_wdata_n,
    input wire fd_index_n, fd_track0_n, fd_rdata_n, fd_wp_n, fd_ready_n, fd_dskchg_n, fd_densel,

    input wire hi_drive_select, hi_motor_on, hi_direction, hi_step, hi_side_select, hi_write_gate,
    input wire hi_write_data, hi_index, hi_trk00, hi_read_data, hi_head_load,

    input wire [1:0] two_ds_n,
    input wire two_motea_n, two_moteb_n, two_dir_n, two_step_n, two_side_n, two_wgate_n,
    input wire two_wdata_n, two_index_n, two_track0_n, two_rdata_n, two_wp_n,

    input wire nDS0, nMOTOR, o_dir_n, step_no, SIDE1n, wgate_b, wdata_n_o,
    input wire i_index_n, tr00_ni, rdata_l,
    input wire step, ready, rd_n,
    input wire [7:0] wdata,

    input wire [3:0] odd_pins,
    input wire odd_go, odd_flux_n
);
    reg  glitch = 0;
    wire glitchy_n = !glitch;

    // Pulses `glitchy_n` for no time at all.
    always @(posedge odd_go) begin
        glitch = 1;
        #0 glitch <= 0;
    end
endmodule

`default_nettype wire
