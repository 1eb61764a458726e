// A copy of every frame, kept until the first stage has solved it or the second has read it.
//
// The first stage answers in order, so three positions go round the ring one behind the other:
// the slot being written, the slot that the next verdict is about, and the oldest slot in use.
#ifndef HARS_CASCADE_RING_H
#define HARS_CASCADE_RING_H

#include "admit.h"

namespace hars {
namespace cascade {

using Slot = Index<kQueue>;
using RingAddress = Index<kRingWords>;

// The first stage has finished a frame, and whether it solved it.
using Verdict = ap_uint<2>;
enum { kJudged, kSolved };

// What the ring keeps of a frame beside its samples.
struct Tag {
  FrameId id;
  InputIndex last_beat;  // the last that arrived
  bool tlast;            // ... and whether it had TLAST
};

// A beat of an unsolved frame. It stays until the next is read; `arrives` is high for one call.
struct Fetched {
  bool arrives;
  BeatSamples samples;
  InputIndex index;
  Tag tag;
};

// Where the slot after this one starts.
inline RingAddress next_start(RingAddress start) {
#pragma HLS INLINE
  return start == (kQueue - 1) * kInputBeats ? RingAddress(0) : RingAddress(start + kInputBeats);
}

// Stores `beat` if it is `fresh`. Reads the next beat for the second stage once the last is `used`.
inline Fetched keep_frames(bool fresh, const Admitted& beat, Verdict verdict, bool used,
                           bool& slot_freed) {
#pragma HLS INLINE
  // A frame is read only after its verdict, which has been delayed for longer than this distance.
  static BeatSamples ring[kRingWords];
#pragma HLS BIND_STORAGE variable=ring type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=ring inter RAW distance=16 true
  static Tag tags[kTagWords];
#pragma HLS BIND_STORAGE variable=tags type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=tags inter RAW distance=16 true
  static bool solved[kQueue];
#pragma HLS ARRAY_PARTITION variable=solved complete

  static Slot written = 0, judged = 0, oldest = 0;
#pragma HLS RESET variable=written
#pragma HLS RESET variable=judged
#pragma HLS RESET variable=oldest
  static RingAddress written_start = 0, oldest_start = 0;
#pragma HLS RESET variable=written_start
#pragma HLS RESET variable=oldest_start
  static Index<kQueue + 1> with_verdict = 0;  // the slots from `oldest` up to `judged`
#pragma HLS RESET variable=with_verdict
  static InputIndex next_beat = 0;
#pragma HLS RESET variable=next_beat
  static bool wanted = true, arrives = false, freed = false;
#pragma HLS RESET variable=wanted
#pragma HLS RESET variable=arrives
#pragma HLS RESET variable=freed
  static BeatSamples samples;
  static InputIndex index;
  static Tag tag;

  const Fetched fetched = {arrives, samples, index, tag};
  slot_freed = freed;

  // The oldest frame is dropped at once if it was solved, and is otherwise read beat by beat.
  const bool drops = (with_verdict != 0) & solved[oldest];
  const bool reads = (with_verdict != 0) & !solved[oldest] & wanted;
  freed = drops | (reads & (next_beat == kInputBeats - 1));
  arrives = reads;
  wanted = used | (wanted & !reads);
  if (reads) {
    samples = ring[RingAddress(oldest_start + next_beat)];
    tag = tags[oldest];
    index = next_beat;
    next_beat = next_index<kInputBeats>(next_beat);
  }
  if (freed) {
    oldest = next_index<kQueue>(oldest);
    oldest_start = next_start(oldest_start);
  }

  const Index<kQueue + 1> grown = with_verdict + ap_uint<1>(bit(verdict, kJudged));
  with_verdict = freed ? Index<kQueue + 1>(grown - 1) : grown;
  if (bit(verdict, kJudged)) {
    solved[judged] = bit(verdict, kSolved);
    judged = next_index<kQueue>(judged);
  }

  if (fresh) {
    ring[RingAddress(written_start + beat.index)] = beat.samples;
    tags[written] = {beat.id, beat.index, beat.tlast};
  }
  if (fresh & beat.ends_frame) {
    written = next_index<kQueue>(written);
    written_start = next_start(written_start);
  }
  return fetched;
}

}  // namespace cascade
}  // namespace hars

#endif
