// A queue of block columns between the port's order and the words' order.
//
// On the port's side a column is granules of consecutive bits. On the other it is words, each cut
// into *chunks* of a granule's size. Where a column has several parts the two orders differ, and
// the queue transposes: it has a bank for each value of a granule, the writer rotates its values
// among the banks, and the reader gathers one value from each.
#ifndef HARS_LAYERED_COLUMNS_H
#define HARS_LAYERED_COLUMNS_H

#include "edges.h"
#include "gearbox.h"
#include "ram.h"

namespace hars {
namespace layered {

// A write reaches the banks one clock after it is given, and a read returns after two.
constexpr int kColumnReadClocks = 2;

// How the current frame's mode is cut up, on one side.
template <typename Side>
struct Layout {
  RunIndex<Side> first_run;
  WordIndex last_word;
  Index<Side::kChunks> last_chunk;      // of a word
  Index<Side::kRows> last_chunk_row;    // a column's last chunk
  Index<Side::kRows> last_granule_row;  // and its last granule
  Index<Side::kTableRows> first_table_row;
  Width width;
};

template <typename Side>
Layout<Side> to_layout(const LayoutRow& row) {
#pragma HLS INLINE
  return {row.first_run,        row.last_word,       row.last_chunk, row.last_chunk_row,
          row.last_granule_row, row.first_table_row, row.width};
}

// A granule or a chunk in the queue.
template <typename Side>
struct Cell {
  bool valid;
  Index<Side::kSlots> slot;
  Index<Side::kRows> row;
  bool ends_column;
};

// The writer's or the reader's way through the queue.
template <typename Side>
struct Cursor {
  Cell<Side> cell;
  bool allowed_next;  // in the next clock, the column at the cursor can be written, or read
};

// `gained` counts a column that the other end is done with. `wanted` moves on, if that is allowed.
template <typename Side, bool Writer>
Cursor<Side> move_cursor(bool gained, bool wanted, Index<Side::kRows> last_row) {
#pragma HLS INLINE
  static ap_uint<bits_for(Side::kSlots)> columns = Writer ? Side::kSlots : 0;
#pragma HLS RESET variable=columns
  static Index<Side::kSlots> slot = 0;
#pragma HLS RESET variable=slot
  static Index<Side::kRows> row = 0;
#pragma HLS RESET variable=row

  const bool allowed = columns != 0;
  const Cell<Side> cell = {wanted && allowed, slot, row, row == last_row};
  const bool spent = cell.valid & cell.ends_column;
  const bool allowed_next = gained | (spent ? columns > 1 : allowed);
  if (spent != gained) columns += gained ? 1 : -1;
  if (spent) slot++;
  if (cell.valid) row = cell.ends_column ? Index<Side::kRows>(0) : Index<Side::kRows>(row + 1);
  return {cell, allowed_next};
}

template <typename Side>
struct Chunk {
  bool valid;
  Cell<Side> cell;
  Index<Side::kChunks> index;
  Address address;  // of its word
  bool ends_word;
  bool ends_frame;
};

// Goes through the chunks of the frame in `context`, as the queue allows. It returns the chunk of
// the last clock.
template <typename Side, bool Writer>
Chunk<Side> walk_chunks(bool starting, Context context, const Layout<Side>& layout, bool gained) {
#pragma HLS INLINE
  static bool walking = false;
#pragma HLS RESET variable=walking
  static bool stepped = false;
#pragma HLS RESET variable=stepped
  static Chunk<Side> last;
  static WordIndex word;
  static Index<Side::kChunks> index;

  Chunk<Side> chunk = last;
  chunk.valid = chunk.cell.valid = stepped;

  last.cell = move_cursor<Side, Writer>(gained, walking, layout.last_chunk_row).cell;
  last.index = index;
  last.address = first_address<kWords>(context) + word;
  last.ends_word = index == layout.last_chunk;
  last.ends_frame = last.ends_word & (word == layout.last_word);
  stepped = last.cell.valid;
  if (!walking) {
    word = 0;
    index = 0;
  } else if (stepped) {
    word += last.ends_word;
    index = last.ends_word ? Index<Side::kChunks>(0) : Index<Side::kChunks>(index + 1);
  }
  walking = starting | (walking & !(stepped & last.ends_frame));
  return chunk;
}

template <typename Side>
struct Columns {
  static constexpr int kValues = Side::kValues;
  static constexpr int kRowBits = Index<Side::kRows>::width;
  static constexpr int kCells = Side::kSlots << kRowBits;
  static constexpr int kBankBits = Index<kValues>::width;
  static constexpr int kDistance = 2;
  using Value = ap_uint<Side::kBits>;

  // Stores `written` at `write`, and returns what was asked for kColumnReadClocks ago.
  static Granule<Side> access(const Cell<Side>& write, const Granule<Side>& written,
                              const Cell<Side>& read, Index<Side::kTableRows> first_table_row) {
#pragma HLS INLINE
    static Port<kCells> writing;
    static Granule<Side> values;
    static Index<kValues> skew;
    static Cell<Side> reading;

    const Granule<Side> found =
        kHasParts ? gather(reading, read.valid, first_table_row + read.row, writing,
                           rotate_fields<Side::kBits, kValues>(values, skew))
                  : access_ram<Columns, kCells, kValues * Side::kBits, kDistance>(
                        {reading.valid, (reading.slot, reading.row)}, writing, values);
    writing = {write.valid, (write.slot, write.row)};
    values = written;
    if (kHasParts && write.valid) skew = Side::skew_at(first_table_row + write.row);
    reading = read;
    return found;
  }

  static Granule<Side> gather(const Cell<Side>& read, bool next_valid,
                              Index<Side::kTableRows> next_table_row, const Port<kCells>& write,
                              const Granule<Side>& written) {
#pragma HLS INLINE
    static Value banks[kValues][larger(kCells, 8)];
#pragma HLS ARRAY_PARTITION variable=banks complete dim=1
#pragma HLS BIND_STORAGE variable=banks type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=banks inter RAW distance=kDistance true
    static Value from_bank[kValues];
#pragma HLS ARRAY_PARTITION variable=from_bank complete
    // For each i: the row to read in bank i, and below it the bank that holds value i.
    static ap_uint<kRowBits + kBankBits> sources[kValues];
#pragma HLS ARRAY_PARTITION variable=sources complete
    static Index<kValues> bank_of[kValues];
#pragma HLS ARRAY_PARTITION variable=bank_of complete

    Granule<Side> gathered = 0;
  values:
    for (int i = 0; i < kValues; i++) {
#pragma HLS UNROLL
      set_field<Side::kBits>(gathered, i, kValues == 1 ? from_bank[0] : from_bank[bank_of[i]]);
    }
  banks:
    for (int i = 0; i < kValues; i++) {
#pragma HLS UNROLL
      const Index<Side::kRows> row = sources[i] >> kBankBits;
      if (read.valid) from_bank[i] = banks[i][Index<kCells>((read.slot, row))];
      if (write.enabled) banks[i][write.address] = field<Side::kBits>(written, i);
      bank_of[i] = sources[i];
      if (next_valid) sources[i] = Side::sources_at(i, next_table_row);
    }
    return gathered;
  }
};

}  // namespace layered
}  // namespace hars

#endif
