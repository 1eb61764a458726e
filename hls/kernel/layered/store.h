// A memory of words that can be read in any rotation: one for the sums, and one for their signs.
//
// A word is written back as the lanes had it, and its rotation is noted. The next read then turns
// it by the difference, so writing needs no rotator.
#ifndef HARS_LAYERED_STORE_H
#define HARS_LAYERED_STORE_H

#include "ram.h"
#include "rotator.h"

namespace hars {
namespace layered {

constexpr int kAddresses = kContexts * kWords;

// Clocks from a read's WordAccess to the RAM, and to the rotated values.
constexpr int kStoreReadAt = 2 + kSteeringClocks;
constexpr int kStoreClocks = kStoreReadAt + 1 + kRotatorClocks;
// Clocks from a write's WordAccess to its values.
constexpr int kStoreWriteAt = 2;

template <typename User>
struct StoreRead;
template <typename User>
struct StoreWrite;
template <typename User>
struct Rotations;

// `nearby` and the remainder that is returned are what the rotator gives.
// No word is read sooner than Distance calls after its values were written.
template <typename User, int Bits, int Distance, bool InBlockRam>
Digit access_store(const WordAccess& read, ap_uint<Bits> nearby[kNearLanes],
                   const WordAccess& write, const ap_uint<Bits> written[kLanes]) {
#pragma HLS INLINE
  static ap_int<Rotation::width + 1> difference;
  static Rotation amount;

  WordAccess reads[kStoreReadAt + 1], writes[kStoreWriteAt + 1];
#pragma HLS ARRAY_PARTITION variable=reads complete
#pragma HLS ARRAY_PARTITION variable=writes complete
  delay_line<kStoreReadAt + 1, StoreRead<User>>(read, reads);
  delay_line<kStoreWriteAt + 1, StoreWrite<User>>(write, writes);

  ap_uint<Bits> stored[kLanes];
#pragma HLS ARRAY_PARTITION variable=stored complete
  Ram<User, kAddresses, kLanes, Bits, Distance, InBlockRam>::access(
      {reads[kStoreReadAt].valid, reads[kStoreReadAt].address}, stored,
      {writes[kStoreWriteAt].valid, writes[kStoreWriteAt].address}, written);
  const Digit remainder = Rotator<User>::rotate(amount, reads[3].width, stored, nearby);

  constexpr int kRotationDistance = Distance + kStoreWriteAt - kStoreReadAt;
  const Rotation as_stored = access_ram<Rotations<User>, kAddresses, Rotation::width,
                                        kRotationDistance, kRotationsInBlockRam>(
      {read.valid, read.address}, {write.valid, write.address}, write.rotation);
  amount = difference < 0 ? Rotation(difference + reads[2].width) : Rotation(difference);
  difference = reads[1].rotation - as_stored;
  return remainder;
}

}  // namespace layered
}  // namespace hars

#endif
