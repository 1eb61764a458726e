// A context is claimed by an arriving frame, decoded once, and released. Its decisions then belong
// to the output until they are sent.
// Inputs other than clk and reset are registers of the kernel.
module lanes_owners #(
    parameter CONTEXTS = 1
) (
    input clk,
    input reset,
    input in_frame,
    input [CONTEXTS-1:0] occupied,
    input [CONTEXTS-1:0] iterating,
    input [CONTEXTS-1:0] unsent,
    input [CONTEXTS-1:0] issuing,
    output [CONTEXTS-1:0] decoding,
    output holds_owners,
    output shows_owners
);
  reg was_in_frame;
  reg [CONTEXTS-1:0] was_occupied, was_decoding, was_unsent, spent;

  assign decoding = iterating;
  wire [CONTEXTS-1:0] claimed = occupied & ~was_occupied, released = was_occupied & ~occupied;
  wire [CONTEXTS-1:0] finished = was_decoding & ~decoding;
  always @(posedge clk)
    {was_in_frame, was_occupied, was_decoding, was_unsent, spent} <=
        reset ? 0 : {in_frame, occupied, decoding, unsent, (spent | finished) & occupied};

  wire one_claim_a_frame = (in_frame && !was_in_frame) == |claimed && (claimed & (claimed - 1'b1)) == 0;
  wire decoded_once = (decoding & (~occupied | spent)) == 0 && (released & ~spent) == 0;
  wire handed_over = finished == (unsent & ~was_unsent);
  wire one_in_the_lanes = (issuing & (issuing - 1'b1)) == 0;
  assign holds_owners = one_claim_a_frame && decoded_once && handed_over && one_in_the_lanes;
  assign shows_owners = |released;
endmodule
