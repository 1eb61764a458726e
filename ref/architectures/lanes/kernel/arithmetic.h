// Where fixed and floating point differ.
//
// A "marked" value carries a flag in its sign, even at zero: it is the ones' complement of its
// magnitude where the flag is set or, in floating point, a number with a signed zero.
// Thresholds are held as magnitudes, so that rounding half up rounds away from zero.
#pragma once

#include "settings.h"
#include "vectors.h"

#if defined(FLOAT)
enum { NOISE_BITS = 16 };

INLINE Vector marked(Flags flags, Vector size) {
  return negate_where(flags, size);
}
INLINE Vector unmarked(Vector value) {
  return value;
}
INLINE Vector marked_magnitude(Vector value) {
  return magnitude(value);
}
INLINE Vector check_weight(Vector w, Vector alpha, Vector least, Element rho_max) {
  return w + alpha * least / rho_max;
}
INLINE Vector check_term(Vector sum, int shift) {
  (void)shift;
  return sum;
}
INLINE Vector decayed(Vector threshold, Vector decay) {
  return threshold * decay;
}
#else
enum { NOISE_BITS = ELEMENT_BITS / BLOCK };
typedef float Floats __attribute__((vector_size(4 * LANES)));
typedef int32_t Widened __attribute__((vector_size(4 * LANES)));
#define FLOATS(vector) __builtin_convertvector(__builtin_convertvector(vector, Widened), Floats)

INLINE Vector marked(Flags flags, Vector size) {
  return pick(flags, ~size, size);
}
INLINE Vector unmarked(Vector value) {
  return value - (value >> (ELEMENT_BITS - 1));
}
INLINE Vector marked_magnitude(Vector value) {
  return value ^ value >> (ELEMENT_BITS - 1);
}
// Exact: the numerator is below 2^22, and a quotient is whole or at least 2^-10 from whole.
INLINE Vector check_weight(Vector w, Vector alpha, Vector least, Element rho_max) {
  const float divisor = rho_max;
  const Floats quotient = (FLOATS(alpha) * FLOATS(least) + divisor / 2) / divisor;
  return w + __builtin_convertvector(__builtin_convertvector(quotient, Widened), Vector);
}
// Taking 1 from a negative sum turns its ties away from zero.
INLINE Vector check_term(Vector sum, int shift) {
  const Vector lowered = sum + (sum >> (ELEMENT_BITS - 1));
#if defined(INT16)
  return multiply_q15(lowered, splat(1 << (15 - shift)));
#else
  return (lowered + (1 << (shift - 1))) >> shift;
#endif
}
INLINE Vector decayed(Vector threshold, Vector decay_q10) {
#if defined(INT16)
  return multiply_q15(threshold, decay_q10 << 5);
#else
  return (threshold * decay_q10 + 512) >> 10;
#endif
}
#endif

enum { NOISE_PER_WORD = ELEMENT_BITS / NOISE_BITS };

// The perturbation of node j of a block, from the block's packed words.
INLINE Vector perturbation(const Integers* words, int j) {
  const int spare = ELEMENT_BITS - NOISE_BITS;
  const Unsigneds word = (Unsigneds)words[j / NOISE_PER_WORD];
  const Integers field = (Integers)(word << (spare - j % NOISE_PER_WORD * NOISE_BITS)) >> spare;
  return __builtin_convertvector(field, Vector);
}
