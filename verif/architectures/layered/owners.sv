// A context is vacant, then the loader's, then in one of the decoder's queues or units at a time,
// and is freed when the output has read it. It counts as decoding from the end of its frame's
// loading to the frame's turn at the output.
// Inputs other than clk and reset are registers of the kernel.
module layered_owners #(
    parameter CONTEXTS = 1
) (
    input clk,
    input reset,
    input [CONTEXTS-1:0] vacant,
    input loader_busy,
    input [$clog2(CONTEXTS):0] loader_context,
    input [CONTEXTS-1:0] to_check,
    input [CONTEXTS-1:0] to_iterate,
    input [CONTEXTS-1:0] resting,
    input [CONTEXTS-1:0] to_send,
    input [1:0] output_setting_up,
    input [$clog2(CONTEXTS):0] output_context,
    input [CONTEXTS-1:0] freed,
    output [CONTEXTS-1:0] decoding,
    output holds_owners,
    output shows_owners
);
  reg [CONTEXTS-1:0] was_loading, was_decoding;
  wire [CONTEXTS-1:0] loading = loader_busy << loader_context;
  wire [CONTEXTS-1:0] has_turn = output_setting_up[0] << output_context;
  assign decoding = (was_decoding | to_check | to_send) & ~has_turn;
  always @(posedge clk) {was_loading, was_decoding} <= reset ? 0 : {loading, decoding};

  wire [CONTEXTS-1:0] in_one_place;
  genvar c;
  for (c = 0; c < CONTEXTS; c = c + 1) begin : contexts
    wire [6:0] places = {
      vacant[c], loading[c], to_check[c], to_iterate[c], resting[c], to_send[c], freed[c]
    };
    assign in_one_place[c] = (places & (places - 1'b1)) == 0;
  end

  wire loaded_first = (decoding & ~was_decoding & ~was_loading) == 0;
  wire left_alone = (decoding & (vacant | loading | freed)) == 0;
  wire no_stray_pass = ((to_iterate | resting) & ~decoding) == 0;
  assign holds_owners = &in_one_place && loaded_first && left_alone && no_stray_pass;
  assign shows_owners = |freed;
endmodule
