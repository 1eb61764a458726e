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
