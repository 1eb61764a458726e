// One iteration of S-A-NGDBF: a check counts differently for a bit if another of its bits is
// suspect.
#pragma once

#include "iteration.h"

typedef struct {
  Flags* bits;           // whose last metric was below the threshold
  Flags *one, *several;  // checks with at least one such bit, and with at least two
} Suspects;

static void first_suspects(const State* s, Suspects suspects, int64_t n, Flags lanes,
                           const Settings* decoder) {
  for (int64_t k = 0; k < n; ++k) {
    const Flags weak = less(magnitude(s->samples[k]), splat(decoder->suspect_below));
    suspects.bits[k] = (suspects.bits[k] & ~lanes) | (weak & lanes);
  }
}

#if defined(FLOAT)
static void count_suspects(Suspects suspects, Side checks) {
  for (int64_t i = 0; i < checks.padded; i += BLOCK) {
    Flags one[BLOCK] = {NO_FLAGS}, several[BLOCK] = {NO_FLAGS};
    for (int edge = *checks.degrees++; edge; --edge) {
      UNROLLED for (int j = 0; j < BLOCK; ++j) {
        const Flags suspect = suspects.bits[*checks.neighbours++];
        several[j] |= one[j] & suspect;
        one[j] |= suspect;
      }
    }
    memcpy(suspects.one + i, one, sizeof one);
    memcpy(suspects.several + i, several, sizeof several);
  }
}

static void flip_least_adjusted(const State* state, Suspects suspects, const Graph* graph,
                                const Settings* decoder) {
  const State s = *state;
  const Vector doubted = splat(decoder->doubted_factor), trusted = splat(decoder->trusted_factor);
  const Vector threshold = splat(decoder->suspect_below);
  Side bits = graph->bits;
  Vector least = splat(__builtin_inff()), where = {0};
  count_suspects(suspects, graph->checks);
  for (int64_t k = 0; k < bits.padded; k += BLOCK) {
    Vector sums[BLOCK] = {{0}};
    for (int edge = *bits.degrees++; edge; --edge) {
      UNROLLED for (int j = 0; j < BLOCK; ++j) {
        const uint32_t i = *bits.neighbours++;
        const Flags others = suspects.several[i] | (suspects.one[i] & ~suspects.bits[k + j]);
        sums[j] += pick(others, doubted, trusted) * s.weights[i];
      }
    }
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      if (k + j >= bits.count) break;
      const Vector metric = sums[j] + negate_where(s.bits[k + j], s.samples[k + j]) -
                            s.minus_amplitude * perturbation(s.noise + k / NOISE_PER_WORD, j);
      const Flags lower = less(metric, least);
      where = pick(lower, splat(k + j), where);
      least = pick(lower, metric, least);
      suspects.bits[k + j] = less(metric, threshold);
    }
  }
  const Flags still_suspect = less(-least, threshold);
  for (int lane = 0; lane < LANES; ++lane) {
    const int k = where[lane];
    const Flags own = flags_of(1u << lane);
    s.bits[k] ^= own;
    suspects.bits[k] = (suspects.bits[k] & ~own) | (still_suspect & own);
  }
}
#endif
