// Two words of storage, so that both directions are registered; not ready straight after a reset.
`timescale 1 ns / 1 ps

module regslice_both #(
    parameter WIDTH = 8
) (
    input clock,
    input reset,
    input [WIDTH-1:0] in_word,
    input in_valid,
    output in_ready,
    output [WIDTH-1:0] out_word,
    output out_valid,
    input out_ready
);
  reg [WIDTH-1:0] words[0:1];
  reg [1:0] written, taken;
  reg awake;
  initial begin
    #0 written = 0;
    #0 taken = 0;
  end

  assign in_ready  = awake && (written ^ taken) != 2;
  assign out_valid = written != taken;
  assign out_word  = words[taken[0]];

  always @(posedge clock) begin
    awake <= !reset;
    if (in_valid && in_ready) words[written[0]] <= in_word;
    written <= reset ? 0 : written + (in_valid && in_ready);
    taken   <= reset ? 0 : taken + (out_valid && out_ready);
  end
endmodule
