// SPDX-License-Identifier: MIT
module asserting;
    initial #5 assert (0) else $error("seen by the design");
endmodule
