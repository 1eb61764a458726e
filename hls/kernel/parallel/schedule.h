// What changes from one iteration to the next: the count, the bias, and the restarts.
#ifndef HARS_PARALLEL_SCHEDULE_H
#define HARS_PARALLEL_SCHEDULE_H

#include "checks.h"
#include "noise.h"

namespace hars {
namespace parallel {

struct Step {
  Iterations done;
  bool past_limit;  // the frame has failed, and its syndrome weight is being counted
  bool given_up;    // that count has arrived
  bool restarting;  // the nodes return to the samples' signs
  Bias coming_bias;
};

// `age` counts an attempt's iterations. After the warm-up, a positive bias stops errors from
// spreading while many checks are unsatisfied, and a negative one frees a word stuck on a few.
inline Bias bias_at(Index<kRestart> age, const Weight& weight) {
#pragma HLS INLINE
  const Index<kShakePeriod> phase = age;
  const bool shaking = weight.quiet && phase < kShake;
  const Bias settled = weight.busy ? kNeutral + 1 : shaking ? kNeutral - 1 : kNeutral;
  return age < kShakePeriod ? select<Bias>(kWarmUp, phase) : settled;
}

// The step's flags reach every node, so each is computed a clock ahead and kept in a register.
inline Step next_step(bool iterating, Iterations limit, const Weight& weight) {
#pragma HLS INLINE
  static Iterations done;
  static Index<kRestart> coming_age;  // of the attempt, in the next iteration
  static Index<kCountClocks + 1> waited;
  static bool at_limit, past_limit, restarting;

  const Step step = {done, past_limit, waited == kCountClocks, restarting,
                     bias_at(coming_age, weight)};
  // A restart, two iterations from now, must leave half an attempt before the limit.
  restarting = coming_age == kRestart - 1 && done < limit - (kRestart / 2 + 1);
  coming_age = next_index<kRestart>(coming_age);
  past_limit = at_limit;
  if (at_limit) {
    waited++;
  } else {
    at_limit = done == limit - 1;
    done++;
  }
  if (!iterating) {
    done = 0;
    coming_age = 1;
    waited = 0;
    at_limit = past_limit = restarting = false;
  }
  return step;
}

}  // namespace parallel
}  // namespace hars

#endif
