// The host's requests. One that loads vectors writes them as they arrive.
//
// Its header therefore has a checksum of its own: damage can spoil only the words that the
// request was meant for, and the host sends those again.
#ifndef HARS_TESTER_REQUESTS_H
#define HARS_TESTER_REQUESTS_H

#include "ports.h"
#include "tester_link.h"

namespace hars {
namespace tester {

constexpr int kFieldBytes = 12;  // command, tag, count, argument, fingerprint
constexpr int kHeaderBytes = kFieldBytes + kCrcBytes;
constexpr int kControlWordBits = kHasControl ? kControlBits : 8;
constexpr int kWordBits = larger(larger(kInputDataBits, kOutputDataBits), kControlWordBits);
constexpr int kWordBytes = kWordBits / 8;

using Address = Index<larger(kSampleWords, kExpectedWords)>;
// An input beat's TUSER without the id, and its TLAST in the top bit.
using Control = ap_uint<kControlWordBits>;
using Status = ap_uint<2>;

// `complete` is high for one call. The fields then hold until the tester listens again.
struct Request {
  bool complete;
  Status status;
  Byte command;
  Byte tag;
  Count count;
  Clocks argument;
};

// A word for one of the vector memories.
struct Store {
  bool to_samples;
  bool to_expected;
  bool to_control;
  Address address;
  ap_uint<kInputDataBits> samples;
  ap_uint<kOutputDataBits> expected;
  Control control;
};

struct Symbol {
  bool is_flag;
  bool is_data;
  Byte byte;
};

// A byte gets a call to be read, and one to lose its escape. Nothing is read until it is known not
// to be a flag, which may end a request.
inline Symbol receive_symbol(ByteStream& rx, bool listening) {
#pragma HLS INLINE
  static bool taken = false, escaped = false, is_flag = false, is_data = false;
#pragma HLS RESET variable=taken
#pragma HLS RESET variable=escaped
#pragma HLS RESET variable=is_flag
#pragma HLS RESET variable=is_data
  static Byte sent, byte;

  const Symbol symbol = {is_flag, is_data, byte};
  const bool reads = listening & !taken & !is_flag;
  is_flag = taken && sent == kFlag;
  is_data = taken && sent != kFlag && sent != kEscape;
  byte = escaped ? Byte(sent ^ kEscapeMask) : sent;
  if (taken) escaped = sent == kEscape;

  Byte incoming = 0;
  taken = false;
  if (reads) taken = rx.read_nb(incoming);
  sent = incoming;
  return symbol;
}

inline bool can_serve(const Request& request, Count words_received) {
#pragma HLS INLINE
  const bool loads = request.command == kLoadSamples || request.command == kLoadExpected ||
                     (kHasControl && request.command == kLoadControl);
  const bool counts_frames = request.command == kRun || request.command == kReadLog;
  return request.command == kIdentify || (loads && words_received == request.count) ||
         (counts_frames && request.count != 0 && request.count <= kFrames);
}

inline Request receive_request(ByteStream& rx, bool listening, Store& store) {
#pragma HLS INLINE
  static Index<kHeaderBytes + 2> position = 0;  // stops at the first byte behind the header
#pragma HLS RESET variable=position
  static Crc crc = kCrcStart;
#pragma HLS RESET variable=crc
  static bool complete = false;
#pragma HLS RESET variable=complete
  static bool storing = false;
#pragma HLS RESET variable=storing
  static ap_uint<8 * kFieldBytes> fields;
  static Status status;
  static bool header_intact, foreign;
  static ap_uint<kWordBits> word;
  static Index<kWordBytes> word_byte;
  static Count words;
  static Address address;

  const Request request = {complete,
                           status,
                           field<8>(fields, 0),
                           field<8>(fields, 1),
                           field<16>(fields, 1),
                           field<32>(fields, 1)};
  const bool for_samples = request.command == kLoadSamples;
  const bool for_control = kHasControl && request.command == kLoadControl;
  const bool trusted = storing && header_intact && !foreign;
  store = {trusted && for_samples,
           trusted && request.command == kLoadExpected,
           trusted && for_control,
           address,
           word >> (kWordBits - kInputDataBits),
           word >> (kWordBits - kOutputDataBits),
           word >> (kWordBits - kControlWordBits)};

  const Symbol symbol = receive_symbol(rx, listening && !complete);
  const bool in_header = position < kHeaderBytes;
  const bool intact = crc == kCrcResidue;
  const Index<kWordBytes> last_byte = for_samples   ? kInputDataBits / 8 - 1
                                      : for_control ? kControlWordBits / 8 - 1
                                                    : kOutputDataBits / 8 - 1;
  const bool word_ends = word_byte == last_byte;
  complete = symbol.is_flag && position != 0;
  storing = symbol.is_data && !in_header && word_ends && words != request.count;

  const Status sound = foreign ? kForeign : can_serve(request, words) ? kDone : kRefused;
  if (symbol.is_flag) status = in_header || !intact ? Status(kDamaged) : sound;
  foreign = field<32>(fields, 2) != kFingerprint;

  if (symbol.is_data) {
    if (position < kFieldBytes) shift_in(fields, symbol.byte);
    if (position == kHeaderBytes) header_intact = intact;
    shift_in(word, symbol.byte);
    word_byte = in_header || word_ends ? Index<kWordBytes>(0) : Index<kWordBytes>(word_byte + 1);
    address = Address(request.argument) + Address(words);
  }
  if (symbol.is_data && (in_header || storing)) words = in_header ? Count(0) : Count(words + 1);

  if (symbol.is_flag) {
    position = 0;
    crc = kCrcStart;
  } else if (symbol.is_data) {
    position += position <= kHeaderBytes;
    crc = next_crc(crc, symbol.byte);
  }
  return request;
}

}  // namespace tester
}  // namespace hars

#endif
