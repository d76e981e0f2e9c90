// SPDX-License-Identifier: MIT
`default_nettype none

// Puts each pulse in its window and measures how far it lies from the centre.
//
// A pulse can come in the very clock in which a window ends, so its fraction decides the side.
// Only the first pulse of a window counts.
module dpll_phase_detector #(
    parameter WINDOW_BITS   = 12,
    parameter FRACTION_BITS = 1,
    parameter ERROR_BITS    = 3   // at least FRACTION_BITS + 2
) (
    input  wire                                   clk,
    input  wire                                   run,
    input  wire                                   pulse,
    input  wire [FRACTION_BITS-1:0]               pulse_fraction,
    input  wire                                   ending,
    input  wire signed [WINDOW_BITS+ERROR_BITS:0] time_left,
    input  wire [WINDOW_BITS+ERROR_BITS-2:0]      half_period,
    input  wire [1:0]                             min_gap,
    output wire                                   taken,  // a clock before `error_valid`
    output wire [2:0]                             gap,    // windows since the last pulse, up to 4
    output reg                                    cell_valid,
    output reg                                    cell_bit,
    output reg                                    error_valid,
    output reg  signed [WINDOW_BITS+ERROR_BITS:0] error   // holds until the next pulse
);
    localparam WIDTH = WINDOW_BITS + ERROR_BITS + 1;
    localparam [2:0] LONG_AGO = 4;

    reg                    arrived;
    reg                    ended;
    reg signed [WIDTH-1:0] to_end;
    reg [2:0]              age;  // windows since the last pulse, before `ended` is counted

    // The pulse is taken to lie in the middle of its sample, which leaves no bias.
    wire [WIDTH-1:0] rest_of_clock =
        {{WINDOW_BITS+1{1'b0}}, ~pulse_fraction, 1'b1, {ERROR_BITS-FRACTION_BITS-1{1'b0}}};
    wire [WIDTH-1:0] half = {2'b00, half_period};

    wire       in_next   = ended && to_end[WIDTH-1];
    wire       closing   = arrived ? in_next : ended;
    wire [2:0] next_age  = age == LONG_AGO ? LONG_AGO : age + 3'd1;
    assign     gap       = closing ? next_age : age;
    assign     taken     = arrived && gap != 0 && gap >= {1'b0, min_gap};
    wire       in_this   = taken && !in_next;

    always @(posedge clk)
        if (!run) begin
            arrived     <= 0;
            ended       <= 0;
            age         <= LONG_AGO;
            cell_valid  <= 0;
            error_valid <= 0;
        end else begin
            arrived     <= pulse;
            ended       <= ending;
            cell_valid  <= ended;
            error_valid <= taken;
            if (pulse) to_end <= time_left + rest_of_clock;
            if (ended) begin
                cell_bit <= age == 0 || in_this;
                age      <= next_age;
            end
            if (taken) begin
                error <= (in_next ? ~half : half) - to_end;
                age   <= {2'b00, ended && in_this};
            end
        end
endmodule

`default_nettype wire
