// The check node of sum-product, on the odds exp(-|LLR|) that a bit is wrong.
//
// A math library's last digits differ between machines, so exp and log are built here from the
// four basic operations. ../box_plus.py takes the same steps, and gives the same bits.
#pragma once

#include "vectors.h"

// The product of two such odds is still a normal number.
#define LARGEST_LLR 40.0f
#define LN_2 0.6931472f

INLINE Vector odds_of(Vector size) {
  const Vector x = minimum(size, splat(LARGEST_LLR));
  const Integers halvings = __builtin_convertvector(x * 1.442695f + 0.5f, Integers);
  const Vector r = __builtin_convertvector(halvings, Vector) * LN_2 - x;
  const Vector series =
      1.0f + r * (1.0f + r * (0.5f + r * (0.16666667f + r * (0.041666668f + r * 0.008333334f))));
  return series * (Vector)((127 - halvings) << 23);
}

INLINE Vector size_of(Vector odds) {
  enum { ROOT_OF_HALF = 0x3F3504F3 };
  const Integers bits = (Integers)maximum(odds, splat(4e-18f));
  const Integers exponent = (bits - ROOT_OF_HALF) >> 23;
  const Vector m = (Vector)(bits - exponent * (1 << 23));
  const Vector s = (1.0f - m) / (1.0f + m), square = s * s;
  const Vector series = s * (2.0f + square * (0.6666667f + square * 0.4f));
  return series - __builtin_convertvector(exponent, Vector) * LN_2;
}

// The odds that exactly one of two bits is wrong.
INLINE Vector joined(Vector a, Vector b) {
  return (a + b) / (1.0f + a * b);
}
