#pragma once
/// One stage over one row of cells, a batch at a time. Every cell of every sweep passes through this one
/// compiled copy of its stage, which is what makes results independent of threads and ranks.

#include <cstdint>
#include <memory>
#include <meniscus/engine/pipeline.hpp>
#include <meniscus/stencil/stencil.hpp>
#include <vector>

namespace meniscus::detail {

/// The cells of a row from `begin` up to `end`; both are multiples of the batch size.
struct stretch {
  int begin, end;
};

/// How near a cell is to a solid: this for a solid cell, one less for each cell of distance, at least zero.
inline constexpr int solid_closeness = 3;

/// Cache lines of the row that the sweep reads next. Each stage asks for a few of them with every batch, so
/// that the memory bus stays busy while the stage computes.
struct prefetch_queue {
  const char* origin = nullptr;
  const std::int32_t *next = nullptr, *end = nullptr;  ///< In lines from `origin`.
  int each_batch = 0;
};

template <std::floating_point T>
struct row_job {
  /// For each read and then each write: the rows within its radius, y fastest, or a row for each population.
  /// Beside a wall the rows of closeness follow.
  T* const* rows;
  std::ptrdiff_t pitch;  ///< From one component of a row to the next.
  std::span<const stretch> stretches;
  stretch limits;
  prefetch_queue* ahead;
};

/// The rows within `radius` of a row.
constexpr int rows_within(int radius, int dimensions) {
  return (2 * radius + 1) * (dimensions == 3 ? 2 * radius + 1 : 1);
}

/// Where the rows of each field of a stage lie in a `row_job`.
template <class S, int Dimensions>
struct row_table {
  struct place {
    int first = -1, radius = 0;
  };

  /// The place of a field, or with an empty name the end of the table and the widest radius.
  static constexpr place find(std::string_view name) {
    place found, all{0, 0};
    const auto visit = [&]<class Use>(Use) {
      using F = typename Use::field;
      if (F::name == name && found.first < 0) found = {all.first, Use::radius};
      all.first += F::lasts == lifetime::streamed ? F::components : rows_within(Use::radius, Dimensions);
      all.radius = std::max(all.radius, Use::radius);
    };
    if constexpr (link_stage<S>) visit(use_of<typename S::streamed>{});
    for_each_use<typename S::reads>(visit);
    for_each_use<typename writes_of<S>::type>(visit);
    return name.empty() ? all : found;
  }

  static constexpr place walls = find("");

  template <field_tag F, int Radius = 0>
  static constexpr place of() {
    constexpr place found = find(F::name);
    static_assert(found.first >= 0, "a stage uses a field that it lists neither in `reads` nor in `writes`");
    static_assert(found.radius >= Radius, "a stage reads a field further away than its `reads` say");
    return found;
  }

  static constexpr int row(place field, const cell_index& step) {
    const int r = field.radius;
    return field.first + step[1] + r + (Dimensions == 3 ? (step[2] + r) * (2 * r + 1) : 0);
  }
};

/// The cell that a stage sees in the fused sweep: a batch of cells, or for a link stage a single one.
template <class S, int Dimensions, std::floating_point T, value V, bool BesideWall>
class row_cell {
  using table = row_table<S, Dimensions>;

 public:
  using value_type = V;

  row_cell(T* const* rows, std::ptrdiff_t pitch, std::ptrdiff_t x) : rows_(rows), pitch_(pitch), x_(x) {}

  template <field_tag F>
  auto operator[](F /*field*/) const {
    return read<F, 0>({});
  }

  template <field_tag F>
  void set(F /*field*/, const typename F::template type<V>& values) const {
    for_each_leaf(values, [&](const V& leaf, int component) {
      T* const target = address<F, 0>({}, component);
      if constexpr (BesideWall)
        math::select(closeness({}) >= V(solid_closeness - table::walls.radius), leaf, load(target))
            .store_unaligned(target);
      else
        leaf.store_unaligned(target);
    });
  }

  template <field_tag F, class Rule>
  struct near {
    const row_cell& cell;
    Rule rule;

    auto centre() const { return cell[F{}]; }

    template <int X, int Y, int Z>
    auto operator()(offset<X, Y, Z> step) const {
      if constexpr (BesideWall)
        return cell.unless_solid({X, Y, Z}, cell.template read<F, 1>({X, Y, Z}), rule(step, centre()));
      else
        return cell.template read<F, 1>({X, Y, Z});
    }

    template <int X, int Y, int Z>
    auto second(offset<X, Y, Z> step) const {
      const auto far = cell.template read<F, 2>({2 * X, 2 * Y, 2 * Z});
      if constexpr (BesideWall) {
        const auto next = cell.template read<F, 1>({X, Y, Z});
        return cell.unless_solid({X, Y, Z}, cell.unless_solid({2 * X, 2 * Y, 2 * Z}, far, next),
                                 (*this)(-step));
      } else {
        return far;
      }
    }
  };

  template <field_tag F, class MakeRule = plain_image>
  auto around(F /*field*/, const MakeRule& make_rule = {}) const {
    if constexpr (BesideWall)
      return near<F, decltype(make_rule())>{*this, make_rule()};
    else
      return near<F, plain_image>{*this, {}};
  }

  /// In-place streaming: a population leaves through the slot by which its opposite arrived.
  template <lattice L>
  struct slots {
    T* const* rows;
    std::ptrdiff_t x;

    V operator[](int i) const { return load(rows[i] + x); }
    meniscus::populations<V, L> all() const {
      return generate<L::size>([&](int i) { return (*this)[i]; });
    }
    void stream(int i, const V& population) const { population.store_unaligned(rows[opposite(i)] + x); }
    void assign(const meniscus::populations<V, L>& f) const {
      for_each_leaf(f, [&](const V& leaf, int i) { leaf.store_unaligned(rows[i] + x); });
    }
  };

  template <field_tag F>
  auto populations(F /*field*/, int set = 0) const {
    using L = typename F::lattice_type;
    constexpr int first = table::template of<F>().first;
    return slots<L>{rows_ + first + set * L::size, x_};
  }

 private:
  static V load(const T* source) {
    if constexpr (std::same_as<V, double>)
      return *source;
    else
      return V::load_unaligned(source);
  }

  template <field_tag F, int Radius>
  T* address(const cell_index& step, int component) const {
    constexpr auto place = table::template of<F, Radius>();
    if constexpr (F::lasts == lifetime::streamed)
      return rows_[place.first + component] + x_;
    else
      return rows_[table::row(place, step)] + (component * pitch_ + x_) + step[0];
  }

  template <field_tag F, int Radius>
  auto read(const cell_index& step) const {
    typename F::template type<V> values;
    for_each_leaf(values, [&](V& leaf, int component) { leaf = load(address<F, Radius>(step, component)); });
    return values;
  }

  V closeness(const cell_index& step) const {
    return load(rows_[table::row(table::walls, step)] + x_ + step[0]);
  }

  template <class Value>
  Value unless_solid(const cell_index& step, const Value& fluid, const Value& solid) const {
    if constexpr (value<Value>)
      return math::select(closeness(step) < V(solid_closeness), fluid, solid);
    else
      return generate<Value::size()>([&](int i) { return unless_solid(step, fluid[i], solid[i]); });
  }

  T* const* rows_;
  std::ptrdiff_t pitch_, x_;
};

/// Beside a wall the stage runs a second time, and overwrites just the cells that have a solid in reach.
template <stage S, int Dimensions, std::floating_point T, bool BesideWall>
[[gnu::noinline, gnu::flatten]] void run_row(const void* erased, const row_job<T>& job) {
  using table = row_table<S, Dimensions>;
  constexpr int count = table::walls.first + (BesideWall ? rows_within(table::walls.radius, Dimensions) : 0);
  // Local copies, which the stores cannot alias.
  const S body = *static_cast<const S*>(erased);
  const auto rows = generate<count>([&](int i) { return job.rows[i]; });
  const std::ptrdiff_t pitch = job.pitch;
  prefetch_queue ahead = *job.ahead;
  for (const stretch& cells : job.stretches) {
    const std::ptrdiff_t end = std::min(cells.end, job.limits.end);
    for (std::ptrdiff_t x = std::max(cells.begin, job.limits.begin); x < end; x += batch<T>::size) {
      if (!BesideWall && ahead.next < ahead.end) {
#pragma GCC unroll 1
        for (int i = 0; i < ahead.each_batch; ++i)
          __builtin_prefetch(ahead.origin + std::ptrdiff_t{64} * *ahead.next++, 0, 2);
      }
      const row_cell<S, Dimensions, T, batch<T>, BesideWall> cell(rows.values, pitch, x);
      body(cell);
    }
  }
  job.ahead->next = ahead.next;
}

/// The cut links of one row and one set of populations.
template <std::floating_point T>
struct link_job {
  T* const* rows;
  std::ptrdiff_t pitch;
  std::span<const cut_link> links;
  const int* x;  ///< For each link; those of one cell follow each other.
  int set;
  const T* arrived;
  T* returned;
};

template <link_stage S, int Dimensions, std::floating_point T>
[[gnu::noinline]] void run_links(const void* erased, const link_job<T>& job) {
  const S& body = *static_cast<const S*>(erased);
  T* const* slots = job.rows + job.set * S::streamed::lattice_type::size;
  for (std::size_t first = 0, last = 0; first < job.links.size(); first = last) {
    const int x = job.x[first];
    while (last < job.links.size() && job.x[last] == x) ++last;
    const row_cell<S, Dimensions, T, double, false> cell(job.rows, job.pitch, x);
    body(cell, cut_links<T>{job.links.subspan(first, last - first), job.set, job.arrived + first,
                            job.returned + first, slots, x});
  }
}

/// A stage and its row loops, without its type: the sweep makes one call for each row and stage.
template <std::floating_point T>
struct compiled_stage {
  std::shared_ptr<const void> body;
  void (*bulk)(const void*, const row_job<T>&) = nullptr;
  void (*beside_wall)(const void*, const row_job<T>&) = nullptr;
  void (*links)(const void*, const link_job<T>&) = nullptr;
};

template <std::floating_point T, class Pipeline>
std::vector<compiled_stage<T>> compile(const Pipeline& stages) {
  constexpr int d = Pipeline::dimensions;
  std::vector<compiled_stage<T>> result;
  stages.for_each_stage([&]<class S>(const S& body) {
    compiled_stage<T>& code = result.emplace_back();
    code.body = std::shared_ptr<const void>(
        new S(body), +[](const void* held) { delete static_cast<const S*>(held); });
    if constexpr (link_stage<S>) {
      code.links = &run_links<S, d, T>;
    } else {
      code.bulk = &run_row<S, d, T, false>;
      if constexpr (row_table<S, d>::walls.radius > 0) code.beside_wall = &run_row<S, d, T, true>;
    }
  });
  return result;
}

}  // namespace meniscus::detail
