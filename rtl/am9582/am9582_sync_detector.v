// SPDX-License-Identifier: MIT
`default_nettype none

// Finds a sync field, eight pulses running in clock windows, and so learns which windows are which.
//
// Until then, a pulse in a data window flips the polarity and counts as the first of the eight.
module am9582_sync_detector (
    input  wire clk,
    input  wire enable,          // low: back to the search
    input  wire any_pattern,     // count every pulse; RLL has its detector outside the chip
    input  wire cell_valid,
    input  wire cell_bit,
    output reg  in_data_window,  // of the window that comes next
    output reg  broken,          // no run of sync pulses is under way
    output wire synced
);
    reg [3:0] pulses;
    assign synced = pulses[3];

    always @(posedge clk)
        if (!enable) begin
            pulses         <= 0;
            in_data_window <= 0;
            broken         <= 1;
        end else if (cell_valid) begin
            in_data_window <= !in_data_window;
            if (!synced) begin
                if (cell_bit && (any_pattern || !in_data_window)) begin
                    pulses <= pulses + 4'd1;
                    broken <= 0;
                end else if (cell_bit) begin
                    pulses         <= 1;
                    in_data_window <= 1;
                    broken         <= 1;
                end else if (!any_pattern && !in_data_window) begin
                    pulses <= 0;
                    broken <= 1;
                end
            end
        end
endmodule

`default_nettype wire
