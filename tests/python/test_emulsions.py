"""Drops that do not merge, against theory and against the model without the extra."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import meniscus as mn
from meniscus import measure

APART = mn.Model("allen-cahn", extras=[mn.extras.separate_drops()])
HEAVY, LIGHT = (mn.Mixture([density, 1], [0.1, 0.1], [0.02]) for density in (1.2, 0.8))
AIR = mn.Mixture([0.00125, 1], [0.1, 0.1], [0.005])
each_kind = pytest.mark.parametrize("fluids", [HEAVY, LIGHT, AIR], ids=["heavy", "light", "air"])


def sheared(size, speed, fluids, model=APART, **options):
    cell = mn.Domain(size).set("y_min", mn.Wall(180, velocity=(-speed, 0)))
    flow = mn.Simulation(model, cell.set("y_max", mn.Wall(180, velocity=(speed, 0))), fluids, **options)
    flow.set_velocity(lambda x, y: (speed * (2 * y / size[1] - 1), 0))
    return flow


def volumes(flow):
    return {drop.number: drop.volume for drop in measure.drops(flow)}


@each_kind
def test_a_dense_crowd_in_shear_keeps_each_drop(fluids):
    flow = sheared((112, 112), 0.02, fluids)
    flow.fill(1, mn.Packing(0.8, 12, 0.15, seed=2))
    first, pairs = volumes(flow), {tuple(film.drops) for film in measure.films(flow)}
    flow.run(9000)
    assert volumes(flow) == pytest.approx(first, rel=0.02)
    assert len(pairs - {tuple(film.drops) for film in measure.films(flow)}) > len(first) / 2


@each_kind
def test_drops_two_widths_apart_move_as_without_the_extra(fluids):
    def ways(model):
        flow = sheared((112, 112), 0.015, fluids, model, gravity=(0, -1e-5))
        centres = np.array([(36, 38), (38, 75.5), (73, 39)])
        for centre in centres:
            flow.fill(1, mn.Sphere(centre, 14))
        flow.run(1000)
        found = np.array([drop.centre for drop in measure.drops(flow)])
        return np.array([min(found - centre, key=np.linalg.norm) for centre in centres])

    plain = ways("allen-cahn")
    assert (np.hypot(*(ways(APART) - plain).T) < 0.01 * np.hypot(*plain.T)).all()


def test_two_drops_pass_each_other_and_leave_further_apart():
    def offsets(model):
        flow = sheared((160, 110), 0.04, mn.Mixture([1, 1], [0.3, 0.3], [0.026]), model)
        flow.fill(1, mn.Sphere((58, 61), 12)), flow.fill(1, mn.Sphere((102, 49), 12))
        flow.run(10_000)
        return [drop.centre - (80, 55) for drop in measure.drops(flow)]

    assert len(offsets("allen-cahn")) == 1
    upper, lower = offsets(APART)
    assert upper[0] > 22 and upper[1] > 1.3 * 6
    assert lower == pytest.approx(-upper, abs=0.1)


def honeycomb(length, height, fraction):
    """Four bubbles in a periodic box, each a disc that is cut off short of its six neighbours."""
    ways = np.array([(2, 0), (1, 2), (-1, 2), (-2, 0), (-1, -2), (1, -2)]) * (length / 4, height / 4)
    apart = np.hypot(*ways.T)
    points = np.mgrid[-length / 2 : length / 2 : 0.2, -height / 2 : height / 2 : 0.2].reshape(2, -1).T
    inside = points[(points @ ways.T / apart < apart / 2 - 0.8).all(axis=1)]
    radius = np.sort(np.hypot(*inside.T))[int(fraction * length * height / 4 * 25)]

    def bubble(centre):
        shape = mn.Sphere(centre, radius)
        for way, distance in zip(ways, apart, strict=True):
            shape &= mn.HalfSpace(centre + way * (0.5 - 0.8 / distance), way)
        return shape

    flow = mn.Simulation(APART, (length, height), AIR)
    for place in (0.3, 0.3), (1.3, 0.3), (0.8, 1.3), (1.8, 1.3):
        images = [np.add(place, 2 * np.subtract(image, 1)) * (length / 2, height / 2) for image in np.ndindex(3, 3)]
        flow.fill(1, mn.Union(map(bubble, images)))
    flow.run(6000)
    return flow


def test_a_dry_foam_has_plateaus_angles_and_princens_modulus():
    sizes = (99, 95), (109, 86)
    foams = [honeycomb(*size, 0.9) for size in sizes]
    side = np.sqrt(np.prod(sizes[0]) / (6 * np.sqrt(3)))
    first, second = (measure.mean_stress(foam).normal_differences[0] for foam in foams)
    modulus = (second - first) / (2 * np.log(109 / 86 * 95 / 99))
    assert modulus == pytest.approx(AIR.tension[0] / (np.sqrt(3) * side), rel=0.15)
    for foam in foams:
        assert measure.drop_count(foam) == 4
        assert measure.interface_area(foam, 1, 2) == pytest.approx(4 * 6 * side * np.sqrt(0.9), rel=0.05)
        # An affine stretch would turn the slanted films by 2.5 degrees.
        across = np.stack([foam.named("interface normals", axis) for axis in (0, 1)])
        load = foam.named("pressure jump of a film") * (foam.named("other drops") > 0.15)
        angles = np.degrees(np.arctan2(abs(across[1]), abs(across[0])))[load < 0.8 * load.min()]
        assert np.median(angles[angles > 30]) == pytest.approx(60, abs=1)
        assert np.median(angles[angles < 30]) < 1


def test_a_foam_of_air_in_water_drains_and_comes_to_rest():
    water = mn.Mixture(density=[1.2, 1000], dynamic_viscosity=[1.8e-5, 1e-3], tension=[0.03])
    tank = mn.Domain((3e-3, 4e-3), cell_size=40e-6).set_both(1, mn.Wall(180))
    flow = mn.Simulation(APART, tank, water, gravity=(0, -9.81))
    flow.fill(1, mn.Packing(0.85, 0.5e-3, 0.2, seed=1))
    first = volumes(flow)
    flow.run(seconds=0.01)
    stirred = measure.kinetic_energy(flow)
    flow.run(seconds=0.03)
    assert volumes(flow) == pytest.approx(first, rel=0.02)
    assert measure.kinetic_energy(flow) < stirred / 2
    assert flow.fraction(2)[:50].sum() > 1.1 * flow.fraction(2)[50:].sum()


@pytest.mark.parametrize("angle, seed", [(170, 4), (90, 3)])
def test_a_foam_is_forced_past_a_post(angle, seed):
    duct = mn.Domain((160, 80)).set("x_min", mn.Inlet([0, 1], speed=0.02)).set("x_max", mn.Outlet())
    duct.set_both(1, mn.Wall(angle)).add(mn.Sphere((90, 40), 14), mn.Wall(angle))
    flow = mn.Simulation(APART, duct, mn.Mixture([0.00125, 1], [0.1, 0.05], [0.003]))
    flow.fill(1, mn.Packing(0.85, 12, 0.2, seed))
    least = []
    flow.run(3500, mn.Every(100, lambda it: least.append(it.fraction(2).min())))
    assert min(least) > -2e-3 and measure.drop_count(flow) > 8


def test_a_speck_is_taken_up_by_the_drop_that_it_touches():
    flow = mn.Simulation(APART, (64, 48), HEAVY)
    flow.fill(1, mn.Sphere((24, 24), 14))
    with pytest.warns(mn.FlowWarning, match="not resolved"):
        flow.fill(1, mn.Sphere((42, 24), 2.5))
    flow.run(500)
    assert volumes(flow) == {1: pytest.approx(np.pi * 14**2 + 30, abs=3)}


@each_kind
@pytest.mark.parametrize("distance", [32, 30, 12])
def test_drops_that_overlap_when_they_are_filled_stay_two(fluids, distance):
    flow = mn.Simulation(APART, (96, 56), fluids)
    flow.fill(1, mn.Sphere((30, 28), 16)), flow.fill(1, mn.Sphere((30 + distance, 28.3), 16))
    first = volumes(flow)
    assert first[2] == pytest.approx(np.pi * 16**2, rel=0.01)
    flow.run(1500)
    assert volumes(flow) == pytest.approx(first, rel=0.01)


@each_kind
def test_the_parts_of_a_drop_stay_apart_and_can_be_joined_by_hand(fluids):
    flow = mn.Simulation(APART, (80, 48), fluids)
    flow.fill(1, mn.Cuboid((10, 12), (70, 36)))
    flow.run(10)
    flow.fill(2, mn.Cuboid((38.5, -9), (41.5, 99)))
    flow.run(1500)
    assert list(volumes(flow)) == [2, 3]
    flow.set_fraction(1, lambda x, y: np.maximum(flow.fraction(1), 1 / (1 + np.exp(np.hypot(x - 40, y - 24) - 10))))
    flow.run(300)
    assert measure.drop_count(flow) == 1


def test_an_array_gives_a_drop_for_each_region():
    flow = mn.Simulation(APART, (56, 40), HEAVY)
    x, y = flow.coordinates()
    flow.fill(1, np.hypot(x % 28 - 14, y - 20) < 13.4)
    flow.run(2000)
    assert [drop.neighbours for drop in measure.drops(flow)] == [[2], [1]]
    assert set(np.unique(flow.drop_numbers())) == {0, 1, 2}


@each_kind
def test_films_break_at_the_age_that_is_asked_for(fluids):
    flow = mn.Simulation(APART, (90, 40), fluids)
    for x in 15, 45, 75:
        flow.fill(1, mn.Sphere((x, 20), 15))
    total = measure.volume(flow, 1)
    flow.merge_drops_after(lambda film: 600 if film.drops == [1, 2] else np.inf)
    flow.run(599)
    assert list(volumes(flow)) == [1, 2, 3]
    flow.run(1)
    assert list(volumes(flow)) == [3, 4]
    flow.run(500)
    assert volumes(flow)[4] == pytest.approx(2 * volumes(flow)[3], rel=0.02)
    assert measure.volume(flow, 1) == pytest.approx(total, rel=1e-9)


def test_a_log_names_the_parents_of_a_merged_drop():
    flow = mn.Simulation(APART, (90, 40), HEAVY)
    flow.fill(1, mn.Sphere((30, 20), 14)), flow.fill(1, mn.Sphere((58, 20), 14))
    flow.merge_drops_after(200)
    flow.run(300, mn.Every(100, mn.DropLog("drops.csv")))
    rows = np.genfromtxt("drops.csv", delimiter=",", names=True)
    assert rows["drop"].tolist() == [1, 2, 1, 2, 3, 3] and rows["neighbours"].tolist() == [1, 1, 1, 1, 0, 0]
    assert rows[4][["merged", "parent_1", "parent_2"]].tolist() == (1, 1, 2)


def test_a_change_of_the_step_and_a_moving_box_keep_the_drops():
    tank = mn.Domain((0.6e-3, 1.2e-3), cell_size=12.5e-6).set_both(1, mn.Wall())
    flow = mn.Simulation(APART, tank, mn.Mixture([900, 1000], [3e-6, 3e-6], [2e-4]), gravity=(0, -30))
    flow.fill(1, mn.Sphere((0.3e-3, 0.7e-3), 0.14e-3)), flow.fill(1, mn.Sphere((0.3e-3, 0.42e-3), 0.14e-3))
    flow.follow(1)
    first, step = volumes(flow), flow.time_step
    flow.run(seconds=0.08)
    assert flow.origin[1] > 0.1e-3 and flow.time_step != step
    assert volumes(flow) == pytest.approx(first, rel=0.01)


@settings(max_examples=12)
@given(st.floats(0.1, 0.9), st.floats(9, 13), st.sampled_from([0, 0.1, 0.25]), st.integers(0, 2**40), st.booleans())
def test_a_packing_has_what_is_asked_for(fraction, radius, spread, seed, has_solids):
    space = mn.Domain((260, 240))
    if has_solids:
        space.set_both(1, mn.Wall()).add(mn.Sphere((100, 100), 40), mn.Wall())
    flow, again = (mn.Simulation(APART, space, HEAVY) for _ in range(2))
    for each in flow, again:
        each.fill(1, mn.Packing(fraction, radius, spread, seed))
    sizes = measure.drop_sizes(flow)
    assert sum(measure.drop_volumes(flow)) == pytest.approx(fraction * (flow.solid() == 0).sum(), rel=0.02)
    assert sizes.mean == pytest.approx(radius, rel=0.04)
    assert sizes.spread == pytest.approx(spread, abs=0.04 + spread / np.sqrt(len(sizes.radii)) * 2)
    assert len(sizes.radii) == flow.drop_numbers().max()
    assert (flow.fraction(1) == again.fraction(1)).all()


def test_the_mean_stress_of_one_fluid_and_of_a_flat_interface():
    flow = sheared((8, 40), 0.01, HEAVY, "allen-cahn")
    flow.run(200)
    assert measure.mean_stress(flow).viscosity(0.02 / 40) == pytest.approx(0.1, rel=1e-3)
    layers = mn.Simulation("allen-cahn", (8, 80), HEAVY)
    layers.fill(1, mn.Cuboid((-99, 20), (99, 60)))
    interfacial = measure.mean_stress(layers).interfacial
    assert interfacial[0, 0] - interfacial[1, 1] == pytest.approx(2 * 0.02 / 80, rel=1e-3)


def test_bad_input_is_refused(drop):
    flow = mn.Simulation(APART, (60, 40), HEAVY)
    for call, words in [
        (lambda: drop.merge_drops_after(1), "separate_drops"),
        (lambda: measure.films(drop), "separate_drops"),
        (lambda: flow.merge_drops_after(-1), "at least 0"),
        (lambda: flow.fill(1, mn.Packing(1.2, 10)), "volume fraction"),
        (lambda: flow.fill(1, mn.Packing(0.5, 2)), "interface width"),
        (lambda: flow.fill(1, mn.Packing(0.9, 25)), "more than the box"),
        (lambda: flow.fill(1, mn.Packing(0.01, 10)), "less volume"),
        (lambda: flow.fill(1, mn.Packing(0.5, 10, float("nan"))), "spread"),
        (lambda: mn.extras.separate_drops(3), "choose from"),
    ]:
        with pytest.raises(mn.InputError, match=words):
            call()
    assert measure.drop_count(flow) == 0
    flow.fill(1, mn.Packing(0.8, 12))
    for lifetime, error in (lambda film: -1, mn.InputError), (lambda film: 1 / 0, ZeroDivisionError):
        flow.merge_drops_after(lifetime)
        with pytest.raises(error):
            flow.run(100)
    assert measure.drop_count(flow) == 4


def test_the_page_of_the_manual_runs():
    names = {}
    page = Path(__file__).parents[2] / "docs/emulsions.md"
    for block in re.findall(r"^```python\n(.*?)^```", page.read_text(), re.MULTILINE | re.DOTALL):
        exec(block.replace("seconds=0.01", "seconds=0.001"), names)
    assert measure.drop_count(names["flow"]) == round(0.7 * 300**2 / (np.pi * 30**2 * (1 + 0.15**2)))
