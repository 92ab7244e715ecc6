#pragma once
/// Runs a job of the library with the output and the checkpoints of an app.

#include "../support/plot.hpp"
#include "options.hpp"

namespace porous {

inline apps::figures figures_of(const rock::core& ready) {
  return {
      {"isolated_pores", ready.isolated.count},
      {"isolated_porosity", double(ready.isolated.cells.size()) / double(ready.geometry.bounds().cells())}};
}

inline void attach(apps::app& setup, rock::job& work) {
  for (const auto& [name, variable] : work.kept())
    std::visit([&, &key = name](auto* value) { setup.keep(key, value); }, variable);
  setup.on_restart([&] { work.recall(); });
  setup.each(work.pace(), [&] { work.attend(); });
}

/// The table NAME.csv of a job with interfaces, and its plot of the columns `plotted` over the first.
struct stage_table {
  apps::app& setup;
  std::string name;
  std::vector<std::size_t> plotted;

  void write(const rock::job& work) const {
    const rock::result found = work.found();
    detail::on_first_rank(work.flow().ranks(), [&] {
      apps::table{found.columns, found.rows}.write(setup.folder() / name, plotted);
    });
  }

  /// With these, each stage ends with a line, a row, a picture and a VTK file.
  rock::settings settings() const {
    rock::settings chosen = stage_settings(setup);
    chosen.after_stage = [this](const rock::job& work) {
      setup.say(fmt::format("Stage {} of {} {} at step {}.\n", work.stages_done(), work.plan().size(),
                            work.has_settled() ? "has settled" : "is cut short", work.flow().steps_done()));
      write(work);
      setup.write_fields();
    };
    return chosen;
  }

  /// `more` adds the job's own figures.
  void run(rock::job& work, const std::function<void(apps::figures&)>& more = {}) const {
    attach(setup, work);
    const rock::result sample = work.found();
    setup.say(fmt::format("{} of the {} throats are under {:g} cells across, and so are not resolved.\n",
                          sample.unresolved_throats, sample.throats,
                          rock::resolved_widths * work.flow().fluids().interface_width));
    setup.run(work.flow(),
              {.steps = work.most_steps(),
               .when = [&] { return work.is_done(); },
               .interval = rock::job::interval,
               .refills = true},
              [&](apps::figures& found) {
                found = figures_of(work.sample());
                found.insert(found.begin(),
                             {{"stages_done", double(work.stages_done()), double(work.plan().size())},
                              {"porosity", measure::porosity(work.flow())},
                              {"saturation", work.sample().saturation(work.flow(), phase{1})},
                              {"throats", sample.throats},
                              {"unresolved_throats", sample.unresolved_throats}});
                if (more) more(found);
              });
    write(work);
  }
};

}  // namespace porous
