// The decoder of spec/layered, a frame in each lane. Each lane is at its own iteration, and takes
// another frame when it falls idle.

#define SAMPLES_UNMARKED

#include "arena.h"
#include "channel.h"
#include "results.h"

enum { SCALE_BITS = 4, SCALE_UNIT = 1 << SCALE_BITS };
enum { IDLE_BEFORE_REFILL = (LANES + 7) / 8 };

typedef struct {
  int32_t rows, edges;
  int32_t period;  // the longest of its edges: 1 where no two rows share a bit
} Layer;

// ../engine.py mirrors this structure field by field.
struct Settings {
  int64_t max_iterations, highest_sum, largest_message, sixteenths, offset;
  int64_t layer_count, edge_count, most_edges, most_rows, longest_period;
  const Layer* layers;
  const int32_t* turns;  // by layer and edge: period + turn, an index into `has_turn`
  const int32_t* bits;   // by layer, row and edge, in the graph's sorted order
};

// The rule in every lane.
typedef struct {
  Vector lowest, highest, largest_message, offset;
  Vector kept;  // all ones, but zero for a new frame, whose messages start at 0
  int sixteenths;
} Rule;

// What a check node has learnt from its inputs. Only the sign of `signs` counts.
typedef struct {
  Vector least, usual, for_least, signs;
} Check;

typedef struct {
  const Graph* graph;
  const Settings* decoder;
  const Results* results;
  Batches batches;
  Vector *staged, *staged_ones, *sums, *ones, *messages, *inputs;
  Check* checks;
  Flags *bits, *syndrome, *has_turn;
  LaneSet busy;
  int64_t rows[LANES];
  int32_t iterations[LANES];
} LayeredRun;

INLINE Vector corrected(const Rule* rule, Vector size) {
  if (rule->sixteenths != SCALE_UNIT) {
    // In two parts, as the whole product would not fit a byte.
    const Unsigneds high = (Unsigneds)size >> SCALE_BITS, low = (Unsigneds)size & (SCALE_UNIT - 1);
    const Unsigned factor = rule->sixteenths;
    size = (Vector)(high * factor + ((low * factor + SCALE_UNIT / 2) >> SCALE_BITS));
  }
  return minimum(maximum(size - rule->offset, splat(0)), rule->largest_message);
}

INLINE Check read_row(const Rule* rule, const Vector* sums, const int32_t* bits,
                      const Vector* messages, int edges, Vector* inputs) {
  Vector least = splat(LARGEST_ELEMENT), second = least, signs = {0};
  for (int j = 0; j < edges; ++j) {
    const Vector sum = sums[bits[j]];
    const Flags at_limit = equal(sum, rule->lowest) | equal(sum, rule->highest);
    const Vector input = inputs[j] = sum - pick(at_limit, splat(0), messages[j] & rule->kept);
    const Vector size = magnitude(input);
    signs ^= input;
    second = minimum(second, maximum(size, least));
    least = minimum(least, size);
  }
  return (Check){least, corrected(rule, least), corrected(rule, second), signs};
}

INLINE Vector message_for(const Check* check, Vector input) {
  const Vector size = pick(equal(magnitude(input), check->least), check->for_least, check->usual);
  return negate_where(sign_bits(check->signs ^ input), size);
}

INLINE Vector saturated(const Rule* rule, Vector sum) {
  return minimum(maximum(sum, rule->lowest), rule->highest);
}

// Rows that share no bit give the same result one after another.
INLINE void update_rows(const LayeredRun* run, const Rule* rule, Layer layer, const int32_t* bits,
                        Vector* messages) {
  Vector *const sums = run->sums, *const inputs = run->inputs;
  for (int r = 0; r < layer.rows; ++r, bits += layer.edges, messages += layer.edges) {
    const Check check = read_row(rule, sums, bits, messages, layer.edges, inputs);
    for (int j = 0; j < layer.edges; ++j) {
      const Vector input = inputs[j], message = messages[j] = message_for(&check, input);
      sums[bits[j]] = saturated(rule, input + message);
    }
  }
}

// All rows read before any writes, and of the edges that reach a bit only one has its turn.
INLINE void update_in_turns(const LayeredRun* run, const Rule* rule, Layer layer,
                            const int32_t* turns, const int32_t* bits, Vector* messages) {
  Vector *const sums = run->sums, *const inputs = run->inputs;
  const Flags* const has_turn = run->has_turn;
  for (int r = 0, e = 0; r < layer.rows; ++r, e += layer.edges) {
    run->checks[r] = read_row(rule, sums, bits + e, messages + e, layer.edges, inputs + e);
  }
  for (int r = 0, e = 0; r < layer.rows; ++r) {
    const Check check = run->checks[r];
    for (int j = 0; j < layer.edges; ++j, ++e) {
      const Flags due = has_turn[turns[j]];
      const Vector input = inputs[e], message = message_for(&check, input);
      messages[e] = pick(due, message, messages[e] & rule->kept);
      sums[bits[e]] = pick(due, saturated(rule, input + message), sums[bits[e]]);
    }
  }
}

static void iterate(LayeredRun* run) {
  const Settings* decoder = run->decoder;
  Vector phase = {0}, kept = {0};
  FOR_LANES(lane, run->busy) {
    const int32_t t = run->iterations[lane]++;
    phase[lane] = t % decoder->longest_period;
    kept[lane] = t ? -1 : 0;
  }
  for (int period = 1; period <= decoder->longest_period; period *= 2) {
    for (int turn = 0; turn < period; ++turn) {
      run->has_turn[period + turn] = equal(phase & splat(period - 1), splat(turn));
    }
  }
  const Rule rule = {
      .lowest = splat(-decoder->highest_sum - 1),
      .highest = splat(decoder->highest_sum),
      .largest_message = splat(decoder->largest_message),
      .offset = splat(decoder->offset),
      .kept = kept,
      .sixteenths = decoder->sixteenths,
  };
  const int32_t *turns = decoder->turns, *bits = decoder->bits;
  Vector* messages = run->messages;
  for (int64_t i = 0; i < decoder->layer_count; ++i) {
    const Layer layer = decoder->layers[i];
    if (layer.period == 1) {
      update_rows(run, &rule, layer, bits, messages);
    } else {
      update_in_turns(run, &rule, layer, turns, bits, messages);
    }
    turns += layer.edges;
    bits += layer.rows * layer.edges;
    messages += layer.rows * layer.edges;
  }
}

// Moves staged frames into idle lanes. Returns 0 when there are no more frames.
static int refill(LayeredRun* run) {
  Batches* batches = &run->batches;
  const int64_t n = run->graph->bits.count;
  Vector *const staged = run->staged, *const staged_ones = run->staged_ones;
  if (batches->next == batches->end) {
    if (!next_batch(batches, n)) return 0;
    read_batch(batches, n, run->graph->bit_order, staged);
    // The range of the sums is not symmetric, so the decoder needs the samples as received.
    for (int64_t k = 0; k < n; ++k) {
      const Flags ones = flags_of(sent_ones(batches, run->graph->bit_order[k]));
      staged[k] = negate_where(ones, staged[k]);
      staged_ones[k] = pick(ones, splat(-1), splat(0));
    }
  }
  Integers from = {0};
  const LaneSet filled = take_frames(batches, run->busy, &from, run->rows, run->iterations);
  const Flags lanes = flags_of(filled);
  Vector *const sums = run->sums, *const ones = run->ones;
  for (int64_t k = 0; k < n; ++k) {
    sums[k] = pick(lanes, permute(staged[k], from), sums[k]);
    ones[k] = pick(lanes, permute(staged_ones[k], from), ones[k]);
  }
  run->busy |= filled;
  return 1;
}

// Retires the frames that are solved or at the limit.
static void judge(LayeredRun* run) {
  const int64_t n = run->graph->bits.count;
  const Vector *const sums = run->sums, *const ones = run->ones;
  Flags* const bits = run->bits;
  // A codeword adds nothing to the syndrome, so the errors give the same one as the decisions.
  for (int64_t k = 0; k < n; ++k) bits[k] = sign_bits(sums[k] ^ ones[k]);
  int32_t weights[LANES] = {0};
  weigh_syndrome(bits, run->graph->checks, run->syndrome, weights);
  run->busy &= ~retire_frames(run->graph, bits, run->busy, weights, run->iterations,
                              run->decoder->max_iterations, run->rows, run->results);
}

int run(const Graph* graph, const Settings* decoder, const Source* source, const Results* results) {
  const int64_t n = graph->bits.padded + 1;
  Arena arena = {0};
  LayeredRun r = {.graph = graph, .decoder = decoder, .results = results};
  r.batches = batches_of(source, n, &arena);
  r.staged = ARRAY(&arena, Vector, n);
  r.staged_ones = ARRAY(&arena, Vector, n);
  r.sums = ARRAY(&arena, Vector, n);
  r.ones = ARRAY(&arena, Vector, n);
  r.messages = ARRAY(&arena, Vector, decoder->edge_count);
  r.inputs = ARRAY(&arena, Vector, decoder->most_rows * decoder->most_edges);
  r.checks = ARRAY(&arena, Check, decoder->most_rows);
  r.bits = ARRAY(&arena, Flags, n);
  r.syndrome = ARRAY(&arena, Flags, graph->checks.padded);
  r.has_turn = ARRAY(&arena, Flags, 2 * decoder->longest_period);
  while (!arena.failed) {
    while (LANES - __builtin_popcount(r.busy) >= IDLE_BEFORE_REFILL && refill(&r)) continue;
    if (!r.busy) break;
    judge(&r);
    if (r.busy) iterate(&r);
  }
  return release(&arena);
}
