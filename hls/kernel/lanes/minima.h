// Streaming initialization: each check's parity and least reliable sample, and from them S0.
//
// The block rows are spread over kBanks banks. In a load step, each bank may merge the current
// slice of samples into one slice of its checks.
#ifndef HARS_LANES_MINIMA_H
#define HARS_LANES_MINIMA_H

#include "pipeline.h"
#include "receive.h"

namespace hars {
namespace lanes {

// A field for each check of a slice: its parity above its minimum.
constexpr int kCheckBits = kReliabilityBits + 1;
using CheckField = ap_uint<kCheckBits>;
using CheckSlice = ap_uint<kCheckBits * kSliceWidth>;
using BankAddress = Index<kBankDepth>;

// A slice of checks into which all their samples have been merged.
struct FinishedChecks {
  bool valid;
  Context context;
  BankAddress address;
  CheckSlice checks;
};

struct LoadedFrame {
  bool valid;
  Context context;
  SyndromeWeight s0;
};

inline CheckField check_field(bool parity, Reliability minimum) {
#pragma HLS INLINE
  return CheckField(parity) << kReliabilityBits | minimum;
}

inline Reliability minimum_at(const CheckSlice& checks, int j) {
#pragma HLS INLINE
  return field<kCheckBits>(checks, j);
}

inline bool parity_at(const CheckSlice& checks, int j) {
#pragma HLS INLINE
  return bit(checks, kCheckBits * j + kReliabilityBits);
}

inline SliceBits parities_of(CheckSlice checks) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  SliceBits parities = 0;
fields:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    parities[j] = parity_at(checks, j);
  }
  return parities;
}

// Each sample as the parity and minimum of a check with no other input.
inline CheckSlice as_checks(const SampleSlice& samples) {
#pragma HLS INLINE
  CheckSlice checks = 0;
fields:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const Reliability reliability =
        at_most<kReliabilityLimit>(field<kMagnitudeBits>(samples.magnitudes, j));
    set_field<kCheckBits>(checks, j, check_field(bit(samples.negative, j), reliability));
  }
  return checks;
}

inline CheckSlice untouched_checks() {
#pragma HLS INLINE
  CheckSlice checks = 0;
fields:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    set_field<kCheckBits>(checks, j, check_field(false, kReliabilityLimit));
  }
  return checks;
}

inline CheckSlice merge(CheckSlice a, CheckSlice b) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  CheckSlice merged = 0;
fields:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    const Reliability from_a = minimum_at(a, j), from_b = minimum_at(b, j);
    const bool parity = parity_at(a, j) != parity_at(b, j);
    set_field<kCheckBits>(merged, j, check_field(parity, from_a < from_b ? from_a : from_b));
  }
  return merged;
}

inline LoadedFrame find_minima(const LoadStep& load, FinishedChecks finished[kBanks]) {
#pragma HLS INLINE
  // Every bank reads its own row of these tables.
#pragma HLS ARRAY_PARTITION variable=kMergeKind complete dim=1
#pragma HLS ARRAY_PARTITION variable=kMergeAddress complete dim=1
#pragma HLS ARRAY_PARTITION variable=kMergeRotation complete dim=1
#pragma HLS BIND_STORAGE variable=kMergeKind type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kMergeAddress type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kMergeRotation type=rom_1p impl=lutram
  struct Token {
    bool valid;
    Context context;
    Index<kLoadSteps> step;
  };
  using Counter = OnesCounter<Token, kBanks, kSliceWidth>;
  enum { kClip, kRotate, kMerge, kStore, kCount = kStore + Counter::kLatency, kReport, kTokens };
  Token at[kTokens];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kTokens>(Token{load.valid, load.context, load.step}, at);

  // The load schedule leaves a slice alone for two steps after a merge, unless its bank still
  // has it in `latest`.
  static CheckSlice partial[kBanks][depth_for(kBankDepth)];
#pragma HLS ARRAY_PARTITION variable=partial complete dim=1
#pragma HLS BIND_STORAGE variable=partial type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=partial inter RAW distance=3 true
  static CheckSlice clipped, rotated[kBanks], latest[kBanks];
#pragma HLS ARRAY_PARTITION variable=rotated complete
#pragma HLS ARRAY_PARTITION variable=latest complete
  static Index<kSliceWidth> rotations[kBanks];
#pragma HLS ARRAY_PARTITION variable=rotations complete
  static ap_uint<4> actions[kBanks];
#pragma HLS ARRAY_PARTITION variable=actions complete
  static bool closed[kBanks];
#pragma HLS ARRAY_PARTITION variable=closed complete
  static BankAddress addresses[kBanks], latest_addresses[kBanks];
#pragma HLS ARRAY_PARTITION variable=latest_addresses complete
#pragma HLS ARRAY_PARTITION variable=addresses complete
  static SyndromeWeight s0;

  SliceBits unsatisfied[kBanks];
#pragma HLS ARRAY_PARTITION variable=unsatisfied complete
banks:
  for (int bank = 0; bank < kBanks; bank++) {
#pragma HLS UNROLL
    const bool finishing = at[kStore].valid && closed[bank];
    finished[bank] = {finishing, at[kStore].context, latest_addresses[bank], latest[bank]};
    unsatisfied[bank] = finishing ? parities_of(latest[bank]) : SliceBits(0);

    const ap_uint<4> action = actions[bank];
    const BankAddress address = addresses[bank];
    closed[bank] = (action & kCloses) != 0;
    if (at[kMerge].valid && (action & kMerges) != 0) {
      CheckSlice so_far = (action & kFollows) != 0 ? latest[bank] : untouched_checks();
      if ((action & kContinues) != 0) so_far = partial[bank][address];
      const CheckSlice merged = merge(so_far, rotated[bank]);
      partial[bank][address] = merged;
      latest[bank] = merged;
      latest_addresses[bank] = address;
    }

    if (at[kRotate].valid) {
      const Index<kLoadSteps> step = at[kRotate].step;
      actions[bank] = kMergeKind[bank][step];
      addresses[bank] = kMergeAddress[bank][step];
      rotated[bank] = rotate_fields<kCheckBits, kSliceWidth>(clipped, rotations[bank]);
    }
    rotations[bank] = kMergeRotation[bank][at[kClip].step];
  }
  clipped = as_checks(load.samples);

  const LoadedFrame loaded = {at[kReport].valid && at[kReport].step == kLoadSteps - 1,
                              at[kReport].context, s0};
  const SyndromeWeight newly_unsatisfied = Counter::count(unsatisfied);
  if (at[kCount].valid) s0 = (at[kCount].step == 0 ? SyndromeWeight(0) : s0) + newly_unsatisfied;
  return loaded;
}

}  // namespace lanes
}  // namespace hars

#endif
