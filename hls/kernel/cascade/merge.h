// The output stream, shared by the two stages a whole result at a time.
//
// The first stage's results pass straight through. The second's are gathered into the port's wide
// beats in a FIFO. Once one is whole, the first stage is held back while it leaves.
#ifndef HARS_CASCADE_MERGE_H
#define HARS_CASCADE_MERGE_H

#include "layered/ports.h"
#include "parallel/ports.h"
#include "ports.h"

namespace hars {
namespace cascade {

constexpr int kOutputBeats = divide_up(kBits, kBitsPerBeat);
constexpr int kPartBits = layered::kBitsPerBeat;
constexpr int kOutputParts = kBitsPerBeat / kPartBits;
static_assert(kOutputParts * kPartBits == kBitsPerBeat, "a beat must be whole parts");

using BeatBits = ap_uint<kBitsPerBeat>;
using FirstOutput = ReadyWires<kBitsPerBeat, parallel::kOutputUserBits>;

// A beat of the port, made of the second stage's.
struct Gathered {
  bool valid;
  BeatBits decisions;
  layered::OutputUser status;
  bool last;
};

inline Gathered gather_result(const layered::InnerOutput& second) {
#pragma HLS INLINE
  static Index<kOutputParts> part = 0;
#pragma HLS RESET variable=part
  static bool valid = false;
#pragma HLS RESET variable=valid
  static ap_uint<kPartBits> parts[kOutputParts];
#pragma HLS ARRAY_PARTITION variable=parts complete
  static layered::OutputUser status;
  static bool last;

  Gathered gathered = {valid, 0, status, last};
join:
  for (int i = 0; i < kOutputParts; i++) {
#pragma HLS UNROLL
    set_field<kPartBits>(gathered.decisions, i, parts[i]);
    if (second.valid && part == i) parts[i] = second.decisions;
    // Zeros fill a frame's last beat.
    constexpr int kLastPart = (kBits - 1) % kBitsPerBeat / kPartBits;
    if (i > kLastPart && second.valid && second.last) parts[i] = 0;
  }

  const bool ends_beat = second.last | (part == kOutputParts - 1);
  valid = second.valid & ends_beat;
  status = second.status;
  last = second.last;
  if (second.valid) part = ends_beat ? Index<kOutputParts>(0) : Index<kOutputParts>(part + 1);
  return gathered;
}

// Either stage's status in the cascade's own layout.
template <typename Status>
OutputUser user_of(const Status& status, bool stage) {
#pragma HLS INLINE
  return pack({status.id, status.framing_error, status.iterations, status.syndrome_weight, stage});
}

// Results that the first stage has not `solved` are dropped. Returns whether it may send a beat in
// the next call.
template <typename Output>
bool merge_results(Output& m_axis, const FirstOutput& first, bool solved, const Gathered& second) {
#pragma HLS INLINE
  // The ring feeds the second stage more slowly than this FIFO drains, so it cannot overflow.
  static BeatBits decisions_fifo[kResultWords];
#pragma HLS BIND_STORAGE variable=decisions_fifo type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=decisions_fifo inter RAW distance=2 true
  static layered::OutputUser status_fifo[kResultWords];
#pragma HLS BIND_STORAGE variable=status_fifo type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=status_fifo inter RAW distance=2 true
  static Index<kResultWords> head = 0, tail = 0;
#pragma HLS RESET variable=head
#pragma HLS RESET variable=tail
  static Index<kResults + 1> waiting = 0;  // whole results that have not begun to leave
#pragma HLS RESET variable=waiting
  static Index<kOutputBeats> beat = 0;
#pragma HLS RESET variable=beat
  static bool first_under_way = false, reading = false, sending = false;
#pragma HLS RESET variable=first_under_way
#pragma HLS RESET variable=reading
#pragma HLS RESET variable=sending
  static BeatBits decisions;
  static layered::OutputUser status;
  static bool last;

  // A result of the first stage that leaves has no unsatisfied check.
  parallel::FrameStatus first_status = parallel::unpack(first.status);
  first_status.syndrome_weight = 0;
  OutputBeat leaving;
  leaving.data = sending ? decisions : first.decisions;
  leaving.user = sending ? user_of(layered::unpack(status), true) : user_of(first_status, false);
  leaving.last = sending ? last : first.last;
  leaving.keep = -1;
  leaving.strb = -1;
  // Blocking: a receiver that is not ready stalls the whole core, and nothing is lost.
  if (sending | (first.valid & solved)) m_axis.write(leaving);

  sending = reading;
  last = beat == kOutputBeats - 1;
  if (reading) {
    decisions = decisions_fifo[head];
    status = status_fifo[head];
    head++;
    beat = next_index<kOutputBeats>(beat);
  }
  if (second.valid) {
    decisions_fifo[tail] = second.decisions;
    status_fifo[tail] = second.status;
    tail++;
  }

  if (first.valid) first_under_way = solved & !first.last;
  const bool begins = !reading & (waiting != 0) & !first_under_way;
  reading = begins | (reading & !last);
  const Index<kResults + 1> grown = waiting + ap_uint<1>(second.valid & second.last);
  waiting = begins ? Index<kResults + 1>(grown - 1) : grown;
  return !reading & !sending;
}

}  // namespace cascade
}  // namespace hars

#endif
