// Writes out the frames that have finished.
#pragma once

#include "interface.h"
#include "vectors.h"

static LaneSet lanes_with_any(const Flags* flags, int64_t count) {
  Flags any = NO_FLAGS;
  for (int64_t i = 0; i < count; ++i) any |= flags[i];
  return lane_set(any);
}

static int32_t count_in_lane(const Flags* flags, int64_t count, int lane) {
  int32_t total = 0;
  for (int64_t i = 0; i < count; ++i) total += flag(&flags[i], lane);
  return total;
}

// `bits` holds, in sorted order, the decisions on given frames or the errors on channel frames.
static void write_bits(const Graph* graph, const Flags* bits, LaneSet lanes, const int64_t* rows,
                       const Results* results) {
  const int64_t n = graph->bits.count;
  // Results start as zeros, which is all there is to say of most channel frames.
  FOR_LANES(lane, lanes & lanes_with_any(bits, n)) {
    const int64_t row = rows[lane];
    if (results->bits) {
      for (int64_t p = 0; p < n; ++p) {
        results->bits[row * n + graph->bit_order[p]] = flag(&bits[p], lane);
      }
      continue;
    }
    int32_t information_errors = 0;
    for (int64_t p = 0; p < n; ++p) {
      information_errors += flag(&bits[p], lane) & graph->is_information[graph->bit_order[p]];
    }
    results->bit_errors[row] = count_in_lane(bits, n, lane);
    results->information_bit_errors[row] = information_errors;
  }
}

// Forms the syndrome, and adds each lane's weight to `weights`. `bits` ends with the neutral node.
static inline void weigh_syndrome(const Flags* bits, Side checks, Flags* syndrome,
                                  int32_t* weights) {
  enum { SAFE_COUNT = 124 };  // How many checks a byte may count.
  for (int64_t i = 0; i < checks.padded;) {
    const int64_t end = i + SAFE_COUNT < checks.padded ? i + SAFE_COUNT : checks.padded;
    Vector counts = {0};
    for (; i < end; i += BLOCK) {
      Flags odd[BLOCK] = {NO_FLAGS};
      for (int edge = *checks.degrees++; edge; --edge) {
        UNROLLED for (int j = 0; j < BLOCK; ++j) odd[j] ^= bits[*checks.neighbours++];
      }
      UNROLLED for (int j = 0; j < BLOCK; ++j) {
        syndrome[i + j] = odd[j];
        counts -= pick(odd[j], splat(-1), splat(0));
      }
    }
    for (int lane = 0; lane < LANES; ++lane) weights[lane] += counts[lane];
  }
}

// Writes out the busy lanes that are solved or at the limit, and returns them.
static inline LaneSet retire_frames(const Graph* graph, const Flags* bits, LaneSet busy,
                                    const int32_t* weights, const int32_t* iterations,
                                    int64_t limit, const int64_t* rows, const Results* results) {
  LaneSet finished = 0;
  FOR_LANES(lane, busy) {
    if (!iterations[lane]) results->s0[rows[lane]] = weights[lane];
    if (weights[lane] && iterations[lane] < limit) continue;
    results->iterations[rows[lane]] = iterations[lane];
    results->syndrome_weight[rows[lane]] = weights[lane];
    finished |= 1u << lane;
  }
  if (finished) write_bits(graph, bits, finished, rows, results);
  return finished;
}
