// From the core's output beats to result records.
//
// Decisions gather in a word, behind the record's header. A word leaves when the next decisions
// overflow it, and a record's last word in the call after the frame's last beat. The header and a
// first beat never overflow a word, so no call has two words to write, and nothing needs a queue.
#ifndef HARS_DMA_OUTPUT_H
#define HARS_DMA_OUTPUT_H

#include "dma_ports.h"

namespace hars {
namespace dma {

// Decisions move in whole grains, which spares the rotator its finest levels.
constexpr int kGrains = kResultBeatBits / kGrainBits;
constexpr int kHeaderGrains = kHeaderBits / kGrainBits;
static_assert(kHeaderBits + kBitsPerBeat <= kResultBeatBits,
              "a result's header and its first decisions must fit in one beat");

using Decisions = ap_uint<kBitsPerBeat>;
using Grain = ap_uint<kGrainBits>;
using GrainCount = Index<kGrains + 1>;
using ResultWord = ap_uint<kResultBeatBits>;

inline ap_uint<kHeaderBits> header_of(const ap_uint<kOutputUserBits>& status) {
#pragma HLS INLINE
  ap_uint<kHeaderBits> header = 0;
fields:
  for (int f = 0; f < kStatusFields; f++) {
#pragma HLS UNROLL
    header.range(8 * kStatusOffset[f] + kStatusBits[f] - 1, 8 * kStatusOffset[f]) =
        OutputUser(status >> kStatusLsb[f]);
  }
  return header;
}

// Moves the decisions that are sent to the low end. For most codes they are there already.
inline Decisions gather(const Decisions& decisions, Index<kOrders> order) {
#pragma HLS INLINE
  Decisions gathered = 0;
orders:
  for (int o = 0; o < kOrders; o++) {
#pragma HLS UNROLL
    Decisions rewired = 0;
  positions:
    for (int j = 0; j < kBitsPerBeat; j++) {
#pragma HLS UNROLL
      rewired[j] = bit(decisions, kOrderSources[o][j]);
    }
    gathered |= kOrders == 1 || order == o ? rewired : Decisions(0);
  }
  return gathered;
}

// Returns whether a record was completed. It gets TLAST if it `ends_transfer`. With `only_tlast`,
// which may be set only while no record is under way, an empty beat is written.
inline bool write_results(ResultStream& m_axis, const InnerOutput& core, bool ends_transfer,
                          bool only_tlast) {
#pragma HLS INLINE
  // The beat that the core wrote in the last call.
  static Index<kCoreOutputBeats> core_beat = 0;
#pragma HLS RESET variable=core_beat
  static bool between_results = true;
#pragma HLS RESET variable=between_results
  static bool valid = false;
#pragma HLS RESET variable=valid
  static bool opens, closes;
  static GrainCount grains;
  static Decisions decisions;
  static ap_uint<kHeaderBits> header;

  static Grain word[kGrains];
#pragma HLS ARRAY_PARTITION variable=word complete
  static GrainCount filled = kHeaderGrains;
#pragma HLS RESET variable=filled
  static bool flushing = false;
#pragma HLS RESET variable=flushing

  const ResultWord placed = rotate_fields<kGrainBits, kGrains>(decisions, filled);
  // A shift by the whole width would be undefined in synthesis.
  const ap_uint<kGrains> above = ap_uint<kGrains>(-1) << Index<kGrains>(filled);
  const ap_uint<kGrains> vacant = filled == kGrains ? ap_uint<kGrains>(0) : above;
  const GrainCount sum = filled + grains;
  const bool overflows = valid & (sum > kGrains);
  const bool completed = flushing;

  ResultWord data = 0;
merge:
  for (int i = 0; i < kGrains; i++) {
#pragma HLS UNROLL
    const Grain arriving = field<kGrainBits>(placed, i);
    set_field<kGrainBits>(data, i, bit(vacant, i) && !completed ? arriving : word[i]);
    if (i < kHeaderGrains && valid && opens) {
      word[i] = field<kGrainBits>(header, i % kHeaderGrains);
    } else if (kHasModes && overflows && bit(vacant, i)) {
      word[i] = 0;  // no fixed mask can clear the end of a record whose length varies
    } else if (overflows || (valid && bit(vacant, i))) {
      word[i] = arriving;
    }
  }

  ResultBeat beat;
  beat.data = completed ? ResultWord(ap_uint<kLastWordBits>(data)) : data;
  beat.last = (completed && ends_transfer) || only_tlast;
  beat.keep = only_tlast ? 0 : -1;
  beat.strb = beat.keep;
  // Blocking: a DMA engine that is not ready stalls the core too, and nothing is lost.
  if (completed || overflows || only_tlast) m_axis.write(beat);

  flushing = valid && closes;
  // kGrains is a power of two, so dropping the top bit takes a full word away.
  const GrainCount grown = sum > kGrains ? GrainCount(Index<kGrains>(sum)) : sum;
  if (valid) filled = closes ? GrainCount(kHeaderGrains) : grown;

  valid = core.valid;
  if (core.valid) {
    opens = kHasModes ? between_results : core_beat == 0;
    between_results = core.last;
    closes = core.last;
    grains = kBeatGrains[core_beat];
    decisions = gather(core.decisions, kBeatOrder[core_beat]);
    header = header_of(core.status);
    core_beat = next_index<kCoreOutputBeats>(core_beat);
  }
  return completed;
}

}  // namespace dma
}  // namespace hars

#endif
