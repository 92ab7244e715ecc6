// The measurements, compiled once for meniscus::runtime.
#include <meniscus/measure/impl/contour.hpp>
#include <meniscus/measure/impl/drop_gauge.hpp>
#include <meniscus/measure/impl/drop_tracks.hpp>
#include <meniscus/measure/impl/drops.hpp>
#include <meniscus/measure/impl/emulsions.hpp>
#include <meniscus/measure/impl/films.hpp>
#include <meniscus/measure/impl/interfaces.hpp>
#include <meniscus/measure/impl/lens.hpp>
#include <meniscus/measure/impl/planes.hpp>
#include <meniscus/measure/impl/points.hpp>
#include <meniscus/measure/impl/pore_space.hpp>
#include <meniscus/measure/impl/pressure.hpp>
#include <meniscus/measure/impl/totals.hpp>
#include <meniscus/measure/impl/vorticity.hpp>
#include <meniscus/measure/impl/wetting.hpp>
