#pragma once
/// The solid of `--geometry FILE`.

#include <meniscus/rock/sample.hpp>

#include "app.hpp"

namespace apps {

/// `own`, and the options that `read_sample` reads.
std::vector<option> with_sample_options(std::vector<option> own);

/// The solid in `file`, whose format follows from its content: a box with an STL surface in it, or a scan. A
/// folder holds slices. There is one of the `skins` for all solids, or one for each value of `--solid`.
std::variant<meniscus::domain, meniscus::rock::sample> read_sample(app& setup, const std::string& file,
                                                                   const std::vector<meniscus::wall>& skins,
                                                                   int axis);

}  // namespace apps
