// SPDX-License-Identifier: MIT
`default_nettype none

// The Icarus end of the two pipes that harness.py describes.
module fluxbench_pipes;
    reg     [8*64-1:0] path;
    integer            requests = 0, replies = 0;

    // The next word of a request. The simulation ends when there is none.
    task take(output [63:0] word);
        begin
            if (requests == 0) begin
                if ($value$plusargs("requests=%s", path)) requests = $fopen(path, "r");
                if ($value$plusargs("replies=%s", path)) replies = $fopen(path, "w");
            end
            if ($fscanf(requests, "%h", word) != 1) $finish(0);
        end
    endtask

    task put(input [63:0] word);
        $fdisplay(replies, "%h", word);
    endtask

    task flush;
        $fflush(replies);
    endtask

    task end_reply;
        begin
            put(-64'd1);
            flush;
        end
    endtask
endmodule

`default_nettype wire
