// Vectors with a frame in each lane. The build picks the element: INT8, INT16, INT32 or FLOAT.
// Only this file knows the instruction set; every branch gives the same results.
#pragma once

#include <stdint.h>
#include <string.h>

// 64 lanes of bytes would be more than a LaneSet holds.
#if defined(__AVX512BW__) && defined(__AVX512DQ__) && !defined(INT8)
#define VECTOR_BYTES 64
#elif defined(__AVX2__)
#define VECTOR_BYTES 32
#else
#define VECTOR_BYTES 16
#endif

#if defined(__SSE2__)
#include <immintrin.h>
#elif defined(__ARM_NEON)
#include <arm_neon.h>
#endif

#if defined(INT8)
#define ELEMENT_BITS 8
typedef int8_t Element, Integer;
typedef uint8_t Unsigned;
#elif defined(INT16)
#define ELEMENT_BITS 16
typedef int16_t Element, Integer;
typedef uint16_t Unsigned;
#else
#define ELEMENT_BITS 32
#if defined(FLOAT)
typedef float Element;
#else
typedef int32_t Element;
#endif
typedef int32_t Integer;
typedef uint32_t Unsigned;
#endif

#define LANES (VECTOR_BYTES * 8 / ELEMENT_BITS)
#define LARGEST_ELEMENT ((Unsigned)~0u >> 1)
#define INLINE static inline __attribute__((always_inline))
#define UNROLLED _Pragma("GCC unroll 32")

typedef Element Vector __attribute__((vector_size(VECTOR_BYTES), may_alias));
typedef Integer Integers __attribute__((vector_size(VECTOR_BYTES), may_alias));
typedef Unsigned Unsigneds __attribute__((vector_size(VECTOR_BYTES)));

// A set of lanes, a bit each.
typedef uint32_t LaneSet;
#define ALL_LANES ((LaneSet)(((uint64_t)1 << LANES) - 1))
#define FOR_LANES(lane, set) \
  for (LaneSet rest = (set), lane; rest && (lane = __builtin_ctz(rest), 1); rest &= rest - 1)

INLINE Vector splat(Element value) {
  return value - (Vector){0};
}

INLINE Integers lane_numbers(void) {
  Integers numbers = {0};
  UNROLLED for (int lane = 0; lane < LANES; ++lane) numbers[lane] = lane;
  return numbers;
}

// Flags are a truth value per lane, combined with & | ^ ~.
#if VECTOR_BYTES == 64
#if ELEMENT_BITS == 16
typedef __mmask32 Flags;
#define BY_WIDTH(before, after) _mm512_##before##16##after
#else
typedef __mmask16 Flags;
#define BY_WIDTH(before, after) _mm512_##before##32##after
#endif

INLINE Flags less(Vector a, Vector b) {
#if defined(FLOAT)
  return _mm512_cmp_ps_mask(a, b, _CMP_LT_OQ);
#else
  return BY_WIDTH(cmplt_epi, _mask)((__m512i)a, (__m512i)b);
#endif
}
INLINE Flags equal(Vector a, Vector b) {
  return BY_WIDTH(cmpeq_epi, _mask)((__m512i)a, (__m512i)b);
}
INLINE Flags sign_bits(Vector a) {
  return BY_WIDTH(movepi, _mask)((__m512i)a);
}
INLINE Vector pick(Flags flags, Vector yes, Vector no) {
  return (Vector)BY_WIDTH(mask_blend_epi, )(flags, (__m512i)no, (__m512i)yes);
}
INLINE Vector negate_where(Flags flags, Vector a) {
#if defined(FLOAT)
  return _mm512_mask_xor_ps(a, flags, a, splat(-0.0f));
#else
  return (Vector)BY_WIDTH(mask_sub_epi, )((__m512i)a, flags, (__m512i){0}, (__m512i)a);
#endif
}
INLINE LaneSet lane_set(Flags flags) {
  return flags;
}
INLINE Flags flags_of(LaneSet set) {
  return (Flags)set;
}
INLINE int flag(const Flags* flags, int lane) {
  return *flags >> lane & 1;
}
#else
typedef Integers Flags;

INLINE Flags less(Vector a, Vector b) {
  return a < b;
}
INLINE Flags equal(Vector a, Vector b) {
  return (Integers)a == (Integers)b;
}
INLINE Flags sign_bits(Vector a) {
  return (Integers)a >> (ELEMENT_BITS - 1);
}
INLINE Vector pick(Flags flags, Vector yes, Vector no) {
  return (Vector)((flags & (Integers)yes) | (~flags & (Integers)no));
}
INLINE Vector negate_where(Flags flags, Vector a) {
#if defined(FLOAT)
  return (Vector)((Integers)a ^ (flags & INT32_MIN));
#else
  return (a ^ flags) - flags;
#endif
}
INLINE LaneSet lane_set(Flags flags) {
  LaneSet set = 0;
  for (int lane = 0; lane < LANES; ++lane) set |= (LaneSet)(flags[lane] & 1) << lane;
  return set;
}
INLINE Flags flags_of(LaneSet set) {
#if defined(INT8)
  typedef uint64_t Octets __attribute__((vector_size(VECTOR_BYTES)));
  Octets copies = {0};
  for (int i = 0; i < LANES / 8; ++i) copies[i] = (set >> 8 * i & 0xFF) * 0x0101010101010101u;
  return (Flags)(copies & 0x8040201008040201u) != 0;
#else
  return (((Unsigneds){0} + 1) << (Unsigneds)lane_numbers() & (Unsigned)set) != 0;
#endif
}
INLINE int flag(const Flags* flags, int lane) {
  return (*flags)[lane] & 1;
}
#endif

#define NO_FLAGS ((Flags){0})

// The compilers do not always find these instructions by themselves.
#if defined(INT8) && VECTOR_BYTES == 32
INLINE Vector minimum(Vector a, Vector b) {
  return (Vector)_mm256_min_epi8((__m256i)a, (__m256i)b);
}
INLINE Vector maximum(Vector a, Vector b) {
  return (Vector)_mm256_max_epi8((__m256i)a, (__m256i)b);
}
INLINE Vector magnitude(Vector a) {
  return (Vector)_mm256_abs_epi8((__m256i)a);
}
#else
INLINE Vector minimum(Vector a, Vector b) {
  return pick(less(a, b), a, b);
}
INLINE Vector maximum(Vector a, Vector b) {
  return pick(less(a, b), b, a);
}
INLINE Vector magnitude(Vector a) {
  return negate_where(sign_bits(a), a);
}
#endif

// Lane i of the result is lane from[i] of the input.
INLINE Vector permute(Vector a, Integers from) {
#if defined(__clang__)
  return __builtin_shufflevector(a, from);
#else
  return __builtin_shuffle(a, from);
#endif
}

#if defined(INT16)
// (a * b + 2^14) >> 15, which most processors have as one instruction.
INLINE Vector multiply_q15(Vector a, Vector b) {
#if VECTOR_BYTES == 64
  return (Vector)_mm512_mulhrs_epi16((__m512i)a, (__m512i)b);
#elif VECTOR_BYTES == 32
  return (Vector)_mm256_mulhrs_epi16((__m256i)a, (__m256i)b);
#elif defined(__SSSE3__)
  return (Vector)_mm_mulhrs_epi16((__m128i)a, (__m128i)b);
#elif defined(__ARM_NEON)
  return (Vector)vqrdmulhq_s16((int16x8_t)a, (int16x8_t)b);
#else
  Vector product = {0};
  for (int lane = 0; lane < LANES; ++lane) product[lane] = (a[lane] * b[lane] + (1 << 14)) >> 15;
  return product;
#endif
}
#endif

#define ZIP_1(i) (i), (i) + LANES
#define ZIP_2(i) ZIP_1(i), ZIP_1((i) + 1)
#define ZIP_4(i) ZIP_2(i), ZIP_2((i) + 2)
#define ZIP_8(i) ZIP_4(i), ZIP_4((i) + 4)
#define ZIP_16(i) ZIP_8(i), ZIP_8((i) + 8)
#if LANES == 32
#define ZIP_HALF ZIP_16
#elif LANES == 16
#define ZIP_HALF ZIP_8
#elif LANES == 8
#define ZIP_HALF ZIP_4
#else
#define ZIP_HALF ZIP_2
#endif
#if defined(__clang__)
#define ZIP(a, b, first) __builtin_shufflevector(a, b, ZIP_HALF(first))
#else
#define ZIP(a, b, first) __builtin_shuffle(a, b, (Integers){ZIP_HALF(first)})
#endif

// Lane i of columns[j] becomes rows[i][start + j], for a square of LANES by LANES.
static inline void transpose(const Integer* const* rows, int64_t start, Integers* columns) {
  Integers square[LANES], zipped[LANES];
  UNROLLED for (int i = 0; i < LANES; ++i) memcpy(&square[i], rows[i] + start, VECTOR_BYTES);
  UNROLLED for (int round = 0; round < __builtin_ctz(LANES); ++round) {
    UNROLLED for (int i = 0; i < LANES / 2; ++i) {
      zipped[2 * i] = ZIP(square[i], square[i + LANES / 2], 0);
      zipped[2 * i + 1] = ZIP(square[i], square[i + LANES / 2], LANES / 2);
    }
    UNROLLED for (int i = 0; i < LANES; ++i) square[i] = zipped[i];
  }
  UNROLLED for (int i = 0; i < LANES; ++i) columns[i] = square[i];
}

int lanes(void) {
  return LANES;
}
