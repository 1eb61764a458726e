// The output stream: a buffer that empties while the next frame is decoded.
#ifndef HARS_PARALLEL_OUTPUT_H
#define HARS_PARALLEL_OUTPUT_H

#include "words.h"

namespace hars {
namespace parallel {

constexpr int kOutputBeats = divide_up(kBits, kBitsPerBeat);
using BeatBits = ap_uint<kBitsPerBeat>;

// Only wiring: from the order of the nodes to that of the code's bits.
inline BeatBits bits_of(const Word decisions[kNodeWords], int beat) {
#pragma HLS INLINE
  BeatBits bits = 0;
positions:
  for (int j = 0; j < kBitsPerBeat; j++) {
#pragma HLS UNROLL
    const int k = beat * kBitsPerBeat + j;
    if (k < kBits) bits[j] = bit_at(decisions, kPositionOfBit[k]);
  }
  return bits;
}

// Returns whether there was room, in which case a frame that is `offered` has been taken.
template <typename Output>
bool send(Output& m_axis, bool offered, const Word decisions[kNodeWords],
          const FrameStatus& offered_status) {
#pragma HLS INLINE
  static BeatBits beats[kOutputBeats];
#pragma HLS ARRAY_PARTITION variable=beats complete
  static FrameStatus status;
  static Index<kOutputBeats> beat = 0;
#pragma HLS RESET variable=beat
  static bool sending = false;
#pragma HLS RESET variable=sending
  // Whether `beat` is the last. The input buffer's enables depend on this, so it is a register.
  static bool closing = kOutputBeats == 1;
#pragma HLS RESET variable=closing

  OutputBeat leaving;
  leaving.data = beats[beat];
  leaving.user = pack(status);
  leaving.last = closing;
  leaving.keep = -1;
  leaving.strb = -1;
  // Blocking: a receiver that is not ready stalls the whole core, and nothing is lost.
  const bool leaves = sending && accepts(m_axis);
  if (leaves) m_axis.write(leaving);

  const bool room = !sending || (closing && accepts(m_axis));
  if (leaves) {
    beat = next_index<kOutputBeats>(beat);
    closing = beat == kOutputBeats - 1;
  }
  if (room) {
  fill:
    for (int i = 0; i < kOutputBeats; i++) {
#pragma HLS UNROLL
      beats[i] = bits_of(decisions, i);
    }
    status = offered_status;
    sending = offered;
  }
  return room;
}

}  // namespace parallel
}  // namespace hars

#endif
