// A memory with one read and one write in each clock, whose words are rows of Count values.
#ifndef HARS_LAYERED_RAM_H
#define HARS_LAYERED_RAM_H

#include "types.h"

namespace hars {
namespace layered {

template <int Words>
struct Port {
  bool enabled;
  Index<Words> address;
};

// Vitis allows 1,024 bits in an ap_uint, so a wider row is cut into equal banks.
template <int Words, int Count, int Bits>
struct Banks {
  static constexpr int kCount = divide_up(Count, 1024 / Bits);
  static constexpr int kValues = divide_up(Count, kCount);
  // Vitis would make registers of a smaller array, and forget its DEPENDENCE distance.
  static constexpr int kDepth = larger(Words, 8);
  using Word = ap_uint<kValues * Bits>;

  static void access(Word ram[kCount][kDepth], Word output[kCount], Port<Words> read,
                     ap_uint<Bits> read_row[Count], Port<Words> write,
                     const ap_uint<Bits> row[Count]) {
#pragma HLS INLINE
  banks:
    for (int bank = 0; bank < kCount; bank++) {
#pragma HLS UNROLL
      Word written = 0;
    values:
      for (int i = 0; i < kValues; i++) {
#pragma HLS UNROLL
        if (bank * kValues + i >= Count) continue;
        read_row[bank * kValues + i] = field<Bits>(output[bank], i);
        set_field<Bits>(written, i, row[bank * kValues + i]);
      }
      if (read.enabled) output[bank] = ram[bank][read.address];
      if (write.enabled) ram[bank][write.address] = written;
    }
  }
};

// `read_row` is the row that an earlier call read. No word is read sooner than Distance calls
// after it was written. A pragma cannot compute its `impl`, so there are two versions.
template <typename User, int Words, int Count, int Bits, int Distance, bool InBlockRam>
struct Ram {
  using Shape = Banks<Words, Count, Bits>;

  static void access(Port<Words> read, ap_uint<Bits> read_row[Count], Port<Words> write,
                     const ap_uint<Bits> row[Count]) {
#pragma HLS INLINE
    static typename Shape::Word block_ram[Shape::kCount][Shape::kDepth];
#pragma HLS ARRAY_PARTITION variable=block_ram complete dim=1
#pragma HLS BIND_STORAGE variable=block_ram type=ram_s2p impl=bram
#pragma HLS DEPENDENCE variable=block_ram inter RAW distance=Distance true
    static typename Shape::Word output[Shape::kCount];
#pragma HLS ARRAY_PARTITION variable=output complete
    Shape::access(block_ram, output, read, read_row, write, row);
  }
};

template <typename User, int Words, int Count, int Bits, int Distance>
struct Ram<User, Words, Count, Bits, Distance, false> {
  using Shape = Banks<Words, Count, Bits>;

  static void access(Port<Words> read, ap_uint<Bits> read_row[Count], Port<Words> write,
                     const ap_uint<Bits> row[Count]) {
#pragma HLS INLINE
    static typename Shape::Word lut_ram[Shape::kCount][Shape::kDepth];
#pragma HLS ARRAY_PARTITION variable=lut_ram complete dim=1
#pragma HLS BIND_STORAGE variable=lut_ram type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=lut_ram inter RAW distance=Distance true
    static typename Shape::Word output[Shape::kCount];
#pragma HLS ARRAY_PARTITION variable=output complete
    Shape::access(lut_ram, output, read, read_row, write, row);
  }
};

// The same for rows of a single value. It returns what an earlier call read.
template <typename User, int Words, int Bits, int Distance, bool InBlockRam = false>
ap_uint<Bits> access_ram(Port<Words> read, Port<Words> write, ap_uint<Bits> value) {
#pragma HLS INLINE
  ap_uint<Bits> read_value;
  Ram<User, Words, 1, Bits, Distance, InBlockRam>::access(read, &read_value, write, &value);
  return read_value;
}

}  // namespace layered
}  // namespace hars

#endif
