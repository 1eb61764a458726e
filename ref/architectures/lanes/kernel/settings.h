// ../engine.py mirrors this structure field by field.
#pragma once

#include "interface.h"

struct Settings {
  int64_t max_iterations, vote_window, single_flip, weight_shift;
  const void *w, *alpha, *decay, *amplitude;  // elements, by S0
  double theta_0, theta_reset, y_max, rho_max;
  const void* noise;  // packed perturbations, in sorted order
  int64_t windows;    // 0: a row per iteration; otherwise a pool with this many windows
  uint64_t window_key;
  int64_t adjusted;  // S-A-NGDBF, with its theta_1, lambda_1 and lambda_2
  double suspect_below, doubted_factor, trusted_factor;
};
