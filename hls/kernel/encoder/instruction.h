// The machine's instructions, and the stages of the pipeline that they pass through.
#ifndef HARS_ENCODER_INSTRUCTION_H
#define HARS_ENCODER_INSTRUCTION_H

#include "pipeline.h"
#include "ports.h"
#include "tables.h"

namespace hars {
namespace encoder {

using Row = ap_uint<kRowBits>;
using Address = Index<kRows>;
using Shift = Index<kRowBits>;
using Program = Index<kPrograms>;

// A row is changed in grains, which are as large as the programs allow.
constexpr int kGrains = kRowBits / kGrainBits;

enum Stage { kFetched, kRead, kCoarse, kFine, kAdd, kStore, kStages };
static_assert(kStore - kRead == kStoreDelay, "the programs were scheduled for another pipeline");

// The window is a row's worth of bits, from bit `shift` of row `low` on into row `high`.
// From `first_grain` up, the sum becomes (the sum, if it `keeps`) ^ (the window, if it `takes`).
struct Instruction {
  bool valid;
  bool opens, closes;  // it is the first or the last of its program
  bool keeps, takes;
  bool stores;  // the new sum goes to row `target`
  bool sends;   // the new sum is an output beat
  Address low, high, target;
  Shift shift;
  Index<kGrains> first_grain;
};

// The input beats of two frames lie in two slots. A program names those of the first.
inline Address in_slot(Address address, bool second) {
#pragma HLS INLINE
  return second && address < kSlotRows ? Address(address | kSlotRows) : address;
}

inline Instruction unpack_instruction(ap_uint<kInstructionBits> word, bool second_slot) {
#pragma HLS INLINE
  Instruction instruction = {};
  instruction.keeps = bit(word, kKeepsLsb);
  instruction.takes = bit(word, kTakesLsb);
  instruction.stores = bit(word, kStoresLsb);
  instruction.sends = bit(word, kSendsLsb);
  instruction.low = in_slot(word >> kLowLsb, second_slot);
  instruction.high = in_slot(word >> kHighLsb, second_slot);
  instruction.target = word >> kTargetLsb;
  instruction.shift = word >> kShiftLsb;
  instruction.first_grain = word >> kFirstGrainLsb;
  return instruction;
}

}  // namespace encoder
}  // namespace hars

#endif
