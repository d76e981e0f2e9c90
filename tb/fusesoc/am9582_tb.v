// SPDX-License-Identifier: MIT
`default_nettype none

// One chip writes a field at 5 Mbit/s, and another, whose crystal is 3 % faster, reads it. Both
// run from 80 MHz, which is the least `clk` for that rate.
module am9582_tb;
    localparam real CELL_NS = 200;
    localparam READY_CELLS = 256, SYNC_BITS = 32, DATA_BITS = 1024;

    reg clk = 0, writer_x1 = 0, reader_x1 = 0;
    always #6.25 clk = !clk;
    always #(CELL_NS / 2 + 0.013) writer_x1 = !writer_x1;
    always #(CELL_NS / 2 / 1.03) reader_x1 = !reader_x1;

    reg rst_n = 0, wg = 0, write_amc = 0, wrdat = 0, rg = 0;
    wire wrclk, written, flux, read_clock, found, rddat;

    am9582 #(.WINDOW_BITS(8)) writer (
        .clk(clk), .rst_n(rst_n), .x1(writer_x1), .selen_n(1'b0), .f_h(1'b0), .fam(2'b00),
        .pcen_sd(1'b0), .pcdly(8'd0), .rg(1'b0), .wg(wg), .amc(write_amc), .wrclk(wrclk),
        .wrdat(wrdat), .mfm_rddat(1'b0),
        .rd_ref_clk(wrclk), .rddat(), .amf(written), .fddam_2f(), .mfm_wrdat(flux)
    );
    am9582 #(.WINDOW_BITS(8)) reader (
        .clk(clk), .rst_n(rst_n), .x1(reader_x1), .selen_n(1'b0), .f_h(1'b0), .fam(2'b00),
        .pcen_sd(1'b0), .pcdly(8'd0), .rg(rg), .wg(1'b0), .amc(rg), .wrclk(1'b0),
        .wrdat(1'b0), .mfm_rddat(flux),
        .rd_ref_clk(read_clock), .rddat(rddat), .amf(found), .fddam_2f(), .mfm_wrdat()
    );

    reg [DATA_BITS-1:0] data;
    integer sent, received = 0;

    initial begin
        repeat (DATA_BITS / 32) data = {data, $random};
        #(2 * CELL_NS) rst_n = 1;
        #(READY_CELLS * CELL_NS) @(negedge wrclk) {wg, rg} = 2'b11;
        repeat (SYNC_BITS) @(negedge wrclk);
        write_amc = 1;
        wait (written);
        for (sent = 0; sent < DATA_BITS; sent = sent + 1) @(negedge wrclk) wrdat = data[sent];
    end

    always @(negedge read_clock)
        if (found) begin
            if (rddat !== data[received]) $fatal(1, "bit %0d was read as %b", received, rddat);
            received = received + 1;
            if (received == DATA_BITS) begin
                $display("PASS: %0d bits written and read at 5 Mbit/s from 80 MHz", DATA_BITS);
                $finish;
            end
        end

    initial #((READY_CELLS + 2 * DATA_BITS) * CELL_NS) $fatal(1, "only %0d bits read", received);
endmodule

`default_nettype wire
