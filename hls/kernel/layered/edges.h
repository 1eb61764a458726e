// From a circulant of the matrix to the word that it reads.
#ifndef HARS_LAYERED_EDGES_H
#define HARS_LAYERED_EDGES_H

#include "types.h"

namespace hars {
namespace layered {

constexpr bool kHasParts = kParts > 1;
constexpr int kLocateClocks = kHasParts ? 5 : 3;

using EdgeAddress = Index<kEdgeCount>;
using IterationPhase = ap_uint<larger(kTurnBits, 1)>;

// Asks for a circulant, as the rows `part`, `part + parts` and so on of its block row see it.
struct EdgeRequest {
  bool valid;
  EdgeAddress edge;
  Part part;
  Address first_word;  // of the context
  Part last_part;
  Width width;
};

// Circulants that reach the same word take turns in updating it: this one does so in the
// iterations whose bits under `turn_mask` equal `turn`.
struct Edge {
  WordAccess word;
  bool ends_row;
  IterationPhase turn;
  IterationPhase turn_mask;
};

template <typename User>
struct Locating;

// The answer to the request of kLocateClocks ago.
template <typename User>
Edge locate(const EdgeRequest& request) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kEdges type=rom_2p impl=bram
  // A block RAM takes most of a clock to answer, so its output goes straight to another register.
  static ap_uint<kEdgeRowBits> rom_output, rom_row;
  static Edge at_column, at_part, wrapped;
  static ap_uint<Part::width + 1> part_sum;
  static Part part;

  EdgeRequest at[kLocateClocks + 1];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kLocateClocks + 1, Locating<User>>(request, at);
  Edge found = kHasParts ? wrapped : at_column;
  found.word.valid = at[kLocateClocks].valid;
  found.word.width = at[kLocateClocks].width;

  // Past the last part, a row's bit lies in an earlier part, one lane further on.
  if (kHasParts) {
    wrapped = at_part;
    wrapped.word.address = at_part.word.address + part;
    if (at_part.word.rotation == at[kLocateClocks - 1].width) wrapped.word.rotation = 0;

    const bool past_last = part_sum > at[3].last_part;
    at_part = at_column;
    at_part.word.rotation = at_column.word.rotation + past_last;
    part = past_last ? Part(part_sum + ~ap_uint<Part::width + 1>(at[3].last_part)) : Part(part_sum);
  }

  uint64_t row = rom_row;
  at_column.word.rotation = pop_field<kEdgeRotationBits>(row);
  at_column.word.address = at[2].first_word + pop_field<kEdgeWordBits>(row);
  part_sum = at[2].part + pop_field<kEdgePartBits>(row);
  at_column.turn = pop_field<kTurnBits>(row);
  at_column.turn_mask = pop_field<kTurnBits>(row);
  at_column.ends_row = pop_field<1>(row);
  rom_row = rom_output;
  if (request.valid) rom_output = kEdges[request.edge];
  return found;
}

}  // namespace layered
}  // namespace hars

#endif
