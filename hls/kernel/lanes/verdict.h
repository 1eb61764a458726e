// Whether a pass was its frame's last.
#ifndef HARS_LANES_VERDICT_H
#define HARS_LANES_VERDICT_H

#include "pipeline.h"
#include "syndrome.h"

namespace hars {
namespace lanes {

// The loop from the scheduler to a pass's parity and back has two memory reads in series: of the
// flips and of the threshold ROM. Its delay allows a clock for each, two for itself and one spare.
constexpr int kParityDelay = 5;
constexpr int kVerdictClocks = kJudge - kCheck + kParityDelay;
static_assert(kVerdictClocks < kTurnaround, "a needless pass must be stopped before it writes");
static_assert(SyndromeCounter::kLatency <= kVerdictClocks, "the verdict needs the syndrome weight");

struct FinishedFrame {
  ContextSet context;  // empty if no frame has finished
  Iterations iterations;
  SyndromeWeight syndrome_weight;
};

// `checked` is the operation at kCheck. Returns its frame kVerdictClocks later, if that is
// finished.
inline FinishedFrame judge(const Operation& checked, const SyndromeStatus& syndrome) {
#pragma HLS INLINE
  struct Pass {
    bool valid;
    Context context;
    bool iterating;
    Iterations iterations;
  };
  Pass passes[kVerdictClocks + 1];
#pragma HLS ARRAY_PARTITION variable=passes complete
  const Pass ending = {checked.valid && checked.last_group, checked.context, checked.iterating,
                       checked.iterations_done + ap_uint<1>(checked.iterating)};
  delay_line<kVerdictClocks + 1>(ending, passes);

  struct Count {
    bool valid;
    SyndromeWeight weight;
  };
  constexpr int kCountWaits = kVerdictClocks - SyndromeCounter::kLatency;
  Count counts[kCountWaits + 1];
#pragma HLS ARRAY_PARTITION variable=counts complete
  delay_line<kCountWaits + 1>(Count{true, syndrome.weight}, counts);

  const Pass& judged = passes[kJudge - kCheck];
  const bool finished = judged.valid & (syndrome.zero | !judged.iterating);
  return {delay_in_memory<Pass, kParityDelay, kContexts>(set_of(judged.context, finished)),
          passes[kVerdictClocks].iterations, counts[kCountWaits].weight};
}

}  // namespace lanes
}  // namespace hars

#endif
