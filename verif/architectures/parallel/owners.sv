// A frame owns the input buffer, then the nodes, then the copy of their decisions.
// Inputs other than clk and reset are registers of the kernel, under their C++ names.
module parallel_owners #(
    parameter CONTEXTS = 1
) (
    input clk,
    input reset,
    input full,
    input iterating,
    input finished,
    output decoding,
    output holds_owners,
    output shows_owners
);
  reg was_full, was_iterating;
  always @(posedge clk) {was_full, was_iterating} <= reset ? 0 : {full, iterating};

  wire loaded = iterating && !was_iterating;
  wire buffer_kept = was_full ? full || loaded : !loaded;
  wire handed_over = !(iterating && finished) && (!was_iterating || iterating || finished);
  assign decoding = iterating;
  assign holds_owners = buffer_kept && handed_over;
  assign shows_owners = loaded;
endmodule
