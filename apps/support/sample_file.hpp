#pragma once
/// The solid of `--geometry FILE`.

#include "app.hpp"

namespace apps {

/// `own`, and the options that `read_sample` reads.
std::vector<option> with_sample_options(std::vector<option> own);

/// How a sample is to be laid into its box.
struct sample_use {
  std::vector<meniscus::wall> skins;  ///< One for all solids, or one for each value of `--solid`.
  int axis;                           ///< Of the flow.
  bool is_mirrored;                   ///< The default of `--mirror`.
  int reservoirs = 0;                 ///< The default of `--reservoirs`.
};

/// A box with the solid in `file`, whose format follows from its content. A folder holds slices.
meniscus::domain read_sample(app& setup, const std::string& file, const sample_use& use);

}  // namespace apps
