// SPDX-License-Identifier: MIT
`default_nettype none

// A step is a window: the clock window while WRCLK is high, then the data window. The reader starts
// anywhere in a run of zeros. Eight or more zeros later comes the mark, then any data for ever.
module round_trip (
    input wire clk, start_reading, start_mark, data
);
    wire [15:0] mark;
    wire [1:0] fam;
    wire fm, triple, or_deleted, dump, rll_latched;
    any_mode mode (.*);
    always @* assume (!dump && !rll_latched);

    reg rst_n = 1'b0, wrclk = 1'b1, gate = 1'b0, amc = 1'b0;
    wire [5:0] sent_cells;
    wire amf;
    am9582_encoder encoder (.*, .wg(1'b1), .wrdat(amf && data), .cells(sent_cells));

    wire [1:0] cells;
    wire synced, deleted, bit_valid, delivering;
    am9582_reader reader (
        .*, .run(rst_n), .pulse(sent_cells[wrclk]), .armed(1'b1), .free_run(1'b0),
        .pulse_fraction(), .nominal(), .acquire(), .settle(), .track(), .bounded(), .short_gap(),
        .min_gap(), .bit_clock(), .error_valid(), .error(), .period(), .clocks_left()
    );

    // Of the bit that is being sent and the one before: whether it is data, and its value.
    reg [1:0] is_data = 0, value;
    reg [1:0] age = 0;
    reg [3:0] zeros_read = 0;
    reg [4:0] mark_sent = 0;
    always @(posedge clk) begin
        {rst_n, wrclk} <= {1'b1, !wrclk};
        if (age != 3) age <= age + 1'b1;
        if (age == 3 && start_reading) gate <= 1'b1;
        if (wrclk) begin
            if (gate && zeros_read != 8) zeros_read <= zeros_read + 1'b1;
            if (gate && zeros_read >= 7 && start_mark) amc <= 1'b1;
        end else begin
            {is_data, value} <= {is_data[0], amf, value[0], data};
            if (amc && !amf) mark_sent <= mark_sent + 1'b1;
        end
    end

    wire delivered = bit_valid && delivering;

    always @*
        if (age == 3) begin
            assert (delivered == (wrclk && is_data[1]));
            if (delivered) assert (cells[0] == value[1]);
            if (delivered && fm) assert (deleted == (fam == 2'b11));

            cover (delivered && cells[0] && fm && deleted);
            cover (delivered && !cells[0] && !fm && !triple);
            cover (delivered && triple);
        end

`ifdef FORMAL_LEMMAS
    // Writer and reader are at the same place in the field.
    (* hierconn *) wire [4:0] \encoder.mark_bits , \reader.mark_detector.bits_seen ;
    (* hierconn *) wire [3:0] \reader.sync_detector.pulses ;
    (* hierconn *) wire \reader.in_data_window , \reader.mark_detector.like_mark ;
    (* hierconn *) wire \reader.mark_detector.found ;
    wire [4:0] mark_length = triple ? 24 : 8;
    wire [4:0] mark_read = is_data[0] || mark_sent == 0 ? mark_sent : mark_sent - 1'b1;

    always @* begin
        assert (rst_n == (age != 0));
        if (age != 3) assert (!gate && wrclk == !age[0]);
        if (!gate) assert (zeros_read == 0);
        if (amc) assert (zeros_read == 8);
        if (mark_sent != 0) assert (amc);
        if (is_data != 0) assert (amf && is_data[0]);
        if (age == 3) begin
            assert (\reader.sync_detector.pulses == zeros_read && zeros_read <= 8);
            if (zeros_read != 0) assert (\reader.in_data_window == !wrclk);
            assert (mark_sent <= mark_length && amf == (mark_sent == mark_length));
            assert (\encoder.mark_bits == (amf ? 0 : mark_sent));
            assert (\reader.mark_detector.bits_seen == mark_read);
            assert (\reader.mark_detector.found == is_data[0] && \reader.mark_detector.like_mark );
            if (fm) assert (deleted == ((mark ^ 16'hF56A) >> 16 - 2 * mark_read == 0));
        end
    end
`endif
endmodule

`default_nettype wire
