// The binary operators of the stand-in ap_int.h, with the result widths of AMD's.
#ifndef HARS_STAND_IN_OPERATORS_H_
#define HARS_STAND_IN_OPERATORS_H_

#pragma clang attribute push(__attribute__((always_inline)), apply_to = function)
#pragma clang attribute(__attribute__((nodebug)), apply_to = hasType(functionType))

namespace stand_in {

template <class A, class B>
struct pair {
  static constexpr int wa = operand<A>::width, wb = operand<B>::width;
  static constexpr bool sa = operand<A>::is_signed, sb = operand<B>::is_signed;
  static constexpr bool any_signed = sa || sb;
  static constexpr int common = larger(wa + (sb && !sa), wb + (sa && !sb));
  static constexpr int remainder = wa < wb + (sa && !sb) ? wa : wb + (sa && !sb);
};

// Two single bits are left to C++, as bools.
template <class A, class B>
using if_ours = typename only_if<operand<A>::kind == WORD || operand<B>::kind == WORD ||
                                 operand<A>::kind != operand<B>::kind>::type;

// AMD's header takes the divisor as unsigned for the remainder of an unsigned number.
template <bool Unsigned, class A, class B>
constexpr auto right_operand(B b) {
  constexpr int width = larger(operand<A>::width, operand<B>::width) + 1;
  return raw<width, !Unsigned>(get(b));
}

template <bool Left, class A, class B>
constexpr integer<operand<A>::width, operand<A>::is_signed> shift(A a, B b) {
  const roomy<operand<A>::width, operand<A>::is_signed> value = get(a);
  const auto amount = get(b);
  if (operand<B>::is_signed && amount < 0) {
    if (!__builtin_is_constant_evaluated()) __hars_shift(-unsigned(amount), operand<A>::width);
    return Left ? value >> -unsigned(amount) : value << -unsigned(amount);
  }
  if (!__builtin_is_constant_evaluated()) __hars_shift(amount, operand<A>::width);
  return Left ? value << unsigned(amount) : value >> unsigned(amount);
}

}  // namespace stand_in

// Both operands are widened until nothing can overflow.
#define STAND_IN_ARITHMETIC(OP, WIDTH, SIGNED)                                                    \
  template <class A, class B, stand_in::if_ours<A, B> = 0>                                        \
  constexpr auto operator OP(A a, B b) {                                                          \
    using P = stand_in::pair<A, B>;                                                               \
    using Exact = stand_in::raw<stand_in::larger(WIDTH, P::common) + 2, true>;                    \
    const Exact right = stand_in::right_operand < #OP[0] == '%' && !P::sa, A > (b);               \
    return stand_in::integer<WIDTH, SIGNED>(Exact(stand_in::get(a)) OP right);                    \
  }                                                                                               \
  template <int W, bool S, class B, int = stand_in::operand<B>::width>                            \
  ap_int_base<W, S>& operator OP## = (ap_int_base<W, S> & a, B b) {                               \
    using Exact = stand_in::raw<stand_in::larger(W, stand_in::operand<B>::width) + 2, true>;      \
    const Exact right = stand_in::right_operand < #OP[0] == '%' && !S, ap_int_base < W, S >> (b); \
    return a = Exact(a.get()) OP right;                                                           \
  }

STAND_IN_ARITHMETIC(+, P::common + 1, P::any_signed)
STAND_IN_ARITHMETIC(-, P::common + 1, true)
STAND_IN_ARITHMETIC(*, P::wa + P::wb, P::any_signed)
STAND_IN_ARITHMETIC(/, P::wa + P::sb, P::any_signed)
STAND_IN_ARITHMETIC(%, P::remainder, P::sa)
STAND_IN_ARITHMETIC(&, P::common, P::any_signed)
STAND_IN_ARITHMETIC(|, P::common, P::any_signed)
STAND_IN_ARITHMETIC(^, P::common, P::any_signed)

// As in C, a signed operand turns unsigned beside an unsigned one of 32 bits or more
// that is at least as wide.
#define STAND_IN_COMPARISON(OP)                                                                \
  template <class A, class B, stand_in::if_ours<A, B> = 0>                                     \
  constexpr bool operator OP(A a, B b) {                                                       \
    using P = stand_in::pair<A, B>;                                                            \
    constexpr int width = stand_in::larger(32, stand_in::larger(P::wa, P::wb));                \
    using Common = stand_in::raw<width, (P::sa || P::wa < width) && (P::sb || P::wb < width)>; \
    return Common(stand_in::get(a)) OP Common(stand_in::get(b));                               \
  }

STAND_IN_COMPARISON(==)
STAND_IN_COMPARISON(!=)
STAND_IN_COMPARISON(<)
STAND_IN_COMPARISON(<=)
STAND_IN_COMPARISON(>)
STAND_IN_COMPARISON(>=)

#define STAND_IN_SHIFT(OP, LEFT)                                                                  \
  template <class A, class B, int = stand_in::operand<B>::width,                                  \
            typename stand_in::only_if<stand_in::operand<A>::kind != stand_in::NATIVE>::type = 0> \
  constexpr auto operator OP(A a, B b) {                                                          \
    return stand_in::shift<LEFT>(a, b);                                                           \
  }                                                                                               \
  template <int W, bool S, class B, int = stand_in::operand<B>::width>                            \
  ap_int_base<W, S>& operator OP## = (ap_int_base<W, S> & a, B b) {                               \
    return a = stand_in::shift<LEFT>(a, b);                                                       \
  }

STAND_IN_SHIFT(<<, true)
STAND_IN_SHIFT(>>, false)

template <class A, class B, int W = stand_in::operand<A>::width + stand_in::operand<B>::width,
          typename stand_in::only_if<__is_class(A) || __is_class(B)>::type = 0>
ap_concat_ref<W> operator,(A high, B low) {
  using Bits = stand_in::roomy<W, false>;
  const Bits upper = stand_in::raw<stand_in::operand<A>::width, false>(stand_in::get(high));
  const Bits lower = stand_in::raw<stand_in::operand<B>::width, false>(stand_in::get(low));
  return {stand_in::raw<W, false>(upper << stand_in::length(low) | lower),
          stand_in::length(high) + stand_in::length(low)};
}

#pragma clang attribute pop

#endif
