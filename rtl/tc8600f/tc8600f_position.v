// SPDX-License-Identifier: MIT
`default_nettype none

// The motor's phases and the track count, and what follows from them: the seek limit, track 0
// and the filter switch.
//
// The count restarts whenever the sensor and the phases say track 0. If the head comes to rest on
// a count of 0 and they do not, steps were lost, and the outer limit lifts until they do.
module tc8600f_position (
    input  wire clk,
    input  wire rst_n,
    input  wire shift,
    input  wire inward,
    input  wire limited,
    input  wire second_due,     // one more shift will come, toward `inward`
    input  wire on_sensor,
    input  wire at_rest,
    output wire moves,          // the phases change at the end of this cycle
    output reg  phase1,
    output reg  phase2,
    output reg  at_track_zero,
    output reg  swfil
);
    localparam [7:0] FILTER_TRACK = 44, LAST_TRACK = 83;

    reg [7:0] track;  // sticks at either end
    reg       zero_known;

    wire zero_found = on_sensor && phase1 && phase2;
    wire at_limit = inward ? track >= LAST_TRACK : track == 0 && zero_known;
    assign moves = shift && !(limited && at_limit);

    wire [7:0] next_track = track + {{7{!inward}}, 1'b1};
    wire count_ends = inward ? &track : track == 0;
    // SWFIL is due sooner than the second shift of a pair, so it goes by where the head will be.
    wire inner = (second_due && !count_ends ? next_track : track) >= FILTER_TRACK;

    always @(posedge clk or negedge rst_n)
        if (!rst_n) begin
            {phase1, phase2} <= 2'b11;
            {track, zero_known, at_track_zero, swfil} <= 0;
        end else begin
            {at_track_zero, swfil} <= {zero_found && !moves, inner};
            if (moves) begin
                {phase1, phase2} <= inward ? {!phase2, phase1} : {phase2, !phase1};
                if (!count_ends) track <= next_track;
            end else if (zero_found) {track, zero_known} <= {8'd0, 1'b1};
            else if (at_rest && track == 0) zero_known <= 1'b0;
        end

`ifdef FLUXBENCH_CHECKERS
    // Where a head that follows the phases is, in tracks from where track 0 was last found.
    reg signed [9:0] head;
    reg              tracked;  // since then, the limit has been on and no lost step has shown
    reg        [1:0] last_phases;
    reg              moved;
    always @(posedge clk or negedge rst_n)
        if (!rst_n) {head, tracked, moved, last_phases} <= {12'd0, 2'b11};
        else begin
            {moved, last_phases} <= {moves, phase1, phase2};
            if (moves) head <= inward ? head + 10'd1 : head - 10'd1;
            if (zero_found && !moves) {head, tracked} <= {10'd0, 1'b1};
            else if (!limited || at_rest && head == 0 && !moves) tracked <= 1'b0;
        end

    wire [1:0] changed = last_phases ^ {phase1, phase2};
    fluxbench_assert one_phase_for_a_move (.holds(moved ? ^changed : changed == 0));
    fluxbench_assert head_within_limits (.holds(!tracked || head >= 0 && head <= 83));
    fluxbench_assert track_zero_on_phase (.holds(!at_track_zero || phase1 && phase2));
`endif

`ifdef FORMAL
    reg running = 1'b0;
    always @(posedge clk) running <= 1'b1;

    always @* begin
        assume (rst_n == running);
        cover (tracked && head == 83 && shift && inward);
        cover (tracked && head == 0 && shift && !inward && changed[1]);
        cover (swfil && changed[0]);
    end
`endif

`ifdef FORMAL_LEMMAS
    always @* if (tracked) assert (head == track && zero_known);
`endif
endmodule

`default_nettype wire
