// What Python hands to the kernel. ref/engines/native.py mirrors these structures field by field.
#pragma once

#include <stdint.h>

// Nodes are sorted by degree and taken BLOCK at a time, which spreads the cost of the loop over
// their edges. A shorter list of neighbours is padded with a neutral node.
enum { BLOCK = 4 };

typedef struct {
  int64_t count;               // real nodes
  int64_t padded;              // a multiple of BLOCK; also the index of the neutral node
  const int32_t* degrees;      // per block, at least 1
  const uint32_t* neighbours;  // per block, edge and node, in the other side's sorted order
} Side;

typedef struct {
  Side bits, checks;
  const int32_t* bit_order;       // the code's own index of each sorted bit
  const uint8_t* is_information;  // by the code's own index
} Graph;

enum { SENT, PUNCTURED, SHORTENED };

// Frames come from `samples` or, where that is null, from the channel.
typedef struct {
  int64_t first, frames;
  const void* samples;
  double sigma;
  uint64_t bits_key, coarse_key, fine_key;
  const double* quantiles;
  int64_t all_zero;
  int64_t steps, word_count;  // the Program of ref/link/encoder.py
  const int32_t* targets;
  const int64_t* starts;
  const int32_t* terms;
  int64_t regions;  // the Reader of ref/link/reads.py, unless this is 0
  double read_step;
  const double* read_sizes;
  const uint8_t* fates;  // by the code's own index; null if every bit is sent
  double known;          // the sample of a shortened bit
  double clip, unit;     // of the quantizer: its largest magnitude, and its steps in 1
  const int16_t* cells;  // see fill_cells
} Source;

// An entry per frame. Given frames get `bits`, channel frames the error counts.
typedef struct {
  int32_t *iterations, *syndrome_weight, *s0, *bit_errors, *information_bit_errors;
  uint8_t* bits;
} Results;

// Each kernel has its own settings, and defines `run`, which is non-zero if memory ran out.
typedef struct Settings Settings;
int run(const Graph* graph, const Settings* decoder, const Source* source, const Results* results);
