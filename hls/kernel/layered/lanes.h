// The lanes' pipeline. A layer's words pass twice: once to find each check's two least inputs, and,
// after waiting in a queue, once more to take the new messages.
#ifndef HARS_LAYERED_LANES_H
#define HARS_LAYERED_LANES_H

#include "nodes.h"
#include "scheduler.h"
#include "store.h"

namespace hars {
namespace layered {

// The stages of a read slot, in clocks after the scheduler gave it out.
constexpr int kFindPass = 1;
constexpr int kFindEdge = kFindPass + 1;
constexpr int kLocate = kFindEdge + 1;
constexpr int kFetch = kLocate + kLocateClocks;
constexpr int kRotated = kFetch + kStoreClocks;
constexpr int kSubtract = kRotated + 1;
constexpr int kCorrect = kSubtract + 1;
constexpr int kCompare = kCorrect + 1;
constexpr int kHold = kCompare + 1;
// Those of a write slot. A layer's first is given out one clock after its last read slot.
constexpr int kDequeue = kHold - 1;
constexpr int kSend = kDequeue + 1;
constexpr int kAdd = kSend + 1;
constexpr int kWrite = kAdd + 1;

static_assert(kWrite == kSend + kStoreWriteAt, "a write is announced at kSend");
static_assert(kWriteToRead == kWrite + kSumsDistance - kFetch - kStoreReadAt,
              "the rests in kPassAfter must suit this pipeline");

// A message is read an iteration and a parity check after it was written, which is far longer.
constexpr int kMessagesDistance = 16;
constexpr int kMessageAddresses = kContexts * kMessageWords;
using MessageAddress = Index<kMessageAddresses>;
using QueueIndex = Index<kQueueWords>;

// A read slot, once its circulant is known.
struct Visit {
  bool valid;
  WordAccess word;
  MessageAddress messages;
  bool fresh;    // its messages in memory are those of an earlier frame
  bool updates;  // it is this circulant's turn
};

// The loader's word, which is announced at stage kSend and follows at kWrite.
struct LoadedWord {
  WordAccess word;
  Sum samples[kLanes];
};

// What is written to the sums, for the checker's copy of their signs.
struct WrittenWord {
  WordAccess word;
  ap_uint<1> negative[kLanes];
};

// The visit of the slot at stage kFetch.
inline Visit plan_visit(const ReadSlot at[], const Frame frames[kContexts]) {
#pragma HLS INLINE
  struct Progress {
    bool valid;
    MessageAddress messages;
    IterationPhase phase;
    bool early;  // no more iterations are done than `phase` can count
  };
  static Mode mode;
  static Iterations iterations;
  static uint64_t pass_row;
  static EdgeRequest request;
  static Progress progress;

  request.valid = at[kLocate].valid;
  const Edge edge = locate<struct Lanes>(request);
  Progress later[kLocateClocks + 1];
#pragma HLS ARRAY_PARTITION variable=later complete
  delay_line<kLocateClocks + 1>(progress, later);
  const Progress& now = later[kLocateClocks];
  const Visit visit = {edge.word.valid, edge.word, now.messages,
                       now.early && (kTurnBits == 0 || now.phase <= edge.turn),
                       (now.phase & edge.turn_mask) == edge.turn};

  const ReadSlot& slot = at[kFindEdge];
  const CodeRow code = of_mode(kCodes, mode);
  uint64_t row = pass_row;
  request.edge = pop_field<kPassFirstEdgeBits>(row) + slot.edge;
  request.part = pop_field<kPassFirstPartBits>(row) + slot.part;
  request.first_word = first_address<kWords>(slot.context);
  request.last_part = code.last_part;
  request.width = code.width;
  const MessageAddress first =
      first_address<kMessageWords>(slot.context) + pop_field<kPassFirstMessageBits>(row);
  if (slot.valid) {
    progress.messages = slot.starts_pass ? first : MessageAddress(progress.messages + 1);
  }
  progress.phase = iterations;
  progress.early = iterations < (1 << kTurnBits);

  const Frame frame = of_context(frames, at[kFindPass].context);
  mode = frame.mode;
  iterations = frame.iterations;
  pass_row = kPasses[at[kFindPass].pass];
  return visit;
}

// Where the results of a visit go.
struct Destination {
  bool updates;
  Address address;
  Rotation rotation;
  MessageAddress messages;
  EdgeIndex edge;
};

// The queue between the two passes of a layer. It shows an entry one clock after `popping`.
inline Destination wait_for_minima(const Visit& visit, EdgeIndex edge,
                                   const ap_uint<kSumBits + 1> entering[kLanes], bool popping,
                                   ap_uint<kSumBits + 1> leaving[kLanes]) {
#pragma HLS INLINE
  constexpr int kDistance = 3;  // in a layer of two circulants
  constexpr int kBits =
      1 + Address::width + Rotation::width + MessageAddress::width + EdgeIndex::width;
  static QueueIndex head = 0;
#pragma HLS RESET variable=head
  static QueueIndex tail = 0;
#pragma HLS RESET variable=tail

  const Port<kQueueWords> read = {popping, head}, write = {visit.valid, tail};
  Ram<struct Extrinsics, kQueueWords, kLanes, kSumBits + 1, kDistance, kQueueInBlockRam>::access(
      read, leaving, write, entering);
  uint64_t row = access_ram<struct Destinations, kQueueWords, kBits, kDistance>(
      read, write,
      (edge, visit.messages, visit.word.rotation, visit.word.address, ap_uint<1>(visit.updates)));
  if (popping) head++;
  if (visit.valid) tail++;

  Destination destination;
  destination.updates = pop_field<1>(row);
  destination.address = pop_field<Address::width>(row);
  destination.rotation = pop_field<Rotation::width>(row);
  destination.messages = pop_field<MessageAddress::width>(row);
  destination.edge = pop_field<EdgeIndex::width>(row);
  return destination;
}

inline void run_lanes(const Slots& slots, const Frame frames[kContexts], const LoadedWord& loaded,
                      WrittenWord& written) {
#pragma HLS INLINE
  // Each array is named for what it holds, and is read by the stage in its comment.
  static Sum near_sum[kNearLanes];        // kSubtract
  static Message old_message[kLanes];     // kSubtract
  static Extrinsic extrinsic[kLanes];     // kCorrect
  static Magnitude magnitude[kLanes];     // kCompare
  static bool negative[kLanes];           // kCompare
  static Minima growing[kLanes];          // kCompare and kHold
  static Minima finished[kLanes];         // kSend
  static Extrinsic waited[kLanes];        // kAdd
  static Message new_message[kLanes];     // kAdd
  static Extrinsic total[kLanes];         // kWrite
#pragma HLS ARRAY_PARTITION variable=near_sum complete
#pragma HLS ARRAY_PARTITION variable=old_message complete
#pragma HLS ARRAY_PARTITION variable=extrinsic complete
#pragma HLS ARRAY_PARTITION variable=magnitude complete
#pragma HLS ARRAY_PARTITION variable=negative complete
#pragma HLS ARRAY_PARTITION variable=growing complete
#pragma HLS ARRAY_PARTITION variable=finished complete
#pragma HLS ARRAY_PARTITION variable=waited complete
#pragma HLS ARRAY_PARTITION variable=new_message complete
#pragma HLS ARRAY_PARTITION variable=total complete
  static ap_uint<kSend> write_slots = 0;  // bit i is at stage i + 1
#pragma HLS RESET variable=write_slots
  static Port<kMessageAddresses> message_write;
  static ap_uint<kStoreWriteAt> loading;
  static Digit near_remainder;
  static bool compares_first, holds;

  ReadSlot at[kHold];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kHold>(slots.read, at);
  Visit visits[kCorrect - kFetch + 1];
#pragma HLS ARRAY_PARTITION variable=visits complete
  delay_line<kCorrect - kFetch + 1>(plan_visit(at, frames), visits);

  ap_uint<kSumBits + 1> queued[kLanes], dequeued[kLanes];
  ap_uint<kSumBits> stored[kLanes], nearby[kNearLanes];
  ap_uint<kMessageBits> sending[kLanes], last_sent[kLanes];
  bool saturated[kNearLanes];
#pragma HLS ARRAY_PARTITION variable=queued complete
#pragma HLS ARRAY_PARTITION variable=dequeued complete
#pragma HLS ARRAY_PARTITION variable=stored complete
#pragma HLS ARRAY_PARTITION variable=nearby complete
#pragma HLS ARRAY_PARTITION variable=sending complete
#pragma HLS ARRAY_PARTITION variable=saturated complete
#pragma HLS ARRAY_PARTITION variable=last_sent complete
to_memories:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    queued[i] = extrinsic[i];
    sending[i] = new_message[i];
    stored[i] = sum_to_store(total[i], bit(loading, kStoreWriteAt - 1), loaded.samples[i]);
    written.negative[i] = bit(stored[i], kSumBits - 1);
  }

  const Destination to = wait_for_minima(visits[kCorrect - kFetch], at[kCorrect].edge, queued,
                                         bit(write_slots, kDequeue - 1), dequeued);
  const bool updating = bit(write_slots, kSend - 1) & to.updates;
  written.word = loaded.word.valid ? loaded.word : WordAccess{updating, to.address, to.rotation, 0};
  const Digit remainder = access_store<struct Sums, kSumBits, kSumsDistance, true>(
      visits[0].word, nearby, written.word, stored);
  const Visit& fetching = visits[kStoreClocks - 1];
  Ram<struct Messages, kMessageAddresses, kLanes, kMessageBits, kMessagesDistance, true>::access(
      {fetching.valid, fetching.messages}, last_sent, message_write, sending);

  // From the last stage to the first, so that each reads what the clock before left.
lanes:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    total[i] = add_message(waited[i], new_message[i]);

    const Minima& minima = finished[i];
    waited[i] = dequeued[i];
    new_message[i] = message_to(to.edge, bit(dequeued[i], kSumBits), minima.least, minima.second,
                                minima.least_edge, minima.odd);
    if (holds) finished[i] = growing[i];
    absorb(growing[i], magnitude[i], negative[i] & at[kCompare].valid, at[kCompare].edge,
           compares_first);

    const Magnitude from_table = corrected(extrinsic[i]);
    magnitude[i] =
        beyond_table(extrinsic[i], !at[kCorrect].valid) ? Magnitude(kLargestMagnitude) : from_table;
    negative[i] = bit(extrinsic[i], kSumBits);

    extrinsic[i] = take_message(near_sum[i], near_sum[(i + 1) % kNearLanes],
                                near_sum[(i + 2) % kNearLanes], near_remainder, old_message[i]);
  }

  // A saturated sum may not hold all of the old message, so none is taken from it.
sums:
  for (int i = 0; i < kNearLanes; i++) {
#pragma HLS UNROLL
    near_sum[i] = nearby[i];
    saturated[i] = is_saturated(nearby[i]);
  }
old_messages:
  for (int i = 0; i < kLanes; i++) {
#pragma HLS UNROLL
    const bool none = visits[kStoreClocks].fresh | finish_rotation(saturated, i, remainder);
    old_message[i] = none ? Message(0) : Message(last_sent[i]);
  }

  near_remainder = remainder;
  holds = at[kCompare].valid & at[kCompare].ends_layer;
  compares_first = at[kCorrect].valid & at[kCorrect].starts_layer;
  message_write = {updating, to.messages};
  loading = loading << 1 | loaded.word.valid;
  write_slots = write_slots << 1 | slots.writes_back;
}

}  // namespace layered
}  // namespace hars

#endif
