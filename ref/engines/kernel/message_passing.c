// Normalized min-sum, in floating point. It needs few iterations, so a batch runs to its end.

#include "arena.h"
#include "channel.h"
#include "results.h"

// ../message_passing.py mirrors this structure field by field.
struct Settings {
  int64_t max_iterations, layered;
  double scale, message_limit;
  const int32_t* check_starts;  // the checks in the code's own order, over the sorted bits
  const int32_t* check_bits;
};

typedef struct {
  Vector *samples, *beliefs, *following, *messages;
  Flags *sent, *bits, *syndrome;
} Beliefs;

static void pass_messages(Beliefs* b, const Settings* decoder, int64_t n, int64_t m) {
  const float scale = decoder->scale;
  const int layered = decoder->layered;
  Vector *const beliefs = b->beliefs, *const following = b->following,
                *const messages = b->messages;
  if (!layered) memcpy(following, b->samples, n * sizeof(Vector));
  for (int64_t i = 0; i < m; ++i) {
    const int32_t start = decoder->check_starts[i], end = decoder->check_starts[i + 1];
    Vector least = splat(decoder->message_limit), second = least;
    Flags odd = NO_FLAGS;
    for (int32_t edge = start; edge < end; ++edge) {
      const Vector extrinsic = messages[edge] = beliefs[decoder->check_bits[edge]] - messages[edge];
      const Vector size = magnitude(extrinsic);
      odd ^= less(extrinsic, splat(0));
      second = minimum(second, pick(less(size, least), least, size));
      least = minimum(least, size);
    }
    for (int32_t edge = start; edge < end; ++edge) {
      const int32_t k = decoder->check_bits[edge];
      const Vector extrinsic = messages[edge];
      const Vector size = pick(less(least, magnitude(extrinsic)), least, second) * scale;
      const Vector message = messages[edge] = negate_where(odd ^ less(extrinsic, splat(0)), size);
      if (layered) {
        beliefs[k] = extrinsic + message;
      } else {
        following[k] += message;
      }
    }
  }
  if (!layered) b->beliefs = following, b->following = beliefs;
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
  read_batch(batches, n, graph->bit_order, b->samples);
  for (int64_t k = 0; k < n; ++k) {
    b->sent[k] = flags_of(sent_ones(batches, graph->bit_order[k]));
    b->beliefs[k] = b->samples[k] = negate_where(b->sent[k], b->samples[k]);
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
  Batches batches = batches_of(source, ARRAY(&arena, uint64_t, n));
  Beliefs b = {
      .samples = ARRAY(&arena, Vector, n),
      .beliefs = ARRAY(&arena, Vector, n),
      .following = ARRAY(&arena, Vector, n),
      .messages = ARRAY(&arena, Vector, decoder->check_starts[m]),
      .sent = ARRAY(&arena, Flags, n),
      .bits = ARRAY(&arena, Flags, n),
      .syndrome = ARRAY(&arena, Flags, m),
  };
  while (!arena.failed && next_batch(&batches, n)) {
    decode_batch(&b, &batches, graph, decoder, results);
  }
  return release(&arena);
}
