// SPDX-License-Identifier: MIT
`default_nettype none

// The encoder keeps the code's run lengths, and ordinary data never gives the selected mark.
module am9582_encoder_checker (
    input wire wrclk, rst_n, wg, amc, amf, fm, triple,
    input wire [15:0] mark,
    input wire [1:0] newest
);
    // The last 25 bits, the newest on the right, and how many bits running were written, were
    // written with no mark asked for or under way, and are left of a mark.
    reg [49:2] earlier;
    wire [49:0] track = {earlier, newest};
    reg [4:0] written = 0, ordinary = 0, mark_left = 0;
    wire [4:0] mark_length = triple ? 24 : 8;
    wire in_mark = mark_left != 0 || amc && !amf;

    always @(posedge wrclk) earlier <= track[47:0];

    always @(posedge wrclk or negedge rst_n)
        if (!rst_n) {written, ordinary, mark_left} <= 0;
        else if (!wg) {written, ordinary, mark_left} <= 0;
        else begin
            written   <= written + 5'(written != 25);
            ordinary  <= in_mark ? 0 : ordinary + 5'(ordinary != 25);
            mark_left <= in_mark ? (mark_left != 0 ? mark_left : mark_length) - 1'b1 : 0;
        end

    // The mark ends on the last bit, or a window before for a reader of the wrong polarity.
    wire on_bit = triple ? track[47:0] == {3{mark}} : track[15:0] == mark;
    wire off_bit = triple ? track[48:1] == {3{mark}} : track[16:1] == mark;

    wire too_close = !fm && (track[1:0] == 2'b11 || track[2:1] == 2'b11);
    wire too_far = fm ? track[1:0] == 0 || track[2:1] == 0 : track[3:0] == 0 || track[4:1] == 0;

    fluxbench_assert run_lengths (.holds(written < 3 || !(too_close || too_far)));
    fluxbench_assert no_false_mark (.holds(ordinary < mark_length || !on_bit));
    fluxbench_assert no_false_mark_out_of_step (.holds(ordinary <= mark_length || !off_bit));
endmodule

`default_nettype wire
