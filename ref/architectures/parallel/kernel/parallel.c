// The parallel decoder of spec/parallel, a frame in each lane of bytes.

#define SAMPLES_WITHOUT_ZERO

#include "arena.h"
#include "channel.h"
#include "results.h"

enum { SOURCES = 64, LARGEST_PERTURBATION = 4, MAGNITUDE_UNIT = 4, WEIGHT_DELAY = 8 };
enum { IDLE_BEFORE_REFILL = LANES / 5 };

// Unused cuts are padded so that they add nothing.
enum { MAX_CUTS = 7 };

typedef struct {
  int8_t degree, noise, threshold, momentum, cuts[MAX_CUTS], terms[MAX_CUTS + 1];
} NodeRule;

// ../engine.py mirrors this structure field by field.
struct Settings {
  int64_t max_iterations, quiet, busy, class_count, most_cuts;
  const NodeRule* rules;                 // by degree class
  const uint8_t *degree_class, *source;  // of each sorted bit
  const int8_t* perturbations;
  const int8_t* biases;     // by iteration: for a low, a middling and a high syndrome weight
  const uint8_t* restarts;  // by iteration count
};

// A NodeRule in every lane, with this iteration's noise.
typedef struct {
  Vector below_cuts[MAX_CUTS], rises[MAX_CUTS], lowest_term, momentum, margin;
  Vector noise[SOURCES];
} Node;

// Arrays are in the graph's sorted order and end with the neutral node.
typedef struct {
  const Graph* graph;
  const Settings* decoder;
  const Results* results;
  Batches batches;
  Node* nodes;
  Vector *staged, *samples;
  Flags* inverted;  // whether a decision differs from its sample's sign
  Flags *just_flipped, *bits, *syndrome;
  LaneSet busy;
  int64_t rows[LANES];
  int32_t iterations[LANES], weights[LANES][2 * WEIGHT_DELAY];
} ParallelRun;

static void return_to_signs(ParallelRun* run, LaneSet set) {
  const Flags kept = ~flags_of(set);
  const int64_t n = run->graph->bits.count;
  const Vector* samples = run->samples;
  Flags *inverted = run->inverted, *just_flipped = run->just_flipped, *bits = run->bits;
  for (int64_t k = 0; k < n; ++k) {
    inverted[k] &= kept;
    just_flipped[k] &= kept;
    bits[k] = sign_bits(samples[k]) ^ inverted[k];
  }
}

// Moves staged frames into idle lanes, and returns those lanes: none if there are no more frames.
static LaneSet refill(ParallelRun* run) {
  Batches* batches = &run->batches;
  const int64_t n = run->graph->bits.count;
  if (batches->next == batches->end) {
    if (!next_batch(batches, n)) return 0;
    read_batch(batches, n, run->graph->bit_order, run->staged);
  }
  Integers from = {0};
  const LaneSet filled = take_frames(batches, run->busy, &from, run->rows, run->iterations);
  const Flags lanes = flags_of(filled);
  const Vector* staged = run->staged;
  Vector* samples = run->samples;
  for (int64_t k = 0; k < n; ++k) samples[k] = pick(lanes, permute(staged[k], from), samples[k]);
  run->busy |= filled;
  return filled;
}

// Forms the syndrome, and retires the frames that are solved or at the limit.
static void judge(ParallelRun* run) {
  int32_t weights[LANES] = {0};
  weigh_syndrome(run->bits, run->graph->checks, run->syndrome, weights);
  FOR_LANES(lane, run->busy) {
    run->weights[lane][run->iterations[lane] % (2 * WEIGHT_DELAY)] = weights[lane];
  }
  run->busy &= ~retire_frames(run->graph, run->bits, run->busy, weights, run->iterations,
                              run->decoder->max_iterations, run->rows, run->results);
}

static void draw_noise(ParallelRun* run) {
  const Settings* decoder = run->decoder;
  const Integer* rows[LANES];
  Vector bias = {0}, draws[SOURCES];
  for (int lane = 0; lane < LANES; ++lane) {
    const int32_t t = run->busy >> lane & 1 ? run->iterations[lane] : 0;
    const int32_t weight = run->weights[lane][(t + WEIGHT_DELAY) % (2 * WEIGHT_DELAY)];
    bias[lane] = decoder->biases[3 * t + (weight >= decoder->quiet) + (weight >= decoder->busy)];
    rows[lane] = decoder->perturbations + t;
  }
  for (int first = 0; first < SOURCES; first += LANES) transpose(rows, first, draws + first);
  for (int source = 0; source < SOURCES; ++source) {
    const Vector perturbation = minimum(draws[source] + bias, splat(LARGEST_PERTURBATION));
    for (int c = 0; c < decoder->class_count; ++c) {
      run->nodes[c].noise[source] = perturbation * splat(decoder->rules[c].noise);
    }
  }
}

// Flags are 0 or -1, so they serve as masks, and their sum is minus a count.
INLINE void flip_with_cuts(ParallelRun* run, int cuts) {
  Side side = run->graph->bits;
  const Node* nodes = run->nodes;
  const uint8_t *classes = run->decoder->degree_class, *sources = run->decoder->source;
  const Vector* samples = run->samples;
  const Flags* syndrome = run->syndrome;
  Flags *now = run->inverted, *flipped = run->just_flipped, *bits = run->bits;
  for (int64_t block = 0; block < side.padded; block += BLOCK) {
    Vector checks[BLOCK] = {NO_FLAGS};
    for (int edge = *side.degrees++; edge; --edge) {
      UNROLLED for (int j = 0; j < BLOCK; ++j) checks[j] += syndrome[*side.neighbours++];
    }
    UNROLLED for (int j = 0; j < BLOCK; ++j) {
      const int64_t k = block + j;
      const Node* node = &nodes[classes[k]];
      const Flags sign = sign_bits(samples[k]), inverted = now[k];
      const Vector reliability = (samples[k] ^ sign) * MAGNITUDE_UNIT + node->noise[sources[k]];
      Vector term = node->lowest_term;
      UNROLLED for (int c = 0; c < cuts; ++c) {
        term += less(node->below_cuts[c], reliability) & node->rises[c];
      }
      const Vector momentum = flipped[k] & node->momentum;
      flipped[k] = less((term ^ inverted) + checks[j] + checks[j] + momentum, node->margin);
      now[k] = inverted ^ flipped[k];
      bits[k] = now[k] ^ sign;
    }
  }
}

// Returns the lanes that start over.
static LaneSet iterate(ParallelRun* run) {
  enum { USUAL_CUTS = 3 };
  draw_noise(run);
  if (run->decoder->most_cuts <= USUAL_CUTS) {
    flip_with_cuts(run, USUAL_CUTS);
  } else {
    flip_with_cuts(run, MAX_CUTS);
  }
  LaneSet restarting = 0;
  FOR_LANES(lane, run->busy) {
    restarting |= (LaneSet)run->decoder->restarts[++run->iterations[lane]] << lane;
  }
  return restarting;
}

static void spread(const NodeRule* rule, Node* node) {
  for (int c = 0; c < MAX_CUTS; ++c) {
    node->below_cuts[c] = splat(rule->cuts[c] - 1);
    node->rises[c] = splat(rule->terms[c + 1] - rule->terms[c]);
  }
  node->momentum = splat(rule->momentum);
  node->lowest_term = splat(rule->terms[0]);
  node->margin = splat(rule->threshold - rule->degree);
}

int run(const Graph* graph, const Settings* decoder, const Source* source, const Results* results) {
  const int64_t n = graph->bits.padded + 1;
  Arena arena = {0};
  ParallelRun r = {.graph = graph, .decoder = decoder, .results = results};
  r.batches = batches_of(source, n, &arena);
  r.nodes = ARRAY(&arena, Node, decoder->class_count);
  r.staged = ARRAY(&arena, Vector, n);
  r.samples = ARRAY(&arena, Vector, n);
  r.inverted = ARRAY(&arena, Flags, n);
  r.just_flipped = ARRAY(&arena, Flags, n);
  r.bits = ARRAY(&arena, Flags, n);
  r.syndrome = ARRAY(&arena, Flags, graph->checks.padded + 1);
  if (arena.failed) return release(&arena);

  for (int c = 0; c < decoder->class_count; ++c) spread(&decoder->rules[c], &r.nodes[c]);
  for (LaneSet fresh = 0, filled;; fresh = iterate(&r)) {
    while (LANES - __builtin_popcount(r.busy) >= IDLE_BEFORE_REFILL && (filled = refill(&r))) {
      fresh |= filled;
    }
    if (!r.busy) break;
    if (fresh) return_to_signs(&r, fresh);
    judge(&r);
  }
  return release(&arena);
}
