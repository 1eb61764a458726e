// What requests and replies share: their framing on the byte streams, and their checksum.
//
// A message stands between two flags, and a flag or an escape inside it is escaped. After any
// damage on the line, the next flag therefore brings both ends back into step.
#ifndef HARS_TESTER_LINK_H
#define HARS_TESTER_LINK_H

#include <ap_int.h>
#include <hls_stream.h>

#include "bits.h"
#include "tester_config.h"

namespace hars {
namespace tester {

using Byte = ap_uint<8>;
using ByteStream = hls::stream<Byte>;
using Count = ap_uint<16>;
using Clocks = ap_uint<32>;

// The CRC-32 of Ethernet and zip. Run over a message and its checksum, it ends at kCrcResidue.
using Crc = ap_uint<32>;
constexpr unsigned kCrcStart = 0xFFFFFFFF;
constexpr unsigned kCrcResidue = 0xDEBB20E3;
constexpr int kCrcBytes = 4;

// Each bit is a parity of its own. Eight shifts in a row would be a long path for Vitis.
inline Crc next_crc(Crc crc, Byte byte) {
#pragma HLS INLINE
  const Byte mixed = Byte(crc) ^ byte;
  Crc feedback = 0;
positions:
  for (int i = 0; i < 32; i++) {
#pragma HLS UNROLL
    feedback[i] = Byte(mixed & kCrcTaps[i]).xor_reduce();
  }
  return crc >> 8 ^ feedback;
}

// Bytes enter a word from the top, the lowest first.
template <int Bits>
void shift_in(ap_uint<Bits>& word, Byte byte) {
#pragma HLS INLINE
  word >>= 8;
  set_field<8>(word, Bits / 8 - 1, byte);
}

template <int Bytes>
Byte byte_of(const ap_uint<8 * Bytes>& word, Index<Bytes> index) {
#pragma HLS INLINE
  // Wide enough for any value of the index, since a shift by the width is undefined.
  const ap_uint<(8 << bits_for(Bytes - 1))> padded = word;
  return padded >> (8 * int(index));
}

}  // namespace tester
}  // namespace hars

#endif
