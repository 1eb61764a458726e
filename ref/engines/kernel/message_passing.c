// Min-sum and sum-product in floating point. They need few iterations, so a batch runs to its end.

#include "arena.h"
#include "box_plus.h"
#include "channel.h"
#include "results.h"

// ../message_passing.py mirrors this structure field by field.
struct Settings {
  int64_t max_iterations, layered, sum_product, most_edges;
  double llr_factor, scale, offset, message_limit;
  const int32_t* check_starts;  // the checks in the code's own order, over the sorted bits
  const int32_t* check_bits;
};

typedef struct {
  Vector *samples, *beliefs, *following, *messages;
  Vector *sizes, *odds;  // for each edge of one check
  Flags *sent, *bits, *syndrome;
} Beliefs;

INLINE void min_sum(const Settings* decoder, const Vector* inputs, int edges, Vector* sizes) {
  const float scale = decoder->scale, offset = decoder->offset;
  Vector least = splat(decoder->message_limit), second = least;
  for (int j = 0; j < edges; ++j) {
    const Vector size = magnitude(inputs[j]);
    second = minimum(second, maximum(size, least));
    least = minimum(least, size);
  }
  const Vector usual = maximum(least * scale - offset, splat(0));
  const Vector for_least = maximum(second * scale - offset, splat(0));
  for (int j = 0; j < edges; ++j) {
    sizes[j] = pick(less(least, magnitude(inputs[j])), usual, for_least);
  }
}

INLINE void sum_product(const Vector* inputs, int edges, Vector* odds, Vector* sizes) {
  Vector before = {0}, after = {0};
  for (int j = 0; j < edges; ++j) {
    odds[j] = odds_of(magnitude(inputs[j]));
    sizes[j] = before;
    before = joined(before, odds[j]);
  }
  for (int j = edges - 1; j >= 0; --j) {
    sizes[j] = joined(sizes[j], after);
    after = joined(after, odds[j]);
  }
  for (int j = 0; j < edges; ++j) sizes[j] = size_of(sizes[j]);
}

static void pass_messages(Beliefs* b, const Settings* given, int64_t n, int64_t m) {
  const Settings decoder = *given;
  Vector *const beliefs = b->beliefs, *const following = b->following, *const sizes = b->sizes;
  if (!decoder.layered) memcpy(following, b->samples, n * sizeof(Vector));
  for (int64_t i = 0; i < m; ++i) {
    const int32_t start = decoder.check_starts[i], edges = decoder.check_starts[i + 1] - start;
    const int32_t* const bits = decoder.check_bits + start;
    Vector* const messages = b->messages + start;  // the inputs take their place for a while
    Flags odd = NO_FLAGS;
    for (int j = 0; j < edges; ++j) {
      messages[j] = beliefs[bits[j]] - messages[j];
      odd ^= less(messages[j], splat(0));
    }
    if (decoder.sum_product) {
      sum_product(messages, edges, b->odds, sizes);
    } else {
      min_sum(&decoder, messages, edges, sizes);
    }
    for (int j = 0; j < edges; ++j) {
      const Vector input = messages[j];
      const Vector message = messages[j] = negate_where(odd ^ less(input, splat(0)), sizes[j]);
      if (decoder.layered) {
        beliefs[bits[j]] = input + message;
      } else {
        following[bits[j]] += message;
      }
    }
  }
  if (!decoder.layered) b->beliefs = following, b->following = beliefs;
}

// Returns the lanes with a check unsatisfied.
static LaneSet decide(const Beliefs* b, const Settings* decoder, int64_t n, int64_t m) {
  for (int64_t k = 0; k < n; ++k) b->bits[k] = less(b->beliefs[k], splat(0));
  for (int64_t i = 0; i < m; ++i) {
    Flags odd = NO_FLAGS;
    for (int32_t edge = decoder->check_starts[i]; edge < decoder->check_starts[i + 1]; ++edge) {
      odd ^= b->bits[decoder->check_bits[edge]];
    }
    b->syndrome[i] = odd;
  }
  return lanes_with_any(b->syndrome, m);
}

static void decode_batch(Beliefs* b, const Batches* batches, const Graph* graph,
                         const Settings* decoder, const Results* results) {
  const int64_t n = graph->bits.count, m = graph->checks.count;
  const float llr_factor = decoder->llr_factor;
  read_batch(batches, n, graph->bit_order, b->samples);
  for (int64_t k = 0; k < n; ++k) {
    b->sent[k] = flags_of(sent_ones(batches, graph->bit_order[k]));
    b->beliefs[k] = b->samples[k] = negate_where(b->sent[k], b->samples[k]) * llr_factor;
  }
  memset(b->messages, 0, decoder->check_starts[m] * sizeof(Vector));
  int64_t rows[LANES];
  LaneSet busy = 0;
  for (int lane = batches->next; lane < batches->end; ++lane) {
    rows[lane] = batches->start + lane - batches->source->first;
    busy |= 1u << lane;
  }
  for (int32_t t = 0; busy; ++t) {
    if (t) pass_messages(b, decoder, n, m);
    const LaneSet unsatisfied = decide(b, decoder, n, m);
    if (!t) FOR_LANES(lane, busy) results->s0[rows[lane]] = count_in_lane(b->syndrome, m, lane);
    const LaneSet done = t == decoder->max_iterations ? busy : busy & ~unsatisfied;
    if (!done) continue;
    FOR_LANES(lane, done) results->iterations[rows[lane]] = t;
    FOR_LANES(lane, done & unsatisfied) {
      results->syndrome_weight[rows[lane]] = count_in_lane(b->syndrome, m, lane);
    }
    for (int64_t k = 0; k < n; ++k) b->bits[k] ^= b->sent[k];
    write_bits(graph, b->bits, done, rows, results);
    busy &= ~done;
  }
}

int run(const Graph* graph, const Settings* decoder, const Source* source, const Results* results) {
  const int64_t n = graph->bits.count, m = graph->checks.count;
  Arena arena = {0};
  Batches batches = batches_of(source, n, &arena);
  Beliefs b = {
      .samples = ARRAY(&arena, Vector, n),
      .beliefs = ARRAY(&arena, Vector, n),
      .following = ARRAY(&arena, Vector, n),
      .messages = ARRAY(&arena, Vector, decoder->check_starts[m]),
      .sizes = ARRAY(&arena, Vector, decoder->most_edges),
      .odds = ARRAY(&arena, Vector, decoder->most_edges),
      .sent = ARRAY(&arena, Flags, n),
      .bits = ARRAY(&arena, Flags, n),
      .syndrome = ARRAY(&arena, Flags, m),
  };
  while (!arena.failed && next_batch(&batches, n)) {
    decode_batch(&b, &batches, graph, decoder, results);
  }
  return release(&arena);
}
