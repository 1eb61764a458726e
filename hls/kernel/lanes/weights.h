// Once for each frame: the parameters that S0 selects, and every check's weight.
//
// The weigh schedule in tables.h takes one slice of checks a step. Each rotator may turn its
// weights into the order of one block column, to be stored beside the lanes that add them.
#ifndef HARS_LANES_WEIGHTS_H
#define HARS_LANES_WEIGHTS_H

#include "minima.h"

namespace hars {
namespace lanes {

using WeightScale = ap_uint<bits_for(kLargestWeightScale)>;
using WeightProduct = ap_uint<kWeightBits + kWeightShift>;

struct WeighStep {
  bool valid;
  Context context;
  Index<kWeighSteps> step;
  Weight base;        // w
  WeightScale scale;  // alpha / rho_max, with kWeightShift fractional bits
  FrameSettings settings;
};

struct InitialSyndromeWrite {
  bool valid;
  Context context;
  Index<kBlockRows * kPhases> slice;
  SliceBits unsatisfied;
};

// slot * kPhases + phase; the value after them is none.
using WeightTarget = Index<kSlots * kPhases + 1>;

struct WeightWrite {
  bool valid;
  WeightTarget target;
  Address address;
  WeightSlice weights;
};

struct PreparedFrame {
  bool valid;
  Context context;
  FrameSettings settings;
};

// Frames are loaded at least kWeighSteps clocks apart, so a new one never has to wait.
inline WeighStep next_weigh_step(const LoadedFrame& loaded) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kBaseWeightRom type=rom_1p impl=bram
#pragma HLS BIND_STORAGE variable=kWeightScaleRom type=rom_1p impl=bram
#pragma HLS BIND_STORAGE variable=kAmplitudeRom type=rom_1p impl=bram
#pragma HLS BIND_STORAGE variable=kInitialTrajectoryRom type=rom_1p impl=bram
#pragma HLS BIND_STORAGE variable=kResetTrajectoryRom type=rom_1p impl=bram
  static bool running = false;
#pragma HLS RESET variable=running
  static WeighStep current;

  WeighStep step = current;
  step.valid = running;
  if (loaded.valid) {
    // From the last word on, every mapping is constant.
    const Index<kParameterWords> s0 = at_most<kParameterWords - 1>(loaded.s0);
    current.context = loaded.context;
    current.step = 0;
    current.base = kBaseWeightRom[s0];
    current.scale = kWeightScaleRom[s0];
    current.settings.bypass = loaded.s0 == 0;
    current.settings.amplitude = kAmplitudeRom[s0];
    current.settings.initial_trajectory = kInitialTrajectoryRom[s0];
    current.settings.reset_trajectory = kResetTrajectoryRom[s0];
    running = true;
  } else if (running) {
    running = current.step != kWeighSteps - 1;
    current.step = next_index<kWeighSteps>(current.step);
  }
  return step;
}

inline PreparedFrame weigh_checks(const LoadedFrame& loaded, const FinishedChecks finished[kBanks],
                                  InitialSyndromeWrite& initial, WeightWrite writes[kRotators]) {
#pragma HLS INLINE
#pragma HLS BIND_STORAGE variable=kWeighBank type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kWeighAddress type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kWeighSlice type=rom_1p impl=lutram
  // Every rotator reads its own row of these tables.
#pragma HLS ARRAY_PARTITION variable=kWeightRotation complete dim=1
#pragma HLS ARRAY_PARTITION variable=kWeightTarget complete dim=1
#pragma HLS ARRAY_PARTITION variable=kWeightGroup complete dim=1
#pragma HLS BIND_STORAGE variable=kWeightRotation type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kWeightTarget type=rom_1p impl=lutram
#pragma HLS BIND_STORAGE variable=kWeightGroup type=rom_1p impl=lutram
  enum { kLocate, kRead, kMultiply, kAdd, kRotate, kWrite, kReport, kTokens };
  WeighStep at[kTokens];
#pragma HLS ARRAY_PARTITION variable=at complete
  delay_line<kTokens>(next_weigh_step(loaded), at);

  // S0 is counted between the last write of a frame and its first read.
  static CheckSlice minima[kBanks][depth_for(kContexts * kBankDepth)];
#pragma HLS ARRAY_PARTITION variable=minima complete dim=1
#pragma HLS BIND_STORAGE variable=minima type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=minima inter RAW distance=4 true
  static Index<kBanks> read_bank;
  static Index<kContexts * kBankDepth> read_address;
  static CheckSlice checks;
  static WeightProduct products[kSliceWidth];
#pragma HLS ARRAY_PARTITION variable=products complete
  static Index<kBlockRows * kPhases> checks_slice;
  static WeightSlice weights, rotated[kRotators];
#pragma HLS ARRAY_PARTITION variable=rotated complete
  static Index<kSliceWidth> rotations[kRotators];
#pragma HLS ARRAY_PARTITION variable=rotations complete
  static WeightTarget targets[kRotators];
#pragma HLS ARRAY_PARTITION variable=targets complete
  static Address addresses[kRotators];
#pragma HLS ARRAY_PARTITION variable=addresses complete

  // The schedule is read a stage ahead, since each of its words steers a whole slice.
rotators:
  for (int r = 0; r < kRotators; r++) {
#pragma HLS UNROLL
    writes[r] = {at[kWrite].valid, targets[r], addresses[r], rotated[r]};
    const WeighStep& turning = at[kRotate];
    targets[r] = kWeightTarget[r][turning.step];
    addresses[r] = first_address<kGroups>(turning.context) + kWeightGroup[r][turning.step];
    rotated[r] = rotate_fields<kWeightBits, kSliceWidth>(weights, rotations[r]);
    rotations[r] = kWeightRotation[r][at[kAdd].step];
  }

  // W = w + round(alpha * minimum / rho_max). The scale is fine enough to round exactly so.
  const WeightProduct offset =
      WeightProduct(at[kAdd].base) << kWeightShift | 1 << (kWeightShift - 1);
multipliers:
  for (int j = 0; j < kSliceWidth; j++) {
#pragma HLS UNROLL
    set_field<kWeightBits>(weights, j, WeightProduct(products[j] + offset) >> kWeightShift);
    const WeightProduct product = at[kMultiply].scale * minimum_at(checks, j);
#pragma HLS BIND_OP variable=product op=mul impl=dsp
    products[j] = product;
  }
  initial = {at[kMultiply].valid, at[kMultiply].context, checks_slice, parities_of(checks)};
  checks_slice = kWeighSlice[at[kRead].step];

  if (at[kRead].valid) {
    CheckSlice words[kBanks];
#pragma HLS ARRAY_PARTITION variable=words complete
  read_banks:
    for (int bank = 0; bank < kBanks; bank++) {
#pragma HLS UNROLL
      words[bank] = minima[bank][read_address];
    }
    checks = words[read_bank];
  }
  read_bank = kWeighBank[at[kLocate].step];
  read_address = first_address<kBankDepth>(at[kLocate].context) + kWeighAddress[at[kLocate].step];
write_banks:
  for (int bank = 0; bank < kBanks; bank++) {
#pragma HLS UNROLL
    const FinishedChecks& write = finished[bank];
    if (write.valid) {
      minima[bank][first_address<kBankDepth>(write.context) + write.address] = write.checks;
    }
  }

  return {at[kReport].valid && at[kReport].step == kWeighSteps - 1, at[kReport].context,
          at[kReport].settings};
}

// A weight is stored for every edge, where its lane reads it: no weight is ever multiplexed.
inline void fetch_weights(const Operation& operation, const WeightWrite writes[kRotators],
                          WeightSlice weights[kSlots][kPhases]) {
#pragma HLS INLINE
  static WeightSlice edge_weights[kSlots][kPhases][kDepth];
#pragma HLS ARRAY_PARTITION variable=edge_weights complete dim=1
#pragma HLS ARRAY_PARTITION variable=edge_weights complete dim=2
#pragma HLS BIND_STORAGE variable=edge_weights type=ram_s2p impl=lutram
#pragma HLS DEPENDENCE variable=edge_weights inter RAW distance=6 true

slot_memories:
  for (int slot = 0; slot < kSlots; slot++) {
#pragma HLS UNROLL
    const WeightWrite& write = writes[kSlotRotator[slot]];
  phases:
    for (int phase = 0; phase < kPhases; phase++) {
#pragma HLS UNROLL
      if (operation.valid) weights[slot][phase] = edge_weights[slot][phase][operation.address];
      if (write.valid && write.target == slot * kPhases + phase) {
        edge_weights[slot][phase][write.address] = write.weights;
      }
    }
  }
}

}  // namespace lanes
}  // namespace hars

#endif
