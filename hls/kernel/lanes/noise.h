// The perturbations: four LFSR bits for each lane, added up to a value from -2 to 2.
//
// An LFSR is held as a window of its next 32 output bits. Every block column of every context has
// its own windows, which jump by a whole frame each iteration. So a node draws the same samples
// whichever lane it runs on, and whenever.
#ifndef HARS_LANES_NOISE_H
#define HARS_LANES_NOISE_H

#include "tables.h"
#include "types.h"

namespace hars {
namespace lanes {

using Window = ap_uint<kLfsrBits>;
using Windows = ap_uint<kLfsrBits * kLfsrs>;

// Each lane's perturbation: its sign, and whether its magnitude is one or two.
struct Perturbations {
  LaneBits negative;
  LaneBits one;
  LaneBits two;
};

inline bool parity_of_taps(Window window, Window taps) {
#pragma HLS INLINE
  return Window(window & taps).xor_reduce();
}

inline Windows first_windows(int block, Group group) {
#pragma HLS INLINE
  Windows windows = 0;
lfsrs:
  for (int r = 0; r < kLfsrs; r++) {
#pragma HLS UNROLL
    set_field<kLfsrBits>(windows, r, select<Window>(kNoiseSeeds[block][r], group));
  }
  return windows;
}

inline Windows jump_one_frame(const Windows& windows) {
#pragma HLS INLINE
  Windows jumped = 0;
lfsrs:
  for (int r = 0; r < kLfsrs; r++) {
#pragma HLS UNROLL
  window_bits:
    for (int i = 0; i < kLfsrBits; i++) {
#pragma HLS UNROLL
      jumped[kLfsrBits * r + i] = parity_of_taps(field<kLfsrBits>(windows, r), kJumpTaps[r][i]);
    }
  }
  return jumped;
}

inline bool noise_bit(const Windows& windows, int lfsr, int position) {
#pragma HLS INLINE
  return parity_of_taps(field<kLfsrBits>(windows, lfsr), kNoiseTaps[lfsr][position]);
}

// What one block of lanes draws from its windows, and the windows of the next iteration.
struct Draw {
  BlockBits negative, one, two;
  Windows next;
};

inline Draw draw_from(Windows windows) {
#pragma HLS INLINE off
#pragma HLS PIPELINE II=1
  static_assert(kLfsrs == 4, "the perturbations below are those of four bits");
  Draw draw = {0, 0, 0, jump_one_frame(windows)};
lanes:
  for (int lane = 0; lane < kZ; lane++) {
#pragma HLS UNROLL
    const int position = position_of(lane);
    const bool a = noise_bit(windows, 0, position), b = noise_bit(windows, 1, position);
    const bool c = noise_bit(windows, 2, position), d = noise_bit(windows, 3, position);
    // A zero may have either sign.
    draw.negative[lane] = !((a & b) | (c & d));
    draw.one[lane] = a ^ b ^ c ^ d;
    draw.two[lane] = (a == b) & (b == c) & (c == d);
  }
  return draw;
}

// Returns the perturbations for the operation at kPair.
inline Perturbations draw_noise(const Operation at[kStages]) {
#pragma HLS INLINE
  static Windows stored_windows[kLaneBlocks][kDepth];
#pragma HLS ARRAY_PARTITION variable=stored_windows complete dim=1
#pragma HLS BIND_STORAGE variable=stored_windows type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=stored_windows inter RAW distance=8 true
  static Windows windows[kLaneBlocks];
#pragma HLS ARRAY_PARTITION variable=windows complete
  static Perturbations perturbations;

  const Perturbations drawn = perturbations;
blocks:
  for (int block = 0; block < kLaneBlocks; block++) {
#pragma HLS UNROLL
    const Draw draw = draw_from(windows[block]);
    set_field<kZ>(perturbations.negative, block, draw.negative);
    set_field<kZ>(perturbations.one, block, draw.one);
    set_field<kZ>(perturbations.two, block, draw.two);

    if (at[kFetch].valid) {
      const Windows stored = stored_windows[block][at[kFetch].address];
      windows[block] = at[kFetch].fresh ? first_windows(block, at[kFetch].group) : stored;
    }
    if (at[kRoute].valid) stored_windows[block][at[kRoute].address] = draw.next;
  }
  return drawn;
}

}  // namespace lanes
}  // namespace hars

#endif
