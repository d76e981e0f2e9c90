// SPDX-License-Identifier: MIT
`default_nettype none

// Keeps peak shift out of the loop, without having to know its size.
//
// Two transitions at the code's shortest gap push each other apart by equal amounts. So a pulse
// between two short gaps, or two long ones, is where it was written; a lone close pair is right in
// sum; and the two ends of a longer run are dropped, since its middle has already steered.
// That takes the gap after a pulse, so its error waits for up to `short_gap` windows.
module dpll_shift_canceller #(
    parameter WIDTH = 16
) (
    input  wire                    clk,
    input  wire                    run,
    input  wire                    restart,
    input  wire [1:0]              short_gap,  // FM 1, MFM 2, RLL 2,7 3; 0 cancels nothing
    input  wire                    taken,
    input  wire [2:0]              gap,
    input  wire signed [WIDTH-1:0] error,      // of the last pulse; changes after `taken`
    output reg                     steer_valid,
    output reg  signed [WIDTH-1:0] steer_error,
    output reg                     realign     // with `steer_valid`: it came during `restart`
);
    reg                    waiting;       // `error` has not been used or dropped yet
    reg                    immediate;     // it does not wait for the next gap
    reg                    in_restart;
    reg                    after_short;   // the gap before the last pulse was short
    reg                    paired;        // and the one before that was long
    reg signed [WIDTH-1:0] first_of_pair;

    wire long_gap = gap > {1'b0, short_gap};
    wire at_once  = restart || short_gap == 0;
    wire middle   = taken && !long_gap && after_short && !immediate;
    wire lone     = immediate || (long_gap && !after_short);
    wire pair     = long_gap && paired && !immediate;

    always @(posedge clk)
        if (!run) begin
            waiting     <= 0;
            after_short <= 0;
            steer_valid <= 0;
        end else begin
            steer_valid <= waiting && (lone || middle || pair);
            if (waiting) begin
                steer_error <= pair ? error + first_of_pair : error;
                realign     <= in_restart;
                waiting     <= !(immediate || long_gap);
            end
            if (taken) begin
                waiting       <= 1;
                immediate     <= at_once;
                in_restart    <= restart;
                after_short   <= !long_gap;
                paired        <= !long_gap && !after_short && waiting;
                first_of_pair <= error;
            end
        end
endmodule

`default_nettype wire
