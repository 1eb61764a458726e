// The baseline of bench/simulator.py: fixed-point HARS as one would first write it, a frame at a
// time in plain C. Its tables, the perturbations included, are ready before the clock starts.
#include <math.h>
#include <stdint.h>
#include <stdlib.h>

typedef struct {
  const int32_t *starts, *items;
} Lists;

typedef struct {
  int32_t n, m, max_iterations, vote_window, theta_0, theta_reset, y_max, rho_max;
  Lists checks, checks_of_bit;
  Lists equations;  // per parity bit: the bits that add up to it, then the bit itself
  const int32_t *w, *alpha, *decay, *amplitude;
  const int8_t* perturbations;
} Decoder;

enum { FRAC_BITS = 7, PARAMETER_BITS = 10 };

static int round_shift(int value, int shift) {
  return (value + (1 << (shift - 1)) - (value < 0)) >> shift;
}

static int syndrome_of(const Decoder* d, const int* bits, int* syndrome) {
  int weight = 0;
  for (int i = 0; i < d->m; ++i) {
    int odd = 0;
    for (int e = d->checks.starts[i]; e < d->checks.starts[i + 1]; ++e) {
      odd ^= bits[d->checks.items[e]];
    }
    weight += syndrome[i] = odd;
  }
  return weight;
}

// Returns the number of iterations.
int decode(const Decoder* d, const int* y, int* bits) {
  const int n = d->n, m = d->m;
  int syndrome[m], weights[m], signed_weights[m], thresholds[n], votes[n];
  for (int k = 0; k < n; ++k) bits[k] = y[k] < 0, thresholds[k] = d->theta_0, votes[k] = 0;
  const int s0 = syndrome_of(d, bits, syndrome);
  if (!s0) return 0;
  const int decay = d->decay[s0], amplitude = d->amplitude[s0], reset = d->theta_reset;
  for (int i = 0; i < m; ++i) {
    int least = d->rho_max;
    for (int e = d->checks.starts[i]; e < d->checks.starts[i + 1]; ++e) {
      const int size = abs(y[d->checks.items[e]]);
      least = size < least ? size : least;
    }
    weights[i] = d->w[s0] + (2 * d->alpha[s0] * least + d->rho_max) / (2 * d->rho_max);
  }
  for (int t = 1; t <= d->max_iterations; ++t) {
    const int8_t* noise = d->perturbations + (t - 1) * n;
    for (int i = 0; i < m; ++i) signed_weights[i] = (1 - 2 * syndrome[i]) * weights[i];
    for (int k = 0; k < n; ++k) {
      int sum = 0;
      for (int e = d->checks_of_bit.starts[k]; e < d->checks_of_bit.starts[k + 1]; ++e) {
        sum += signed_weights[d->checks_of_bit.items[e]];
      }
      const int metric = (1 - 2 * bits[k]) * y[k] + round_shift(sum, PARAMETER_BITS - FRAC_BITS) +
                         amplitude * noise[k];
      const int flip = metric < thresholds[k];
      bits[k] ^= flip;
      thresholds[k] = flip ? reset : round_shift(decay * thresholds[k], PARAMETER_BITS);
    }
    if (!syndrome_of(d, bits, syndrome)) return t;
    if (t > d->max_iterations - d->vote_window) {
      for (int k = 0; k < n; ++k) votes[k] += 1 - 2 * bits[k];
    }
  }
  for (int k = 0; k < n; ++k) bits[k] = votes[k] ? votes[k] < 0 : bits[k];
  return d->max_iterations;
}

static uint64_t random_word(uint64_t* state) {
  *state ^= *state >> 12, *state ^= *state << 25, *state ^= *state >> 27;
  return *state * 0x2545F4914F6CDD1Du;
}

// Marsaglia's polar method.
static void two_normals(uint64_t* state, double* pair) {
  double radius;
  do {
    for (int j = 0; j < 2; ++j) pair[j] = (int64_t)random_word(state) * 0x1p-63;
    radius = pair[0] * pair[0] + pair[1] * pair[1];
  } while (radius >= 1 || radius == 0);
  const double scale = sqrt(-2 * log(radius) / radius);
  pair[0] *= scale, pair[1] *= scale;
}

// Adds to `counts` the bit errors, frame errors and iterations. The matrix must have full rank.
void simulate(const Decoder* d, double sigma, int frames, uint64_t state, int64_t* counts) {
  const int n = d->n;
  int sent[n], y[n], bits[n];
  for (int frame = 0; frame < frames; ++frame) {
    uint64_t word = 0;
    for (int k = 0; k < n; ++k) {
      word = k % 64 ? word >> 1 : random_word(&state);
      sent[k] = word & 1;
    }
    for (int i = 0; i < d->m; ++i) {
      const int last = d->equations.starts[i + 1] - 1;
      int parity = 0;
      for (int e = d->equations.starts[i]; e < last; ++e) parity ^= sent[d->equations.items[e]];
      sent[d->equations.items[last]] = parity;
    }
    double pair[2];
    for (int k = 0; k < n; ++k) {
      if (k % 2 == 0) two_normals(&state, pair);
      const double real = (1 - 2 * sent[k] + sigma * pair[k % 2]) * (1 << FRAC_BITS);
      const int code = (int)(real + copysign(0.5, real));
      y[k] = code > d->y_max ? d->y_max : code < -d->y_max ? -d->y_max : code;
    }
    counts[2] += decode(d, y, bits);
    int errors = 0;
    for (int k = 0; k < n; ++k) errors += bits[k] != sent[k];
    counts[0] += errors, counts[1] += errors > 0;
  }
}
