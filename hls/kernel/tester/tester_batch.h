// A batch: frames from block RAM into the core at its own pace, and its output against the spec's.
#ifndef HARS_TESTER_BATCH_H
#define HARS_TESTER_BATCH_H

#include "tester_requests.h"

namespace hars {
namespace tester {

using BeatSamples = ap_uint<kSamplesPerBeat * kSampleBits>;
using FrameIndex = Index<kLogRows>;
using FrameCount = Index<kFrames + 1>;
using WrongWords = Index<kOutputBeats + 1>;

// A frame has left the core, and has been compared.
struct Verdict {
  bool valid;
  ap_uint<kOutputUserBits> status;
  WrongWords wrong_words;
};

// A beat for the core. A frame's id is its index in the batch.
struct Feed {
  bool valid;
  bool first;
  bool last;
  FrameIndex frame;
  Control control;
};

// Gives the beat for the core's next turn, which is gone if there is `room` for it.
//
// Whether the core takes a beat depends on the beat before, and that one-clock loop has no time
// for a memory's read. So a few beats are read ahead, and each one that leaves is replaced
// kRefillDelay clocks later.
inline Feed feed_frames(const Store& store, bool running, FrameCount frames, bool room,
                        BeatSamples& samples) {
#pragma HLS INLINE
  constexpr int kRefillDelay = 3, kAhead = kRefillDelay + 1;
  static BeatSamples stored_samples[kSampleWords];
#pragma HLS BIND_STORAGE variable=stored_samples type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=stored_samples inter RAW distance=16 true
  static BeatSamples ahead[kAhead];
#pragma HLS ARRAY_PARTITION variable=ahead complete
  static Control stored_controls[kSampleWords];
#pragma HLS BIND_STORAGE variable=stored_controls type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=stored_controls inter RAW distance=16 true
  static Control controls_ahead[kAhead];
#pragma HLS ARRAY_PARTITION variable=controls_ahead complete
  static Index<kAhead> oldest;
  static bool primed = false;
#pragma HLS RESET variable=primed
  static Index<kSampleWords> address;
  static Index<kInputBeats> beat;
  static FrameCount frame;

  const Control control = kHasControl ? controls_ahead[oldest] : Control(0);
  const bool last = kHasModes ? bit(control, kControlWordBits - 1) : beat == kInputBeats - 1;
  const Feed feed = {primed && frame != frames, beat == 0, last, frame, control};
  samples = ahead[oldest];

  const bool leaves = room & feed.valid;
  const bool refills = delay_in_memory<Feed, kRefillDelay, 1>(leaves);
  const bool fetches = running && (refills || !primed);
  if (fetches) {
  advance:
    for (int i = kAhead - 1; i > 0; i--) {
#pragma HLS UNROLL
      ahead[i] = ahead[i - 1];
      controls_ahead[i] = controls_ahead[i - 1];
    }
    ahead[0] = stored_samples[address];
    controls_ahead[0] = stored_controls[address];
  }
  if (store.to_samples) stored_samples[Index<kSampleWords>(store.address)] = store.samples;
  if (store.to_control) stored_controls[Index<kSampleWords>(store.address)] = store.control;

  // Between batches it is one before 0. Choosing behind the additions would be too slow a path.
  const Index<kAhead> before = running ? oldest : Index<kAhead>(kAhead - 1);
  oldest = Index<kAhead>(before + ap_uint<1>(fetches)) - ap_uint<1>(leaves);
  primed = running && (primed || address == kAhead - 1);
  if (!running) {
    address = 0;
    beat = 0;
    frame = 0;
  } else {
    if (fetches) address++;
    if (leaves) beat = last ? Index<kInputBeats>(0) : Index<kInputBeats>(beat + 1);
    if (leaves && feed.last) frame++;
  }
  return feed;
}

// Compares every beat with the word that its id and its position in the frame select.
inline Verdict compare_results(const Store& store, const InnerOutput& core) {
#pragma HLS INLINE
  using Decisions = ap_uint<kBitsPerBeat>;
  static Decisions stored_decisions[kExpectedWords];
#pragma HLS BIND_STORAGE variable=stored_decisions type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=stored_decisions inter RAW distance=16 true
  static Index<kOutputBeats> beat = 0;
#pragma HLS RESET variable=beat
  static WrongWords wrong_words = 0;
#pragma HLS RESET variable=wrong_words
  static bool located = false, read = false, differs = false, judged = false;
#pragma HLS RESET variable=located
#pragma HLS RESET variable=read
#pragma HLS RESET variable=differs
#pragma HLS RESET variable=judged
  static InnerOutput at_address, at_word;
  static Index<kExpectedWords> address;
  static Index<kOutputBeats> beat_at_address;
  static bool misframed_at_word;
  static Decisions expected;
  static ap_uint<kOutputUserBits> status;

  // A word is counted a call after it is compared: the block RAM's output leaves no time to add.
  const Verdict verdict = {judged, status, WrongWords(wrong_words + differs)};
  wrong_words = judged ? WrongWords(0) : verdict.wrong_words;

  differs = read && (at_word.decisions != expected || misframed_at_word);
  judged = read && at_word.last;
  status = at_word.status;

  if (located) expected = stored_decisions[address];
  if (store.to_expected) stored_decisions[Index<kExpectedWords>(store.address)] = store.expected;
  read = located;
  at_word = at_address;
  const auto last_beat = select<Index<kOutputBeats>>(kLastOutputBeat, mode_of(at_address.status));
  misframed_at_word = at_address.last != (beat_at_address == last_beat);

  located = core.valid;
  if (core.valid) {
    at_address = core;
    beat_at_address = beat;
    address = FrameIndex(core.status) * Index<kOutputBeats + 1>(kOutputBeats) + beat;
    beat = core.last ? Index<kOutputBeats>(0) : next_index<kOutputBeats>(beat);
  }
  return verdict;
}

}  // namespace tester
}  // namespace hars

#endif
