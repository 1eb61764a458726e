// Keeps the lanes busy: each is at its own iteration, and takes a staged frame when it falls idle.

#include "adjustment.h"
#include "arena.h"
#include "iteration.h"
#include "results.h"
#include "staging.h"

// A refill sweeps all the state, however few lanes it serves, so it waits for several.
enum { IDLE_BEFORE_REFILL = (LANES + 2) / 5 };

typedef struct {
  const Graph* graph;
  const Settings* decoder;
  const Results* results;
  Stage stage;
  State state;
  Suspects suspects;
  LaneSet busy;
  int64_t rows[LANES];  // where each lane's results go
  int32_t iterations[LANES];
  uint32_t fingerprints[LANES];
} Run;

static void take_over(const Vector* staged, int64_t count, Integers from, Flags lanes,
                      Vector* values, Flags* flags) {
  for (int64_t i = 0; i < count; ++i) {
    const Vector value = permute(staged[i], from);
    flags[i] = (flags[i] & ~lanes) | (sign_bits(value) & lanes);
    values[i] = pick(lanes, unmarked(value), values[i]);
  }
}

static void fill_lanes(Vector* values, int64_t count, Flags lanes, Element value) {
  for (int64_t i = 0; i < count; ++i) values[i] = pick(lanes, splat(value), values[i]);
}

static void retire(Run* run, LaneSet lanes) {
  if (!lanes) return;
  FOR_LANES(lane, lanes) run->results->iterations[run->rows[lane]] = run->iterations[lane];
  write_bits(run->graph, run->state.bits, lanes, run->rows, run->results);
  run->busy &= ~lanes;
}

// Moves staged frames into idle lanes. Returns 0 when there are no more frames.
static int refill(Run* run) {
  Stage* stage = &run->stage;
  Batches* batches = &stage->batches;
  State* s = &run->state;
  if (batches->next == batches->end) {
    if (!next_batch(batches, run->graph->bits.count)) return 0;
    stage_batch(stage, run->graph, run->decoder);
  }
  Integers from = {0};
  const LaneSet filled = take_frames(batches, run->busy, &from, run->rows, run->iterations);
  LaneSet satisfied = 0;
  FOR_LANES(lane, filled) {
    const int staged = from[lane], s0 = stage->s0[staged];
    satisfied |= (LaneSet)(s0 == 0) << lane;
    run->results->s0[run->rows[lane]] = s0;
    run->fingerprints[lane] = stage->fingerprints[staged];
    s->decay[lane] = ((const Element*)run->decoder->decay)[s0];
    s->minus_amplitude[lane] = -((const Element*)run->decoder->amplitude)[s0];
  }
  const Flags lanes = flags_of(filled);
  take_over(stage->samples, run->graph->bits.count, from, lanes, s->samples, s->bits);
  take_over(stage->weights, run->graph->checks.count, from, lanes, s->weights, s->syndrome);
  fill_lanes(s->thresholds, run->graph->bits.count, lanes, -run->decoder->theta_0);
  if (run->decoder->adjusted) {
    first_suspects(s, run->suspects, run->graph->bits.count, lanes, run->decoder);
  }
  run->busy |= filled;
  retire(run, satisfied);
  return 1;
}

static void gather_noise(Run* run) {
  const Settings* decoder = run->decoder;
  const int64_t words = run->graph->bits.padded / NOISE_PER_WORD;
  const Integer* rows[LANES];
  for (int lane = 0; lane < LANES; ++lane) {
    const uint64_t t = run->busy >> lane & 1 ? run->iterations[lane] : 0;
    const uint64_t window = (uint64_t)run->fingerprints[lane] << 32 | t;
    rows[lane] = (const Integer*)decoder->noise +
                 (decoder->windows ? random_word(decoder->window_key, window) % decoder->windows
                                   : t * words);
  }
  for (int64_t word = 0; word < words; word += LANES) {
    // The pool outgrows the nearer caches, and its rows are too many for the processor to follow.
    if (decoder->windows) {
      for (int lane = 0; lane < LANES; ++lane) __builtin_prefetch(rows[lane] + word + 4 * LANES);
    }
    transpose(rows, word, run->state.noise + word);
  }
}

static LaneSet lanes_beyond(const Run* run, int32_t iterations) {
  LaneSet lanes = 0;
  for (int lane = 0; lane < LANES; ++lane) {
    lanes |= (LaneSet)(run->iterations[lane] > iterations) << lane;
  }
  return lanes & run->busy;
}

static void iterate(Run* run) {
  const Settings* decoder = run->decoder;
  const Side bits = run->graph->bits, checks = run->graph->checks;
  const State* s = &run->state;
  gather_noise(run);
#if defined(FLOAT)
  if (decoder->adjusted) {
    flip_least_adjusted(s, run->suspects, run->graph, decoder);
  } else if (decoder->single_flip) {
    flip_least(s, bits);
  }
#endif
  if (!decoder->single_flip) flip_below_thresholds(s, bits, decoder);
  FOR_LANES(lane, run->busy)++ run->iterations[lane];
  retire(run, run->busy & ~update_checks(s, checks));

  const int32_t before_window = decoder->max_iterations - decoder->vote_window;
  if (!lanes_beyond(run, before_window)) return;
  count_votes(s, bits.count, flags_of(lanes_beyond(run, before_window + 1)));
  const LaneSet exhausted = lanes_beyond(run, decoder->max_iterations - 1);
  if (!exhausted) return;
  apply_votes(s, bits.count, flags_of(exhausted));
  update_checks(s, checks);
  FOR_LANES(lane, exhausted) {
    run->results->syndrome_weight[run->rows[lane]] = count_in_lane(s->syndrome, checks.count, lane);
  }
  retire(run, exhausted);
}

int run(const Graph* graph, const Settings* decoder, const Source* source, const Results* results) {
  const int64_t n = graph->bits.padded + 1, m = graph->checks.padded + 1;
  Arena arena = {0};
  Run r = {.graph = graph, .decoder = decoder, .results = results};
  r.stage.batches = batches_of(source, n, &arena);
  r.stage.samples = ARRAY(&arena, Vector, n);
  r.stage.weights = ARRAY(&arena, Vector, m);
  r.state.samples = ARRAY(&arena, Vector, n);
  r.state.thresholds = ARRAY(&arena, Vector, n);
  r.state.votes = ARRAY(&arena, Vector, n);
  r.state.bits = ARRAY(&arena, Flags, n);
  r.state.weights = ARRAY(&arena, Vector, m);
  r.state.syndrome = ARRAY(&arena, Flags, m);
  r.state.noise = ARRAY(&arena, Integers, n / NOISE_PER_WORD + LANES);
  r.suspects.bits = ARRAY(&arena, Flags, n);
  r.suspects.one = ARRAY(&arena, Flags, m);
  r.suspects.several = ARRAY(&arena, Flags, m);
  while (!arena.failed) {
    while (LANES - __builtin_popcount(r.busy) >= IDLE_BEFORE_REFILL && refill(&r)) continue;
    if (!r.busy) break;
    iterate(&r);
  }
  return release(&arena);
}
