// Runs the program of each frame's mode, an instruction in every clock.
#ifndef HARS_ENCODER_SEQUENCER_H
#define HARS_ENCODER_SEQUENCER_H

#include "instruction.h"

namespace hars {
namespace encoder {

using Counter = Index<kInstructions>;

// The programs decide when the input may write, so this is on a loop through their ROM, which
// needs the clocks of a delay line.
inline bool announce(bool completed, Program& program) {
#pragma HLS INLINE
  constexpr int kBits = 1 + bits_for(kPrograms - 1);
  static bool announced = false;
#pragma HLS RESET variable=announced
  static Program announced_program;

  const bool arrived = announced;
  const ap_uint<kBits> entering = ap_uint<kBits>(program) << 1 | completed;
  const ap_uint<kBits> leaving = delay_in_memory<struct Announcement, 8, kBits>(entering);
  program = announced_program;
  announced = bit(leaving, 0);
  announced_program = leaving >> 1;
  return arrived;
}

// A frame that is `completed` is encoded as soon as the one before it is done.
inline Instruction next_instruction(bool completed, Program program) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kInstructionRom type=rom_1p impl=bram
  static bool pending = false, running = false, second_slot = true;
#pragma HLS RESET variable=pending
#pragma HLS RESET variable=running
#pragma HLS RESET variable=second_slot
  static Counter next_first, next_last, counter, last;
  static bool opening;
  // The instruction that the last call fetched.
  static bool valid = false;
#pragma HLS RESET variable=valid
  static ap_uint<kInstructionBits> word;
  static bool opens, closes, slot_of_word;

  Instruction instruction = unpack_instruction(word, slot_of_word);
  instruction.valid = valid;
  instruction.opens = opens;
  instruction.closes = closes;

  const bool closing = counter == last;
  if (running) word = kInstructionRom[counter];
  valid = running;
  opens = opening;
  closes = closing;
  slot_of_word = second_slot;

  const bool done = !running | closing;
  opening = done;
  counter = done ? next_first : Counter(counter + 1);
  if (done) last = next_last;
  second_slot ^= done & pending;
  running = !done | pending;

  const bool arrived = announce(completed, program);
  pending = arrived | (pending & !done);
  if (arrived) {
    next_first = select<Counter>(kFirstInstruction, program);
    next_last = select<Counter>(kLastInstruction, program);
  }
  return instruction;
}

}  // namespace encoder
}  // namespace hars

#endif
