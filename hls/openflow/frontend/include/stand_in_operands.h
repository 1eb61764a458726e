// What the stand-in ap_int.h knows of each kind of operand: its width, sign and bits.
#ifndef HARS_STAND_IN_OPERANDS_H_
#define HARS_STAND_IN_OPERANDS_H_

#ifndef AP_INT_MAX_W
#define AP_INT_MAX_W 1024
#endif
static_assert(AP_INT_MAX_W <= 4096, "Vitis allows an AP_INT_MAX_W of at most 4096");

// The open flow gives these their meaning; they have no definition.
extern "C" int __hars_field(int lo, int count, int width);
extern "C" void __hars_shift(unsigned distance, int width);
extern "C" bool __hars_parity(const void* value, int width);

template <int W, bool S>
struct ap_int_base;
template <int W>
struct ap_int;
template <int W>
struct ap_uint;
template <int W, bool S>
struct ap_range_ref;
template <int W, bool S>
struct ap_bit_ref;
template <int W>
struct ap_concat_ref;

#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#pragma clang attribute(__attribute__((nodebug)), apply_to = hasType(functionType))

namespace stand_in {

constexpr int larger(int a, int b) {
  return a > b ? a : b;
}

// Widths without padding, which clang neither stores as bytes nor copies through memory.
constexpr int stored_width(int width) {
  return width > 64 ? (width + 127) / 128 * 128 : width > 8 ? 2 * stored_width((width + 1) / 2) : 8;
}

template <int W, bool S>
struct types {
  using raw = unsigned _BitInt(W);
  using integer = ap_uint<W>;
  using native = unsigned long long;
};
template <int W>
struct types<W, true> {
  using raw = _BitInt(larger(W, 2));  // Clang has no signed type of one bit.
  using integer = ap_int<W>;
  using native = long long;
};
template <int W, bool S>
using raw = typename types<W, S>::raw;
template <int W, bool S>
using integer = typename types<W, S>::integer;
// Clang cuts a shift's amount to the width of the value shifted.
template <int W, bool S>
using roomy = raw<larger(W, 64), S>;

enum Kind { NATIVE, BIT, WORD };

template <int W, bool S, Kind K>
struct traits {
  static constexpr int width = W;
  static constexpr bool is_signed = S;
  static constexpr Kind kind = K;
};

template <class T, bool = __is_integral(T), bool = __is_enum(T)>
struct operand {};
template <class T>
struct operand<T, true, false>
    : traits<__is_same(T, bool) ? 1 : 8 * sizeof(T), __is_signed(T), NATIVE> {};
template <class T>
struct operand<T, false, true> : operand<decltype(+T())> {};
template <int W>
struct operand<unsigned _BitInt(W), true, false> : traits<W, false, NATIVE> {};
template <int W>
struct operand<_BitInt(W), true, false> : traits<W, true, NATIVE> {};
template <int W, bool S>
struct operand<ap_int_base<W, S>> : traits<W, S, WORD> {};
template <int W>
struct operand<ap_int<W>> : traits<W, true, WORD> {};
template <int W>
struct operand<ap_uint<W>> : traits<W, false, WORD> {};
template <int W, bool S>
struct operand<ap_range_ref<W, S>> : traits<W, false, WORD> {};
template <int W, bool S>
struct operand<ap_bit_ref<W, S>> : traits<1, false, BIT> {};
template <int W>
struct operand<ap_concat_ref<W>> : traits<W, false, WORD> {};

template <bool>
struct only_if {};
template <>
struct only_if<true> {
  using type = int;
};

template <class T, typename only_if<!__is_class(T)>::type = 0>
constexpr raw<operand<T>::width, operand<T>::is_signed> get(T value) {
  return value;
}
template <class T, typename only_if<__is_class(T)>::type = 0>
constexpr auto get(const T& value) {
  return value.get();
}

template <class T, typename only_if<!__is_class(T)>::type = 0>
constexpr int length(T) {
  return operand<T>::width;
}
template <class T, typename only_if<__is_class(T)>::type = 0>
constexpr int length(const T& value) {
  return value.length();
}

template <int W>
constexpr raw<W, false> parse(const char* text, int radix) {
  const bool negative = *text == '-';
  if (negative) ++text;
  if (text[0] == '0') {
    const int named = (text[1] | 32) == 'x' ? 16 : text[1] == 'o' ? 8 : text[1] == 'b' ? 2 : 0;
    if (named != 0 && (radix == 0 || radix == named)) {
      radix = named;
      text += 2;
    }
  }
  roomy<W, false> value = 0;
  for (; *text; ++text) {
    value = value * (radix ? radix : 10) + (*text <= '9' ? *text - '0' : (*text | 32) - 'a' + 10);
  }
  return negative ? -value : value;
}

}  // namespace stand_in

#pragma clang attribute pop

// The members that words, ranges and concatenations share, given W, get() and length().
#define STAND_IN_READERS(S)                                                                \
  constexpr operator typename stand_in::types<W, S>::native() const {                      \
    return get();                                                                          \
  }                                                                                        \
  bool to_bool() const {                                                                   \
    return get() != 0;                                                                     \
  }                                                                                        \
  int to_int() const {                                                                     \
    return get();                                                                          \
  }                                                                                        \
  unsigned to_uint() const {                                                               \
    return get();                                                                          \
  }                                                                                        \
  long to_long() const {                                                                   \
    return get();                                                                          \
  }                                                                                        \
  unsigned long to_ulong() const {                                                         \
    return get();                                                                          \
  }                                                                                        \
  long long to_int64() const {                                                             \
    return get();                                                                          \
  }                                                                                        \
  unsigned long long to_uint64() const {                                                   \
    return get();                                                                          \
  }                                                                                        \
  bool or_reduce() const {                                                                 \
    return get() != 0;                                                                     \
  }                                                                                        \
  bool and_reduce() const {                                                                \
    return stand_in::raw<W, false>(get()) == ~(~stand_in::roomy<W, false>(0) << length()); \
  }                                                                                        \
  bool xor_reduce() const {                                                                \
    static_assert(!S, "AMD's C model counts a sign's extension: xor_reduce an ap_uint");   \
    const stand_in::raw<(W + 127) / 128 * 128, false> value = get();                       \
    return __hars_parity(&value, W);                                                       \
  }                                                                                        \
  bool nor_reduce() const {                                                                \
    return !or_reduce();                                                                   \
  }                                                                                        \
  bool nand_reduce() const {                                                               \
    return !and_reduce();                                                                  \
  }                                                                                        \
  bool xnor_reduce() const {                                                               \
    return !xor_reduce();                                                                  \
  }

#endif
