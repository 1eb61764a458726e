// The output stream: finished frames in the order of their completion.
//
// The output has its own copy of the decisions. Sending therefore takes no clock from the lanes,
// and a context can receive its next frame while the last one is still leaving.
#ifndef HARS_LANES_OUTPUT_H
#define HARS_LANES_OUTPUT_H

#include "verdict.h"

namespace hars {
namespace lanes {

constexpr int kBeatsPerColumn = kZ / kBitsPerBeat;
static_assert(kBeatsPerColumn * kBitsPerBeat == kZ,
              "the bits of a beat must divide a block column");

struct SendStep {
  bool valid;
  Context context;
  Index<kBlockColumns> column;
  Index<kBeatsPerColumn> part;
  bool last;
};

// A context is in the queue at most once, so the queue cannot overflow.
inline SendStep next_send_step(ContextSet finished) {
#pragma HLS INLINE
  static Context queue[kContexts];
#pragma HLS ARRAY_PARTITION variable=queue complete
  static Index<kContexts + 1> queued = 0;
#pragma HLS RESET variable=queued
  static Index<kBlockColumns> column = 0;
#pragma HLS RESET variable=column
  static Index<kBeatsPerColumn> part = 0;
#pragma HLS RESET variable=part

  const bool column_ends = part == kBeatsPerColumn - 1;
  const SendStep step = {queued != 0, queue[0], column, part,
                         column_ends && column == kBlockColumns - 1};
  if (step.valid) {
    part = next_index<kBeatsPerColumn>(part);
    if (column_ends) column = next_index<kBlockColumns>(column);
  }

  const bool leaves = step.valid && step.last;
  const Index<kContexts + 1> staying = queued - ap_uint<1>(leaves);
entries:
  for (int i = 0; i < kContexts; i++) {
#pragma HLS UNROLL
    const Context moved = leaves && i + 1 < kContexts ? queue[i + 1] : queue[i];
    queue[i] = staying == i ? index_of<kContexts>(finished) : moved;
  }
  queued = staying + ap_uint<1>(finished != 0);
  return step;
}

// `decisions` belongs to the operation `decided`. Returns the context, if any, whose last beat has
// now been read.
template <typename Output>
ContextSet send(Output& m_axis, const Arrival& arrival, const Operation& decided,
                const BlockBits decisions[kLaneBlocks], const FinishedFrame& finished) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kColumnBlock type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kColumnGroup type=rom_1p impl=lutram
  static BlockBits stored_decisions[kLaneBlocks][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_decisions complete dim=1
#pragma HLS BIND_STORAGE variable=stored_decisions type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_decisions inter RAW distance=8 true
  static Arrival arrivals[kContexts];
#pragma HLS ARRAY_PARTITION variable=arrivals complete
  static FrameStatus statuses[kContexts];
#pragma HLS ARRAY_PARTITION variable=statuses complete
  static Address address;
  static Index<kLaneBlocks> lane_block;
  static BlockBits column;
  static FrameStatus status;

  enum { kLocate, kRead, kWrite, kTokens };
  SendStep at[kTokens];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kTokens>(next_send_step(finished.context), at);

  ap_uint<kBitsPerBeat> parts[kBeatsPerColumn];
#pragma HLS ARRAY_PARTITION variable=parts complete
column_parts:
  for (int part = 0; part < kBeatsPerColumn; part++) {
#pragma HLS UNROLL
    parts[part] = field<kBitsPerBeat>(column, part);
  }
  OutputBeat beat;
  beat.data = parts[at[kWrite].part];
  beat.user = pack(status);
  beat.last = at[kWrite].last;
  beat.keep = -1;
  beat.strb = -1;
  // Blocking: a receiver that is not ready stalls the whole core, and nothing is lost.
  if (at[kWrite].valid) m_axis.write(beat);

  status = statuses[at[kRead].context];
  if (at[kRead].valid) {
    BlockBits columns[kLaneBlocks];
#pragma HLS ARRAY_PARTITION variable=columns complete
  read_blocks:
    for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
      columns[block] = stored_decisions[block][address];
    }
    column = columns[lane_block];
  }
write_blocks:
  for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
    if (decided.valid) stored_decisions[block][decided.address] = decisions[block];
  }
  lane_block = kColumnBlock[at[kLocate].column];
  address = first_address<kGroups>(at[kLocate].context) + kColumnGroup[at[kLocate].column];

contexts:
  for (int c = 0; c < kContexts; c++) {
#pragma HLS UNROLL
    if (bit(finished.context, c)) {
      statuses[c] = {arrivals[c].id, arrivals[c].framing_error, finished.iterations,
                     finished.syndrome_weight};
    }
    if (arrival.valid && arrival.context == c) arrivals[c] = arrival;
  }
  return set_of(at[kRead].context, at[kRead].valid && at[kRead].last);
}

}  // namespace lanes
}  // namespace hars

#endif
