// The on-board test system: the core, between vectors in block RAM and comparison logic.
//
// It serves one request of the host at a time, and listens again once it has replied.
#ifndef HARS_TESTER_H
#define HARS_TESTER_H

#include "core.h"
#include "tester_replies.h"

namespace hars {
namespace tester {

inline void serve_host(ByteStream& rx, ByteStream& tx) {
#pragma HLS INLINE
  static bool running = false, answering = false, replying = false;
#pragma HLS RESET variable=running
#pragma HLS RESET variable=answering
#pragma HLS RESET variable=replying
  // The beat that waits for the core, and the frame whose first beat it took in the last call.
  static bool offered = false, entered = false;
#pragma HLS RESET variable=offered
#pragma HLS RESET variable=entered
  static Feed offer;
  static BeatSamples samples;
  static FrameIndex entered_frame;
  // The beat behind it. The core asks too late in a clock for more than a register's enable, so
  // this one is replaced in the call after it has moved up.
  static bool moved_up = true;
#pragma HLS RESET variable=moved_up
  static Feed next;
  static BeatSamples next_samples;
  static bool reads_row = false;
#pragma HLS RESET variable=reads_row
  static FrameIndex row_to_read;

  Store store;
  const Request request = receive_request(rx, !running && !answering && !replying, store);
  const bool runs = request.complete && request.status == kDone && request.command == kRun;
  const FrameCount frames = request.count;

  const InputUser user = (offer.control, FrameId(offer.frame));
  InnerInput input = {offered, samples, user, offer.last, false};
  InnerOutput output = {false, 0, 0, false};
  decode(input, output);

  const Verdict verdict = compare_results(store, output);
  Row row;
  RowChoice wanted = {reads_row, row_to_read};
  const Totals totals = keep_log(runs, request, {entered, entered_frame}, verdict, wanted, row);
  entered = input.asked && offered && offer.first;
  entered_frame = offer.frame;

  BeatSamples fed_samples;
  const Feed feed = feed_frames(store, running, frames, moved_up, fed_samples);
  if (moved_up) {
    next = feed;
    next_samples = fed_samples;
  }
  moved_up = !offered | input.asked;
  if (moved_up) {
    offered = next.valid;
    offer = next;
    samples = next_samples;
  }

  replying = send_reply(tx, answering, request, totals, row, wanted) || answering;
  reads_row = wanted.valid;
  row_to_read = wanted.row;
  const bool ends = around_the_core(totals.ends);
  answering = ends || (request.complete && !runs);
  running = runs || (running && !ends);
}

}  // namespace tester
}  // namespace hars

#endif
