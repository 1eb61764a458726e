// The frames of ref/link/channel.py, a batch of LANES at a time.
//
// Integer samples are rounded to the nearest, and marked (see read_batch). Before including this, a
// kernel may define SAMPLES_WITHOUT_ZERO, where s stands for s + 1/2, or SAMPLES_UNMARKED.
#pragma once

#include "arena.h"
#include "interface.h"
#include "vectors.h"

enum { CELLS = 1 << 15, OCTAVES = 69, STEP_BITS = 8, FRACTION_BITS = 52 - STEP_BITS };
enum { FRAMES_PER_WORD = 64, DRAWS_PER_WORD = 4 };

INLINE uint64_t random_word(uint64_t key, uint64_t position) {
  uint64_t x = key + (position + 1) * 0x9E3779B97F4A7C15u;
  x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9u;
  x = (x ^ x >> 27) * 0x94D049BB133111EBu;
  return x ^ x >> 31;
}

// The sample that the all-zero codeword would give.
INLINE double received(const Source* source, uint16_t coarse, uint64_t fine) {
  const double position = ((double)(int64_t)(fine >> 11) + 0.5) * 0x1p-53;
  const double tail = ((coarse & (CELLS - 1)) + position) / CELLS;
  int64_t bits;
  memcpy(&bits, &tail, sizeof bits);
  const double* step =
      source->quantiles + ((bits >> FRACTION_BITS) - ((1023 - OCTAVES) << STEP_BITS));
  const double fraction = (double)(bits & ((1LL << FRACTION_BITS) - 1)) / (1LL << FRACTION_BITS);
  static const double signs[] = {1, -1};  // A branch would be guessed wrong half the time.
  const double y =
      1 + source->sigma * signs[coarse / CELLS] * (step[0] + fraction * (step[1] - step[0]));
  if (!source->regions) return y;
  const double region = __builtin_fabs(y) / source->read_step, last = source->regions - 1;
  return signs[y < 0] * source->read_sizes[(int)(region < last ? region : last)];
}

// The codewords of the 64 frames in a group: a word per bit, a frame per bit of the word.
static void encode_group(const Source* source, int64_t n, int64_t group, uint64_t* words) {
  for (int64_t k = 0; k < n; ++k) words[k] = random_word(source->bits_key, group * n + k);
  for (int64_t step = 0; step < source->steps; ++step) {
    uint64_t sum = 0;
    for (int64_t i = source->starts[step]; i < source->starts[step + 1]; ++i) {
      sum ^= words[source->terms[i]];
    }
    words[source->targets[step]] = sum;
  }
}

// Batches of channel frames start at multiples of LANES, so the first may start before `first`.
typedef struct {
  const Source* source;
  int64_t start;    // number of the frame in lane 0
  int next, end;    // the lanes that hold frames still to be decoded
  int64_t group;    // whose codewords `words` holds
  uint64_t* words;  // zero at first
} Batches;

static Batches batches_of(const Source* source, int64_t n, Arena* arena) {
  uint64_t* words = ARRAY(arena, uint64_t, n > source->word_count ? n : source->word_count);
  return (Batches){source, source->first / LANES * LANES - LANES, 0, 0, -1, words};
}

// Moves on to the next batch, if there is one.
static int next_batch(Batches* b, int64_t n) {
  const Source* source = b->source;
  const int64_t left = source->first + source->frames - (b->start + LANES);
  if (left <= 0 || !source->frames) return 0;
  b->start += LANES;
  b->next = b->start < source->first ? source->first - b->start : 0;
  b->end = left < LANES ? left : LANES;
  if (!source->samples && !source->all_zero && b->group != b->start / FRAMES_PER_WORD) {
    b->group = b->start / FRAMES_PER_WORD;
    encode_group(source, n, b->group, b->words);
  }
  return 1;
}

// Gives the batch's next frames to the lanes that are not busy, and returns those lanes. For each,
// `from` gets the frame's lane in the batch, and `rows` its row in the results.
static inline LaneSet take_frames(Batches* b, LaneSet busy, Integers* from, int64_t* rows,
                                  int32_t* iterations) {
  LaneSet filled = 0;
  FOR_LANES(lane, ALL_LANES & ~busy) {
    if (b->next == b->end) break;
    (*from)[lane] = b->next;
    rows[lane] = b->start + b->next++ - b->source->first;
    iterations[lane] = 0;
    filled |= 1u << lane;
  }
  return filled;
}

INLINE LaneSet sent_ones(const Batches* b, int64_t k) {
  return b->words[k] >> b->start % FRAMES_PER_WORD & ALL_LANES;
}

INLINE uint64_t coarse_word(const Batches* b, int64_t n, int64_t k, int lane) {
  return random_word(b->source->coarse_key,
                     (b->start / DRAWS_PER_WORD + lane / DRAWS_PER_WORD) * n + k);
}

INLINE uint16_t coarse_bits(uint64_t word, int lane) {
  return word >> 16 * (lane % DRAWS_PER_WORD);
}

INLINE double received_in(const Batches* b, int64_t n, int64_t k, int lane) {
  const uint64_t fine = random_word(b->source->fine_key, (b->start + lane) * n + k);
  return received(b->source, coarse_bits(coarse_word(b, n, k, lane), lane), fine);
}

#if defined(FLOAT)
INLINE Element given(const Source* source, int64_t index) {
  return ((const float*)source->samples)[index];
}

INLINE Vector erased(Flags sent) {
  return negate_where(sent, splat(0));
}

static void draw_batch(Batches b, int64_t n, const int32_t* order, Vector* rows) {
  for (int64_t p = 0; p < n; ++p) {
    Element* row = (Element*)&rows[p];
    UNROLLED for (int lane = 0; lane < LANES; ++lane) row[lane] =
        received_in(&b, n, order[p], lane);
  }
}
#else
enum { UNSETTLED = -(1 << (ELEMENT_BITS < 16 ? 7 : 15)) };

#if defined(SAMPLES_UNMARKED)
enum { MARK = 0 };
#else
enum { MARK = 1 };
#endif

// Zero decides 0, which is a mistake where a 1 was sent.
INLINE Vector erased(Flags sent) {
  return pick(sent, splat(-MARK), splat(0));
}

#if defined(SAMPLES_WITHOUT_ZERO)
INLINE Element given(const Source* source, int64_t index) {
  return ((const int16_t*)source->samples)[index];
}

INLINE int marked_sample(const Source* source, double y, int sent) {
  const double scaled = __builtin_fabs(y) * source->unit;
  const int size = scaled < source->clip ? scaled : source->clip;
  return y < 0 || (y == 0 && sent) ? ~size : size;
}
#else
INLINE Element given(const Source* source, int64_t index) {
  const int16_t sample = ((const int16_t*)source->samples)[index];
  return sample - MARK * (sample < 0);
}

INLINE int marked_sample(const Source* source, double y, int sent) {
  const double size = __builtin_fabs(y) * source->unit;
  const double scaled = size < source->clip ? size : source->clip;
  const int whole = (int)scaled, rounded = whole + (scaled - whole >= 0.5);
  const int code = y < 0 ? -rounded : rounded;
  return code - MARK * (code < sent);
}
#endif

// For each coarse word the marked sample, if neither the fine word nor the bit sent can change it.
void fill_cells(const Source* source, int16_t* cells) {
  for (int coarse = 0; coarse < 2 * CELLS; ++coarse) {
    const int sample = marked_sample(source, received(source, coarse, 0), 0);
    const int other = marked_sample(source, received(source, coarse, UINT64_MAX), 1);
    cells[coarse] = sample == other ? sample : UNSETTLED;
  }
}

static void draw_batch(Batches b, int64_t n, const int32_t* order, Vector* rows) {
  const int16_t* cells = b.source->cells;
  for (int64_t p = 0; p < n; ++p) {
    Element* row = (Element*)&rows[p];
    UNROLLED for (int first = 0; first < LANES; first += DRAWS_PER_WORD) {
      const uint64_t word = coarse_word(&b, n, order[p], first);
      UNROLLED for (int j = 0; j < DRAWS_PER_WORD; ++j) row[first + j] =
          cells[coarse_bits(word, j)];
    }
  }
  for (int64_t p = 0; p < n; ++p) {
    FOR_LANES(lane, lane_set(less(rows[p], splat(UNSETTLED + 1)))) {
      const int sent = sent_ones(&b, order[p]) >> lane & 1;
      ((Element*)&rows[p])[lane] =
          marked_sample(b.source, received_in(&b, n, order[p], lane), sent);
    }
  }
}
#endif

// Row p gets bit order[p] of every frame in the batch, marked with its first decision. A channel
// sample comes times (1 - 2c): bit flipping is symmetric, so its decisions are then its errors.
static void read_batch(const Batches* b, int64_t n, const int32_t* order, Vector* rows) {
  if (!b->source->samples) {
    draw_batch(*b, n, order, rows);
    for (int64_t p = 0; b->source->fates && p < n; ++p) {
      const int fate = b->source->fates[order[p]];
      if (fate == PUNCTURED) rows[p] = erased(flags_of(sent_ones(b, order[p])));
      if (fate == SHORTENED) rows[p] = splat(b->source->known);
    }
    return;
  }
  for (int64_t p = 0; p < n; ++p) {
    for (int lane = 0; lane < b->end; ++lane) {
      ((Element*)&rows[p])[lane] = given(b->source, (b->start + lane) * n + order[p]);
    }
  }
}
