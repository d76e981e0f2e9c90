// SPDX-License-Identifier: MIT
`default_nettype none
module asserting;
    initial #5 assert (0) else $error("seen by the design");
endmodule

`default_nettype wire
