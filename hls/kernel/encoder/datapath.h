// The memory, the shifter that cuts a window from two of its rows, and the sum of such windows.
#ifndef HARS_ENCODER_DATAPATH_H
#define HARS_ENCODER_DATAPATH_H

#include "instruction.h"

namespace hars {
namespace encoder {

using TwoRows = ap_uint<2 * kRowBits>;

// The shifter's last level shares its LUTs with the sum, and the four before it have a stage.
constexpr int kShiftLevels = bits_for(kRowBits - 1);
constexpr int kFineLevels = kShiftLevels < 5 ? kShiftLevels : 5;
using CoarseWindow = ap_uint<kRowBits + (1 << kFineLevels) - 1>;
using FineWindow = ap_uint<kRowBits + 1>;

struct Write {
  bool valid;
  Address address;
  Row row;
};

// The two rows that the last call read. There are two copies, as a block RAM this wide has one
// port to read and one to write.
inline TwoRows access_rows(const Instruction& reading, const Write& write) {
#pragma HLS INLINE
  static Row low_rows[kRows], high_rows[kRows];
#pragma HLS BIND_STORAGE variable=low_rows type=ram_s2p impl=bram
#pragma HLS BIND_STORAGE variable=high_rows type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=low_rows inter RAW distance=kRowDistance true
#pragma HLS DEPENDENCE variable=high_rows inter RAW distance=kRowDistance true
  static Row low, high;

  const TwoRows both = TwoRows(high) << kRowBits | low;
  if (reading.valid && reading.takes) {
    low = low_rows[reading.low];
    high = high_rows[reading.high];
  }
  if (write.valid) {
    low_rows[write.address] = write.row;
    high_rows[write.address] = write.row;
  }
  return both;
}

// Shifts by the bits of `shift` from First up to, and without, End.
template <int First, int End, int Width>
ap_uint<Width> shift_down(ap_uint<Width> word, Shift shift) {
#pragma HLS INLINE
levels:
  for (int level = End - 1; level >= First; level--) {
#pragma HLS UNROLL
    if (bit(shift, level)) word >>= 1 << level;
  }
  return word;
}

// All but the shift's lowest bit, two calls after the rows were presented.
inline FineWindow cut_window(const TwoRows& both, const Instruction at[kStages]) {
#pragma HLS INLINE
  static CoarseWindow coarse;
  static FineWindow fine;

  const FineWindow window = fine;
  fine = shift_down<1, kFineLevels>(coarse, at[kFine].shift);
  coarse = shift_down<kFineLevels, kShiftLevels>(both, at[kCoarse].shift);
  return window;
}

inline Row whole_grains(ap_uint<kGrains> chosen) {
#pragma HLS INLINE
  Row row = 0;
grains:
  for (int grain = 0; grain < kGrains; grain++) {
#pragma HLS UNROLL
    set_field<kGrainBits>(row, grain, bit(chosen, grain) ? -1 : 0);
  }
  return row;
}

// The sum after the instruction at kAdd.
inline Row accumulate(const Row& sum, const FineWindow& window, const Instruction at[kStages]) {
#pragma HLS INLINE
  using Grains = ap_uint<kGrains>;
  static Grains kept, taken;

  const Row shifted = shift_down<0, 1>(window, at[kAdd].shift);
  const Row added = (sum & whole_grains(kept)) ^ (shifted & whole_grains(taken));

  // Wide enough for any value of `first_grain`.
  using Padded = ap_uint<1 << bits_for(kGrains - 1)>;
  const Grains changed = Padded(-1) << at[kFine].first_grain;
  kept = at[kFine].keeps ? Grains(-1) : Grains(~changed);
  taken = at[kFine].takes ? changed : Grains(0);
  return added;
}

}  // namespace encoder
}  // namespace hars

#endif
