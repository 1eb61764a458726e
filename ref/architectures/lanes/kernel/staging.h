// Prepares a batch of frames for bit flipping: samples, S0 and check weights.
#pragma once

#include "arithmetic.h"
#include "channel.h"

typedef struct {
  Batches batches;
  Vector* samples;  // marked with the first decision
  Vector* weights;  // marked with the syndrome
  int32_t s0[LANES];
  uint32_t fingerprints[LANES];
} Stage;

static void stage_samples(Stage* stage, const Graph* graph, const Settings* decoder) {
  const int64_t n = graph->bits.count;
  read_batch(&stage->batches, n, graph->bit_order, stage->samples);
  stage->samples[graph->bits.padded] = splat(decoder->y_max);
#if defined(FLOAT)
  Unsigneds fingerprints = {0};
  for (int64_t p = 0; p < n; ++p) {
    const Vector size = minimum(magnitude(stage->samples[p]), splat(decoder->y_max));
    stage->samples[p] = marked(sign_bits(stage->samples[p]), size);
    fingerprints += (Unsigneds)size;
  }
  memcpy(stage->fingerprints, &fingerprints, sizeof fingerprints);
#endif
}

// Leaves each check's least magnitude in `weights`, marked with the syndrome, and counts S0.
static void stage_checks(Stage* stage, const Side* checks, Element rho_max) {
  enum { SAFE_COUNT = 1 << 14 };  // How many checks a 16-bit lane may count.
  const uint32_t* neighbours = checks->neighbours;
  Vector counts = {0};
  memset(stage->s0, 0, sizeof stage->s0);
  for (int64_t i = 0; i < checks->padded; i += BLOCK) {
    Vector least[BLOCK];
    Integers signs[BLOCK] = {{0}};
    for (int j = 0; j < BLOCK; ++j) least[j] = splat(rho_max);
    for (int edge = checks->degrees[i / BLOCK]; edge; --edge) {
      UNROLLED for (int j = 0; j < BLOCK; ++j) {
        const Vector sample = stage->samples[*neighbours++];
        signs[j] ^= (Integers)sample;
        least[j] = minimum(least[j], marked_magnitude(sample));
      }
    }
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      const Flags odd = sign_bits((Vector)signs[j]);
      stage->weights[i + j] = marked(odd, least[j]);
      counts = pick(odd, counts + 1, counts);
    }
    if ((i + BLOCK) % SAFE_COUNT == 0 || i + BLOCK == checks->padded) {
      for (int lane = 0; lane < LANES; ++lane) stage->s0[lane] += counts[lane];
      counts = splat(0);
    }
  }
}

static void stage_batch(Stage* stage, const Graph* graph, const Settings* decoder) {
  const Element rho_max = decoder->rho_max;
  stage_samples(stage, graph, decoder);
  stage_checks(stage, &graph->checks, rho_max);
  Vector w = {0}, alpha = {0};
  for (int lane = 0; lane < LANES; ++lane) {
    w[lane] = ((const Element*)decoder->w)[stage->s0[lane]];
    alpha[lane] = ((const Element*)decoder->alpha)[stage->s0[lane]];
  }
  for (int64_t i = 0; i < graph->checks.padded; ++i) {
    const Vector least = stage->weights[i];
    const Vector weight = check_weight(w, alpha, marked_magnitude(least), rho_max);
    stage->weights[i] = marked(sign_bits(least), weight);
  }
}
