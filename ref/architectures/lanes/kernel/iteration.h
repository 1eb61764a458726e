// One iteration of bit flipping, on every lane at once.
#pragma once

#include "arithmetic.h"

// Arrays are in the graph's sorted order and end with the neutral node.
typedef struct {
  Vector* samples;
  Vector* thresholds;  // magnitudes
  Vector* votes;       // zeros minus ones
  Flags* bits;
  Vector* weights;  // negated where the check is unsatisfied
  Flags* syndrome;
  Integers* noise;
  Vector decay, minus_amplitude;
} State;

// Minus the paper's metric E, which spares negating the threshold.
INLINE void negated_metrics(const State* s, int64_t k, int degree, const uint32_t* neighbours,
                            int weight_shift, Vector negated[BLOCK]) {
  Vector sums[BLOCK];
  UNROLLED for (int j = 0; j < BLOCK; ++j) sums[j] = s->weights[*neighbours++];
  for (int edge = 1; edge < degree; ++edge) {
    UNROLLED for (int j = 0; j < BLOCK; ++j) sums[j] += s->weights[*neighbours++];
  }
  const Integers* words = s->noise + (uint64_t)k / NOISE_PER_WORD;
  UNROLLED for (int j = 0; j < BLOCK; ++j) {
    const Vector channel_term = negate_where(s->bits[k + j], s->samples[k + j]);
    negated[j] = s->minus_amplitude * perturbation(words, j) -
                 (check_term(sums[j], weight_shift) + channel_term);
  }
}

static void flip_below_thresholds(const State* state, Side bits, const Settings* decoder) {
  const State s = *state;
  const Vector reset = splat(-decoder->theta_reset);
  const int weight_shift = decoder->weight_shift;
  for (int64_t k = 0; k < bits.padded; k += BLOCK) {
    const int degree = *bits.degrees++;
    Vector negated[BLOCK];
    negated_metrics(&s, k, degree, bits.neighbours, weight_shift, negated);
    bits.neighbours += degree * BLOCK;
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      const Vector threshold = s.thresholds[k + j];
      const Flags flips = less(threshold, negated[j]);
      s.bits[k + j] ^= flips;
      s.thresholds[k + j] = pick(flips, reset, decayed(threshold, s.decay));
    }
  }
}

#if defined(FLOAT)
static void flip_least(const State* state, Side bits) {
  const State s = *state;
  Vector most = splat(-__builtin_inff()), where = {0};
  for (int64_t k = 0; k < bits.padded; k += BLOCK) {
    const int degree = *bits.degrees++;
    Vector negated[BLOCK];
    negated_metrics(&s, k, degree, bits.neighbours, 0, negated);
    bits.neighbours += degree * BLOCK;
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      if (k + j >= bits.count) break;
      const Flags greater = less(most, negated[j]);
      where = pick(greater, splat(k + j), where);
      most = pick(greater, negated[j], most);
    }
  }
  for (int lane = 0; lane < LANES; ++lane) s.bits[(int)where[lane]] ^= flags_of(1u << lane);
}
#endif

// Brings the syndrome and the weights' signs up to date. Returns the lanes with a check
// unsatisfied.
static LaneSet update_checks(const State* state, Side checks) {
  const State s = *state;
  Flags unsatisfied = NO_FLAGS;
  for (int64_t i = 0; i < checks.padded; i += BLOCK) {
    Flags odd[BLOCK] = {NO_FLAGS};
    for (int edge = *checks.degrees++; edge; --edge) {
      UNROLLED for (int j = 0; j < BLOCK; ++j) odd[j] ^= s.bits[*checks.neighbours++];
      __asm__("");  // Keeps the compiler from vectorizing a loop of so few turns.
    }
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      s.weights[i + j] = negate_where(odd[j] ^ s.syndrome[i + j], s.weights[i + j]);
      s.syndrome[i + j] = odd[j];
      unsatisfied |= odd[j];
    }
  }
  return lane_set(unsatisfied);
}

// Lanes that are not `continuing` start their count afresh.
static void count_votes(const State* state, int64_t n, Flags continuing) {
  const State s = *state;
  for (int64_t k = 0; k < n; ++k) {
    s.votes[k] = pick(continuing, s.votes[k], splat(0)) + negate_where(s.bits[k], splat(1));
  }
}

static void apply_votes(const State* state, int64_t n, Flags lanes) {
  const State s = *state;
  for (int64_t k = 0; k < n; ++k) {
    const Flags zero_wins = less(splat(0), s.votes[k]), one_wins = less(s.votes[k], splat(0));
    s.bits[k] = (s.bits[k] & ~(zero_wins & lanes)) | (one_wins & lanes);
  }
}
