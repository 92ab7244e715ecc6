#pragma once
/// Lets a job outlast a kill. Needs the component `meniscus::hdf5`.

#include <meniscus/io/checkpoint.hpp>
#include <meniscus/io/hdf5.hpp>
#include <meniscus/rock/job.hpp>

namespace meniscus::rock {

/// For `settings::checkpoints`. A job goes on from `file` if that exists, and ends with the same table as
/// without the break. The file of another job is refused.
inline keeper kept_in(const std::filesystem::path& file, std::int64_t interval = keeper{}.interval) {
  constexpr const char* plan = "plan of the job";
  const auto resume = [=](job& work) {
    const communicator& ranks = work.flow().ranks();
    checkpoint_records records;
    detail::collectively(ranks, [&] {
      if (!std::filesystem::exists(file)) return;
      const detail::hdf5::silence quiet;
      records = detail::hdf5::get_table(detail::hdf5::open_to_read(file.c_str()), "records");
      if (records[plan] != work.description())
        detail::refuse("the checkpoint \"{}\" is of another job; repeat its arguments, or name another file",
                       file.string());
    });
    if (records.empty()) return;
    for (const auto& [name, variable] : work.kept())
      if (const std::vector<double>& stored = records[name]; variable.index() == 1)
        *std::get<1>(variable) = stored;
      else if (stored.size() == 1)
        *std::get<0>(variable) = stored[0];
    work.recall();
    read_checkpoint(work.flow(), file);
  };
  const auto save = [=, write = write_checkpoint{file}](job& work) {
    checkpoint_records records{{plan, work.description()}};
    for (const auto& [name, variable] : work.kept())
      records[name] = variable.index() == 0 ? std::vector{*std::get<0>(variable)} : *std::get<1>(variable);
    write(work.flow(), records);
  };
  return {resume, save, interval};
}

}  // namespace meniscus::rock
