"""A run in SI is the run in lattice units that it stands for, whatever its step does."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meniscus as mn

pytestmark = pytest.mark.filterwarnings("ignore::meniscus.FlowWarning")
OIL = mn.Mixture(density=[998, 900], dynamic_viscosity=[5e-3, 20e-3], tension=[5e-3])
MICRON = 1e-6


def box(nx, ny, **more):
    return mn.Domain((nx * MICRON, ny * MICRON), cell_size=MICRON, **more)


@settings(max_examples=6)
@given(cell=st.floats(1e-6, 1e-4), density=st.floats(1, 1e4))
def test_each_result_scales_by_its_dimension(cell, density):
    units = mn.Units(cell, 1e-2 * cell, density)
    plain = mn.Mixture([1, 0.5], [0.1, 0.05], [0.004], mobility=0.05)
    real = mn.Mixture(*(list(units.to_si(k, getattr(plain, k))) for k in ("density", "viscosity", "tension")), 4, 0.05)

    def run(fluids, by, tank, **more):
        speed = by.to_si("velocity", 0.005)
        tank.set_both(1, mn.Wall(70, velocity=(speed, 0), slip_length=1e-3 * by.length))
        flow = mn.Simulation("allen-cahn", tank, fluids, gravity=(0, -by.to_si("acceleration", 1e-6)), **more)
        flow.fill(1, mn.Sphere((20 * by.length, 0), 12 * by.length))
        flow.run(150)
        return flow

    lattice = run(plain, mn.Units(1, 1, 1), mn.Domain((40, 24)))
    tank = mn.Domain((40 * cell, 24 * cell), cell_size=cell)
    si = run(real, units, tank, max_time_step=units.time, added_inertia=False)
    assert si.time == pytest.approx(150 * units.time)
    for name in ("velocity", "pressure", "density"):
        np.testing.assert_allclose(units.to_lattice(name, getattr(si, name)()), getattr(lattice, name)(), atol=1e-9)
    pressure = units.to_si("pressure", 1)
    for scale, measure in (
        (cell**2, lambda it: mn.measure.volume(it, 1)),
        (cell, mn.measure.centre_of_mass),
        (cell, lambda it: mn.measure.interface_area(it, 1, 2)),
        (cell, lambda it: mn.measure.wetted_area(it, 1, "y_min")),
        (cell, lambda it: mn.measure.contour(it)[0]),
        (1, lambda it: mn.measure.contact_angle(it, 1, "y_min")),
        (pressure, mn.measure.pressure_jump),
        (pressure * cell**2, mn.measure.kinetic_energy),
        (pressure * cell**2, mn.measure.free_energy),
        (pressure * cell, lambda it: mn.measure.force_on(it, "y_min")),
        (cell**2 / units.time, lambda it: mn.measure.flux(it, 0, it.size[0] / 2)),
    ):
        np.testing.assert_allclose(np.array(measure(si)) / scale, measure(lattice), rtol=1e-6)


@pytest.mark.parametrize("model", ["allen-cahn", "free-energy"])
def test_a_start_up_keeps_its_course_while_the_step_shrinks(model):
    height, nu, push = 32 * MICRON, 1e-6, 4e6
    water = mn.Mixture([1000, 1000], [nu, nu], [1e-5])  # So low that the tension sets no step.
    flow = mn.Simulation(model, box(4, 32).set_both(1, mn.Wall()), water, added_inertia=False)
    flow.set_body_force((push, 0))
    first = flow.time_step
    flow.run(seconds=3e-4)
    assert flow.time_step < 0.8 * first
    y, n = flow.coordinates()[1] / height, np.arange(1, 40, 2) * np.pi
    exact = 4 * push / 1000 * height**2 / nu * np.sin(n * y) / n**3 * -np.expm1(-(n**2) * nu * flow.time / height**2)
    np.testing.assert_allclose(flow.velocity()[:, 0, 0], exact.sum(axis=1), atol=0.005 * exact.sum(axis=1).max())


def test_a_solute_diffuses_in_true_time_while_inertia_is_added():
    model = mn.Model("allen-cahn", extras=[mn.extras.scalar("temperature", "tension")])
    slit = box(32, 8).set_both(1, mn.Wall())
    flow = mn.Simulation(model, slit, OIL, coefficients={"temperature.diffusivity": [1e-7] * 2})
    k = 2 * np.pi / flow.size[0]
    flow.set_scalar("temperature", lambda x, y: np.sin(k * x))
    flow.run(seconds=3e-4)
    assert flow.units.inertia > 4
    exact = np.sin(k * flow.coordinates()[0]) * np.exp(-1e-7 * k * k * flow.time)
    np.testing.assert_allclose(flow.scalar("temperature")[0], exact[0], atol=0.003)


@pytest.mark.parametrize(("speed", "allowed", "adds"), [(0.01, True, True), (0.01, False, False), (1.5, True, False)])
def test_only_a_creeping_flow_gets_inertia(speed, allowed, adds):
    slit = box(8, 16).set("y_min", mn.Wall()).set("y_max", mn.Wall(velocity=(speed, 0)))
    flow = mn.Simulation("allen-cahn", slit, OIL, added_inertia=allowed)
    flow.run(seconds=3e-4)
    assert (flow.units.inertia > 1) == adds
    assert ("added inertia: none" in str(flow)) != adds
    assert all(word in str(flow) for word in ("limited by", "Re ", "Ca ", "a second of flow"))
    assert mn.measure.force_on(flow, "y_min")[0] == pytest.approx(20e-3 * speed / 2, rel=1e-3)


def test_gravity_acts_on_the_true_densities():
    flow = mn.Simulation("allen-cahn", box(4, 16).set_both(1, mn.Wall()), OIL, gravity=(9.81, 0))
    flow.run(seconds=1e-3)
    assert flow.units.inertia > 4
    assert flow.density().max() == pytest.approx(900)
    assert mn.measure.superficial_velocity(flow)[0] == pytest.approx(900 * 9.81 * 16e-6**2 / 0.24, rel=0.01)


def test_a_control_in_seconds_keeps_its_bits_through_a_restart():
    def shaken():
        flow = mn.Simulation("allen-cahn", box(32, 32).set_both(1, mn.Wall()), OIL)
        flow.fill(1, mn.Sphere((16 * MICRON, 16 * MICRON), 9 * MICRON))
        flow.control(lambda now, time: setattr(now.faces["y_max"], "velocity", (3e11 * time**2, 0)), interval=1e-7)
        return flow

    whole, resumed = shaken(), shaken()
    whole.run(seconds=2.03e-6)
    whole.write_checkpoint("half.h5")
    resumed.read_checkpoint("half.h5")
    before = whole.time_step
    for flow in (whole, resumed):
        flow.run(seconds=3e-6)
    assert whole.time_step < before
    assert whole.time == resumed.time and np.array_equal(whole.velocity(), resumed.velocity())


def test_observers_count_seconds_and_short_runs_add_up():
    flow, times = mn.Simulation("allen-cahn", box(8, 8), OIL), []
    flow.run(mn.Every(1e-5, lambda it: times.append(it.time / 1e-5)), seconds=5e-5)
    np.testing.assert_allclose(times, range(6), atol=flow.time_step / 1e-5)
    for _ in range(100):
        flow.run(seconds=1e-8)
    assert flow.time == pytest.approx(5.1e-5, abs=flow.time_step)


def test_a_shape_goes_on_across_a_periodic_face(fluids):
    flow = mn.Simulation("allen-cahn", (48, 48), fluids)
    flow.fill(1, mn.Sphere((-1, 47), 14))
    middle = mn.Simulation("allen-cahn", (48, 48), fluids)
    middle.fill(1, mn.Sphere((24, 24), 14))
    np.testing.assert_allclose(np.roll(flow.fraction(1), (-23, 25), (0, 1)), middle.fraction(1), atol=1e-9)
    posts = mn.Domain((48, 48))
    posts.add(mn.Sphere((-1, 47), 14))
    assert mn.Simulation("allen-cahn", posts, fluids).solid().sum() == (middle.fraction(1) > 0.5).sum()
    both = mn.Domain((48, 48))
    labels = [both.add(mn.Sphere((x, 24), 8)) for x in (0, 48)]
    assert list(mn.Simulation("allen-cahn", both, fluids).solid()[24, [0, -1]]) == labels


def test_a_fill_lays_no_interface_along_a_wall(fluids):
    nozzle = mn.Domain((60, 40)).set_both(0, mn.Wall())
    bore = mn.Cuboid((-9, 12), (99, 28))
    nozzle.add(~bore)
    flow = mn.Simulation("allen-cahn", nozzle, fluids)
    flow.fill(1, bore)
    assert flow.fraction(1)[flow.solid() == 0].min() > 0.999


@pytest.mark.parametrize("sunk", [0, 1.6])
def test_a_fill_lays_no_film_beside_the_mouth_of_a_nozzle(sunk, fluids):
    nozzle = mn.Domain((40, 60)).set_both(0, mn.Symmetry()).set_both(1, mn.Wall())
    nozzle.add(mn.Cuboid((10, -1), (99, 30)))
    flow = mn.Simulation("allen-cahn", nozzle, fluids)
    flow.fill(1, mn.HalfSpace((0, 30 - sunk), (0, 1)))
    assert flow.fraction(1)[30:, 18:].max() < 1e-3
    assert flow.fraction(1)[:, 0].sum() == pytest.approx(30 - sunk)


@pytest.mark.parametrize("angle", [15, 40, 90, 150])
def test_a_cap_keeps_its_profile_down_to_the_wall(angle, fluids):
    flow = mn.Simulation("allen-cahn", mn.Domain((140, 130)).set_both(1, mn.Wall()), fluids)
    height = -60 * np.cos(np.radians(angle))
    flow.fill(1, mn.Sphere((70, height), 60))
    x, y = flow.coordinates()
    np.testing.assert_allclose(flow.fraction(1), (1 - np.tanh((np.hypot(x - 70, y - height) - 60) / 2)) / 2, atol=0.03)


def test_a_smooth_array_fills_its_volume(fluids):
    flow = mn.Simulation("allen-cahn", (32, 24), fluids)
    share = np.random.default_rng(1).uniform(0, 0.3, (24, 32))
    flow.fill(1, share)
    assert mn.measure.volume(flow, 1) == pytest.approx(share.sum())
    with pytest.raises(mn.InputError, match="shares"):
        flow.fill(1, share * np.nan)


def test_a_pattern_of_the_wrong_shape_is_refused():
    with pytest.raises(mn.InputError, match="shape"):
        mn.Domain((32, 24)).set("x_min", mn.Inlet([1, 0], speed=0.01, profile=np.ones(12)))
    with pytest.raises(mn.InputError, match="shape"):
        mn.Domain((32, 24, 16)).set("x_min", mn.Inlet([1, 0], speed=0.01, profile=np.ones((24, 16))))
    with pytest.raises(mn.InputError, match="shape"):
        mn.Domain((32, 24)).set("y_min", mn.Wall(contact_angle_at=np.full((32, 24), 60.0)))


def test_what_makes_no_sense_in_si_is_refused(drop):
    with pytest.raises(mn.InputError, match="depth"):
        channel = box(20, 20).set("x_min", mn.Inlet([1, 0], flow_rate=1e-12)).set("x_max", mn.Outlet())
        mn.Simulation("allen-cahn", channel, OIL)
    with pytest.raises(mn.InputError, match="cells of at most"):
        mn.Simulation("allen-cahn", mn.Domain((1, 1), cell_size=0.05), mn.Mixture.of("water", "air"))
    with pytest.raises(mn.InputError, match="seconds"):
        mn.Simulation("allen-cahn", box(8, 8), OIL).run(0.1)
    with pytest.raises(mn.InputError, match="cell size"):
        drop.run(seconds=1)
    with pytest.raises(mn.InputError, match="hexadecane"):
        mn.Mixture.of("water", "honey")
    drop.run(1e1)
    assert drop.steps_done == 10
