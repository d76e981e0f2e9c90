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
    input  wire [1:0]              short_gap,  // FM 1, MFM 2, RLL 2,7 3; 0 passes each error at once
    input  wire                    taken,
    input  wire [2:0]              gap,
    input  wire signed [WIDTH-1:0] error,      // of the last pulse; changes after `taken`
    output reg                     pull_valid,
    output reg  signed [WIDTH-1:0] pull,
    output reg                     snap        // with `pull_valid`: the pulse came during `restart`
);
    reg                    waiting;       // `error` has not been used or dropped yet
    reg                    hurried;       // it goes out at once
    reg                    snapping;
    reg                    after_short;   // the gap before the last pulse was short
    reg                    paired;        // and the one before that was long
    reg signed [WIDTH-1:0] first_of_pair;

    wire long_gap = gap > {1'b0, short_gap};
    wire at_once  = restart || short_gap == 0;
    wire middle   = taken && !long_gap && after_short && !hurried;
    wire lone     = hurried || (long_gap && !after_short);
    wire pair     = long_gap && paired && !hurried;

    always @(posedge clk)
        if (!run) begin
            waiting     <= 0;
            after_short <= 0;
            pull_valid  <= 0;
        end else begin
            pull_valid <= waiting && (lone || middle || pair);
            if (waiting) begin
                pull    <= pair ? error + first_of_pair : error;
                snap    <= snapping;
                waiting <= !(hurried || long_gap);
            end
            if (taken) begin
                waiting       <= 1;
                hurried       <= at_once;
                snapping      <= restart;
                after_short   <= !long_gap;
                paired        <= !long_gap && !after_short && waiting;
                first_of_pair <= error;
            end
        end
endmodule

`default_nettype wire
