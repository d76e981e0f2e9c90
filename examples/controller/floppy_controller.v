// SPDX-License-Identifier: MIT
// A small controller that reads or writes one 512-byte MFM sector of a formatted disk.
//
// Hold `write`, `cylinder`, `side` and `sector`, and pulse `start`. When `busy` falls, `status`
// is valid. A read gives each byte with `read_valid`. A write takes `write_byte` on
// `write_taken`, and needs the next one within a byte time. It waits for ever with no disk.
`default_nettype none

module floppy_controller #(
    parameter CLOCK_KHZ = 4000,
    parameter RATE_KBPS = 250,
    parameter STEP_US   = 3000,
    parameter SETTLE_US = 15000
) (
    input  wire       clk,
    input  wire       rst_n,
    input  wire       start,
    input  wire       write,
    input  wire [6:0] cylinder,
    input  wire       side,
    input  wire [7:0] sector,
    output wire       busy,
    output reg  [1:0] status,
    output wire [7:0] read_byte,
    output wire       read_valid,
    input  wire [7:0] write_byte,
    output wire       write_taken,

    output wire       fd_ds_n,
    output wire       fd_motor_n,
    output wire       fd_dir_n,
    output wire       fd_step_n,
    output wire       fd_side_n,
    output wire       fd_wgate_n,
    output wire       fd_wdata_n,
    input  wire       fd_index_n,
    input  wire       fd_track0_n,
    input  wire       fd_wp_n,
    input  wire       fd_rdata_n
);
    localparam [1:0] OK = 0, NOT_FOUND = 1, BAD_CRC = 2, PROTECTED = 3;
    localparam [2:0] IDLE = 0, SEEK = 1, HUNT = 2, ID = 3, READ = 4, GAP = 5, WRITE = 6;
    localparam WINDOW_CLOCKS = CLOCK_KHZ / (2 * RATE_KBPS);
    localparam [9:0] SECTOR_BYTES = 512, GAP_BYTES = 22;
    // Places in a write: 12 zeros, three A1 marks, FB, the data, its CRC, and a gap byte.
    localparam [9:0] MARKS_AT = 12, NAME_AT = 15, DATA_AT = 16, CRC_AT = DATA_AT + SECTOR_BYTES;
    localparam [15:0] CRC_AFTER_MARKS = 16'hCDB4;

    reg [ 2:0] state;
    reg [ 9:0] count;
    reg [15:0] crc;
    reg [ 1:0] index_count;
    reg [ 2:0] index;
    reg motor, after_mark, id_matches;

    wire seeking, inward, step, byte_valid, is_mark, write_pulse, next_byte;

    head_positioner #(
        .CLOCK_KHZ(CLOCK_KHZ),
        .STEP_US  (STEP_US),
        .SETTLE_US(SETTLE_US)
    ) positioner (
        .clk   (clk),
        .rst_n (rst_n),
        .start (start && !busy),
        .target(cylinder),
        .track0(!fd_track0_n),
        .busy  (seeking),
        .inward(inward),
        .step  (step)
    );

    mfm_reader #(
        .WINDOW_CLOCKS(WINDOW_CLOCKS)
    ) reader (
        .clk    (clk),
        .rst_n  (rst_n),
        .pulse  (!fd_rdata_n),
        .data   (read_byte),
        .is_mark(is_mark),
        .valid  (byte_valid)
    );

    wire writing = state == WRITE;
    wire in_marks = count >= MARKS_AT && count < NAME_AT;
    wire in_data = count >= DATA_AT && count < CRC_AT;
    wire [7:0] outgoing = count < MARKS_AT ? 8'h00 : in_marks ? 8'hA1 : count == NAME_AT ? 8'hFB
                        : in_data ? write_byte : count < CRC_AT + 2 ? crc[15:8] : 8'h4E;

    mfm_writer #(
        .WINDOW_CLOCKS(WINDOW_CLOCKS)
    ) writer (
        .clk    (clk),
        .run    (writing),
        .data   (outgoing),
        .is_mark(in_marks),
        .taken  (next_byte),
        .pulse  (write_pulse)
    );

    assign busy        = state != IDLE;
    assign read_valid  = state == READ && byte_valid && count < SECTOR_BYTES;
    assign write_taken = next_byte && in_data;
    assign fd_ds_n     = !busy;
    assign fd_motor_n  = !motor;
    assign fd_dir_n    = !inward;
    assign fd_step_n   = !step;
    assign fd_side_n   = !side;
    assign fd_wgate_n  = !writing;
    assign fd_wdata_n  = !write_pulse;

    // CRC-CCITT. Over a field and its two check bytes it comes to 0.
    function [15:0] crc_with(input [15:0] so_far, input [7:0] data);
        integer i;
        begin
            crc_with = so_far ^ {data, 8'h00};
            for (i = 0; i < 8; i = i + 1)
                crc_with = (crc_with << 1) ^ (crc_with[15] ? 16'h1021 : 16'h0);
        end
    endfunction

    task finish(input [1:0] outcome);
        begin
            status <= outcome;
            state  <= IDLE;
        end
    endtask

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {state, status, count, crc, index_count, index} <= 0;
            {motor, after_mark, id_matches} <= 0;
        end else begin
            index <= {index[1:0], !fd_index_n};
            if (index[2:1] == 2'b01 && index_count != 3) index_count <= index_count + 1;
            if (byte_valid && !writing) begin
                after_mark <= is_mark;
                count      <= count + 1;
                crc        <= is_mark ? CRC_AFTER_MARKS : crc_with(crc, read_byte);
            end

            case (state)
                IDLE: if (start) {state, motor} <= {SEEK, 1'b1};
                SEEK:
                if (write && !seeking && !fd_wp_n) finish(PROTECTED);
                else if (!seeking) {state, index_count, id_matches} <= {HUNT, 2'd0, 1'b0};
                HUNT:
                // Three index pulses are two whole revolutions.
                if (index_count == 3) finish(NOT_FOUND);
                else if (byte_valid && after_mark && !is_mark) begin
                    count <= 0;
                    if (read_byte == 8'hFE) {state, id_matches} <= {ID, 1'b1};
                    else if (read_byte == 8'hFB && id_matches) state <= READ;
                end
                ID:
                if (count == 6) begin
                    count <= 0;
                    state <= write && id_matches && crc == 0 ? GAP : HUNT;
                    if (crc != 0) id_matches <= 0;
                end else if (byte_valid) begin
                    if (count == 0 && read_byte != {1'b0, cylinder}) id_matches <= 0;
                    if (count == 1 && read_byte != {7'd0, side}) id_matches <= 0;
                    if (count == 2 && read_byte != sector) id_matches <= 0;
                end
                READ: if (count == SECTOR_BYTES + 2) finish(crc == 0 ? OK : BAD_CRC);
                GAP:  if (count == GAP_BYTES) {state, count} <= {WRITE, 10'd0};
                default:
                if (next_byte) begin
                    count <= count + 1;
                    crc   <= in_marks ? CRC_AFTER_MARKS : crc_with(crc, outgoing);
                    if (count == CRC_AT + 3) finish(OK);
                end
            endcase
        end
endmodule

`default_nettype wire
