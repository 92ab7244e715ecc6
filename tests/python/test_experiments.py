"""What an experiment in SI needs, each against a law or against a run that does without it."""

import numpy as np
import pytest

import meniscus as mn

MM = 1e-3
GLYCEROL = mn.Mixture(density=[1.2, 1200], dynamic_viscosity=[1.8e-5, 0.06], tension=[0.066])


@pytest.mark.filterwarnings("ignore::meniscus.FlowWarning")
def test_a_drop_falls_and_spreads_as_with_a_fixed_short_step():
    cell, step = MM / 12, 2e-6
    fluids = mn.Mixture(density=[1100, 1.2], dynamic_viscosity=[0.02, 1.8e-5], tension=[0.065])
    room = mn.Domain((2 * MM, 6 * MM), cell_size=cell, axisymmetric=True).set_both(1, mn.Wall(120))
    free = mn.Simulation("allen-cahn", room, fluids, gravity=(0, -9.81))
    free.fill(1, mn.Sphere((0, 4.5 * MM), MM))
    units = mn.Units(cell, step, 1100)
    room = mn.Domain(free.cells, axisymmetric=True).set_both(1, mn.Wall(120, slip_length=1e-9 / cell))
    gravity = units.to_lattice("acceleration", (0, -9.81))
    fixed = mn.Simulation("allen-cahn", room, units.mixture(fluids), gravity=gravity)
    fixed.fill(1, mn.Sphere((0, 54), 12))

    first, rows = free.time_step, []
    for _ in range(80):
        free.run(seconds=200 * step), fixed.run(200)
        rows.append([[mn.measure.centre_of_mass(it)[1], mn.measure.extent(it)[0]] for it in (free, fixed)])
    (heights, widths), (true_heights, true_widths) = np.transpose(rows, (1, 2, 0))
    assert free.time_step < first and free.steps_done < fixed.steps_done / 2
    assert heights[60] == pytest.approx(cell * true_heights[60], rel=0.02)
    assert widths.max() == pytest.approx(cell * true_widths.max(), rel=0.02)
    assert widths.max() > 2.3 * MM


def test_a_launched_drop_has_its_speed():
    room = mn.Domain((3 * MM, 7 * MM), cell_size=MM / 20, axisymmetric=True).set_both(1, mn.Wall())
    flow = mn.Simulation("allen-cahn", room, mn.Mixture.of("water", "air"))
    flow.fill(1, mn.Sphere((0, 3 * MM), MM), velocity=(0, 0.3))
    flow.run(seconds=2e-3)
    assert mn.measure.centre_of_mass(flow)[1] - 3 * MM == pytest.approx(0.6 * MM, rel=0.01)


def test_a_followed_bubble_rises_as_in_a_box_four_times_as_tall():
    def speed(height, start, follows):
        tube = mn.Domain((3 * MM, height), cell_size=MM / 10, axisymmetric=True).set_both(1, mn.Wall())
        flow = mn.Simulation("allen-cahn", tube, GLYCEROL, gravity=(0, -9.81))
        flow.fill(1, mn.Sphere((0, start), MM))
        if follows:
            flow.follow(1)
        flow.run(seconds=0.07)
        before = mn.measure.centre_of_mass(flow)[1]
        flow.run(seconds=0.05)
        assert (flow.origin[1] > 4 * MM) == follows
        return (mn.measure.centre_of_mass(flow)[1] - before) / 0.05

    assert speed(10 * MM, 5 * MM, True) == pytest.approx(speed(40 * MM, 10 * MM, False), rel=0.02)


def test_a_box_follows_a_bubble_in_water_for_many_of_its_heights():
    tube = mn.Domain((0.9 * MM, 2.7 * MM), cell_size=0.03 * MM, axisymmetric=True)
    tube.set("y_min", mn.Wall()).set("y_max", mn.Outlet())
    flow = mn.Simulation("allen-cahn", tube, mn.Mixture.of("air", "water"), gravity=(0, -9.81))
    flow.fill(1, mn.Sphere((0, 1.5 * MM), 0.3 * MM))
    flow.follow(1)
    seen = []
    flow.run(mn.Every(0.04, lambda it: seen.append([*mn.measure.drop_volumes(it), it.origin[1]])), seconds=0.24)
    volumes, heights = np.transpose(seen)
    np.testing.assert_allclose(volumes, volumes[0], rtol=0.01)
    np.testing.assert_allclose(np.diff(heights)[2:], np.diff(heights)[2], rtol=0.04)
    assert heights[-1] > 6 * tube.size[1]


def test_a_pulse_drives_ink_out_of_a_nozzle():
    radius, pulse = 15e-6, 1e-5
    head = mn.Domain((3 * radius, 12 * radius), cell_size=radius / 10, axisymmetric=True)
    head.set("y_min", mn.Inlet([1, 0], speed=0)).set("y_max", mn.Outlet())
    head.add(mn.Cuboid((radius, -1), (1, 3 * radius)))
    flow = mn.Simulation("allen-cahn", head, mn.Mixture([1050, 1.2], [1e-5, 1.5e-5], [0.03]))
    flow.fill(1, mn.HalfSpace((0, 3 * radius), (0, 1)))
    flow.control(lambda now, time: setattr(now.faces["y_min"], "speed", 10 * np.sin(np.pi * time / pulse)), 1e-7)
    before = mn.measure.volume(flow, 1)
    flow.run(seconds=0.99 * pulse)
    assert mn.measure.volume(flow, 1) - before == pytest.approx(20 * radius**2 * pulse, rel=0.01)


@pytest.mark.parametrize("depth", [20e-6, 50e-6, 100e-6, 300e-6])
def test_a_channel_with_a_depth_has_the_pressure_drop_of_its_duct(depth):
    width, rate = 100e-6, 1e-11
    chip = mn.Domain((8 * width, width), cell_size=width / 16, depth=depth).set_both(1, mn.Wall())
    chip.set("x_min", mn.Inlet([0, 1], flow_rate=rate)).set("x_max", mn.Outlet())
    flow = mn.Simulation("allen-cahn", chip, mn.Mixture([1000, 1000], [1e-5, 1e-5], [1e-4]))
    flow.run(seconds=0.05)
    n = np.arange(1, 200, 2) * np.pi
    share = 1 - 192 * depth / width * (np.tanh(n * width / (2 * depth)) / n**5).sum()
    before, after = mn.measure.values_at(flow, [(3 * width, width / 2), (5 * width, width / 2)]).pressure
    assert (before - after) / (2 * width) == pytest.approx(12 * 0.01 * rate / (width * depth**3 * share), rel=0.03)
    assert mn.measure.flux(flow, 0, 4 * width) == pytest.approx(rate, rel=0.005)


@pytest.mark.parametrize("angle", [180, 120, 60])
def test_the_floor_and_the_lid_curve_an_interface(angle):
    depth, radius = 30e-6, 80e-6
    cell = mn.Domain((240e-6, 240e-6), cell_size=5e-6, depth=depth).set_both(2, mn.Wall(min(angle, 179)))
    flow = mn.Simulation("allen-cahn", cell, mn.Mixture([1000, 1000], [1e-6, 1e-6], [0.01]))
    flow.fill(1, mn.Sphere((120e-6, 120e-6), radius))
    flow.run(1_000)
    across = -2 * np.cos(np.radians(angle)) / depth
    assert mn.measure.pressure_jump(flow) == pytest.approx(0.01 * (across + 1 / radius), abs=0.25 * 0.01 / radius)


def test_each_inlet_of_a_face_feeds_its_own_fluid_at_its_own_rate():
    pipe = mn.Domain((100e-6, 400e-6), cell_size=5e-6, axisymmetric=True).set("x_max", mn.Wall(170))
    pipe.set("y_min", mn.Inlet([0, 1], flow_rate=3e-10)).set("y_max", mn.Outlet())
    pipe.add_inlet("y_min", mn.Sphere((0, 0), 50e-6), mn.Inlet([1, 0], flow_rate=1e-10))
    flow = mn.Simulation("allen-cahn", pipe, mn.Mixture([1000, 900], [1e-5, 2e-5], [1e-3]))
    flow.fill(1, mn.Sphere((0, 0), 50e-6))
    flow.run(seconds=2e-3)
    before = mn.measure.volume(flow, 1)
    flow.run(seconds=5e-3)
    assert (mn.measure.volume(flow, 1) - before) / 5e-3 == pytest.approx(1e-10, rel=0.03)
    assert mn.measure.flux(flow, 1, 350e-6) == pytest.approx(4e-10, rel=0.01)


def test_a_gauge_finds_the_length_and_the_frequency_of_drops():
    belt = mn.Domain((600e-6, 160e-6), cell_size=5e-6)
    flow = mn.Simulation("allen-cahn", belt, mn.Mixture([1000, 1000], [1e-6, 1e-6], [1e-3]))
    flow.fill(1, mn.Union(mn.Sphere((x, 80e-6), 50e-6) for x in (50e-6, 250e-6, 450e-6)))
    flow.set_velocity((0.1, 0))
    gauge = mn.DropGauge(0, 300e-6)
    flow.run(mn.Every(2e-4, gauge), seconds=5.5e-3)
    assert (gauge.length, gauge.frequency) == pytest.approx((100e-6, 500), rel=0.02)


@pytest.mark.parametrize(("thickness", "is_thin"), [(3e-6, True), (10e-6, False)])
def test_a_film_that_the_grid_misses_is_reported(thickness, is_thin, recwarn):
    flow = mn.Simulation("allen-cahn", mn.Domain((40e-6, 40e-6), cell_size=1e-6), mn.Mixture.of("decane", "water"))
    flow.set_fraction(1, lambda x, y: (np.tanh((y - 20e-6) / 2e-6) - np.tanh((y - 20e-6 - thickness) / 2e-6)) / 2)
    flow.run(400)
    said = [str(each.message) for each in recwarn if "film or thread" in str(each.message)]
    assert len(said) == is_thin
    assert all("e-05) m" in text and "cells of at most" in text for text in said)
