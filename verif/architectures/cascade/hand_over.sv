// The way of a frame from the first stage to the output. If it is solved, it is complete with its
// first beat. If not, it arrives at the second stage with its last, and is complete when the output
// begins to read the second stage's result.
module hand_over #(
    parameter ID_BITS = 1,
    parameter BEATS = 1,
    // From Limits, in limits.py.
    parameter PLACES = 1,
    parameter WAITING = 1,
    parameter CONTEXTS = 1,
    parameter GATHERED = 1,
    parameter PASS_ON = 1,
    parameter GATHER = 1
) (
    input clk,
    input reset,
    input flowing,
    input open,

    // Registers of the kernel.
    input running,
    input first_sending,
    input first_may_send,
    input [15:0] first_beat,
    input [15:0] first_weight,
    input reading,
    input [15:0] result_beat,

    input first_was_decoding,
    input first_finishes,
    input [ID_BITS-1:0] first_finished_id,
    input first_sound,
    input first_late,
    output first_may_load,

    output second_arrives,
    output [ID_BITS-1:0] second_arriving_id,
    output second_may_load,
    input [WAITING-1:0] second_waiting,
    input [CONTEXTS-1:0] second_was_decoding,
    input second_finishes,
    input [ID_BITS-1:0] second_finished_id,
    input second_sound,
    input second_late,

    output [PLACES-1:0] in_work,
    output completes,
    output [ID_BITS-1:0] completed_id,
    output stages_sound,
    output stages_late
);
  wire [1:0] first_results, sound, late;
  wire [GATHERED-1:0] second_results;
  wire [ID_BITS-1:0] first_id, second_id;

  wire sends = running && first_sending && first_may_send, solved = first_weight == 0;
  wire first_answers = sends && solved && first_beat == 0;
  wire second_answers = running && reading && result_beat == 0;
  assign second_arrives = sends && !solved && first_beat == BEATS - 1;
  wire passed_on = first_answers || second_arrives;

  frame_queue #(2, ID_BITS) judged (
      .clk,
      .reset,
      .push(first_finishes),
      .id(first_finished_id),
      .flag(1'b0),
      .pop(passed_on),
      .held(first_results),
      .oldest(first_id),
      .sound(sound[0])
  );
  frame_queue #(GATHERED, ID_BITS) gathered (
      .clk,
      .reset,
      .push(second_finishes),
      .id(second_finished_id),
      .flag(1'b0),
      .pop(second_answers),
      .held(second_results),
      .oldest(second_id),
      .sound(sound[1])
  );
  deadline #(PASS_ON) pass_on (clk, flowing && first_results[0] && !passed_on, late[0]);
  deadline #(GATHER) gather (clk, flowing && second_results[0] && !second_answers, late[1]);

  // A frame that waits for the second stage may hold the ring's last slot.
  assign first_may_load = open && !first_finishes && !first_results[0] && !second_waiting[0];
  assign {second_may_load, second_arriving_id} = {1'b1, first_id};
  assign in_work = {
    second_results, second_was_decoding, second_waiting, first_results, first_was_decoding
  };
  assign completes = first_answers || second_answers;
  assign completed_id = second_answers ? second_id : first_id;
  assign stages_sound = first_sound && second_sound && &sound && !(first_answers && second_answers);
  assign stages_late = first_late || second_late || |late;
endmodule
