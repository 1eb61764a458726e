// What changes from one iteration to the next: the count, the trust, and the restarts.
#ifndef HARS_PARALLEL_SCHEDULE_H
#define HARS_PARALLEL_SCHEDULE_H

#include "noise.h"

namespace hars {
namespace parallel {

struct Step {
  Iterations done;
  bool past_limit;  // the last word's unsatisfied checks are being counted
  bool given_up;    // ... and `weight` is that count
  bool restarting;  // the nodes return to the samples' signs
  Trust coming_trust;
};

// Trust calms a word with many unsatisfied checks, and doubt shakes one that is stuck on few.
inline Trust trust_at(Index<kRestart> age, SyndromeWeight weight) {
#pragma HLS INLINE
  const Index<kShakePeriod> phase = age;
  const bool doubting = weight < kQuiet && phase < kShake;
  const Trust settled = weight >= kBusy ? kNeutral + 1 : doubting ? kNeutral - 1 : kNeutral;
  return age < kShakePeriod ? select<Trust>(kWarmUp, phase) : settled;
}

// Each value is worked out a clock ahead, since it fans out to every node.
inline Step next_step(bool iterating, Iterations limit, SyndromeWeight weight) {
#pragma HLS INLINE
  static Iterations done;
  static Index<kRestart> coming_age;  // of the attempt, in the next iteration
  static Index<kCountClocks + 1> waited;
  static bool at_limit, past_limit, restarting;

  const Step step = {done, past_limit, waited == kCountClocks, restarting,
                     trust_at(coming_age, weight)};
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
