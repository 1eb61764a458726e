// The second stage's input: the ring's wide beats cut into its narrow ones, in its sample format.
#ifndef HARS_CASCADE_FEED_H
#define HARS_CASCADE_FEED_H

#include "layered/core.h"
#include "ring.h"
#include "tables.h"

namespace hars {
namespace cascade {

constexpr int kPartSamples = layered::kSamplesPerBeat;
constexpr int kInputParts = kSamplesPerBeat / kPartSamples;
constexpr int kLastInputPart = (kBits - 1) % kSamplesPerBeat / kPartSamples;
static_assert(kInputParts * kPartSamples == kSamplesPerBeat, "a beat must be whole parts");

using Part = ap_uint<kPartSamples * kSampleBits>;

inline Part part_of(const BeatSamples& samples, Index<kInputParts> index) {
#pragma HLS INLINE
  Part parts[kInputParts];
#pragma HLS ARRAY_PARTITION variable=parts complete
split:
  for (int i = 0; i < kInputParts; i++) {
#pragma HLS UNROLL
    parts[i] = field<kPartSamples * kSampleBits>(samples, i);
  }
  return parts[index];
}

inline ap_uint<layered::kInputDataBits> hand_on(Part part) {
#pragma HLS INLINE
  using Sample = ap_uint<layered::kSampleBits>;
  ap_uint<layered::kInputDataBits> converted = 0;
samples:
  for (int j = 0; j < kPartSamples; j++) {
#pragma HLS UNROLL
    set_field<layered::kSampleBits>(converted, j,
                                    select<Sample>(kHandedOn, field<kSampleBits>(part, j)));
  }
  return converted;
}

// Runs the second stage on the fetched beat. Returns whether that beat has been used up.
inline bool feed_second_stage(const Fetched& fetched, layered::InnerOutput& output) {
#pragma HLS INLINE
  static bool has_parts = false;  // of the fetched beat, still to be offered
#pragma HLS RESET variable=has_parts
  static Index<kInputParts> part = 0;
#pragma HLS RESET variable=part
  static bool offered = false;
#pragma HLS RESET variable=offered
  static Part samples;
  static FrameId id;
  static bool last;

  const layered::InputUser user = layered::input_user(id, 0, 0);
  layered::InnerInput input = {offered, hand_on(samples), user, last, false};
  layered::decode(input, output);

  // A short frame is filled with the first stage's zeros, which are not the second's. A frame with
  // a framing error gets no TLAST, so that the second stage reports that too.
  const bool last_beat = fetched.index == kInputBeats - 1;
  const bool last_part = part == (last_beat ? kLastInputPart : kInputParts - 1);
  const bool well_framed = fetched.tag.tlast & (fetched.tag.last_beat == kInputBeats - 1);
  const bool room = !offered | input.asked;
  const bool used = room & has_parts & last_part;
  if (room) {
    offered = has_parts;
    samples = part_of(fetched.samples, part);
    if (fetched.index > fetched.tag.last_beat) samples = 0;
    id = fetched.tag.id;
    last = last_beat & last_part & well_framed;
    if (has_parts) part = last_part ? Index<kInputParts>(0) : Index<kInputParts>(part + 1);
  }
  has_parts = fetched.arrives | (has_parts & !used);
  return used;
}

}  // namespace cascade
}  // namespace hars

#endif
