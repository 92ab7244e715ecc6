"""The rock workflow, on samples with known answers."""

import math
import pickle
import subprocess
import sys

import numpy as np
import pytest

import meniscus as mn

VOXEL, TENSION = 2e-6, 0.03


def oil_and_water(ratio=1.0):
    return mn.Mixture([800, 1000], tension=[TENSION], dynamic_viscosity=[ratio * 1e-3, 1e-3])


def slits(*widths, length):
    rows = [row for width in widths for row in [1, 1] + [0] * width] + [1, 1]
    return np.repeat(np.array(rows)[:, None], length, axis=1)


def quarter_tubes(first, second, length):
    """Along x, round two opposite edges of the box, whose sides are mirrors."""
    side = first + second
    z, y, _ = np.indices((side, side, length)) + 0.5
    return (np.hypot(y, z) > first) & (np.hypot(side - y, side - z) > second)


def across(cells):
    """The pressure of a meniscus whose radius of curvature is so many cells."""
    return TENSION / (cells * VOXEL)


def test_a_duct_has_its_permeability_in_square_metres():
    solid = np.pad(np.zeros((10, 20, 6)), [(2, 2), (2, 2), (0, 0)], constant_values=1)
    series = sum(math.tanh(n * math.pi) / n**5 for n in range(1, 40, 2))
    exact = 10**2 / 12 * (1 - 96 / math.pi**5 * series) * 200 / (14 * 24)
    found = mn.rock.permeability(mn.rock.Sample(solid, voxel_size=VOXEL))
    assert found.permeability / VOXEL**2 == pytest.approx(exact, rel=0.01)
    assert found.porosity == pytest.approx(200 / (14 * 24))
    assert found["converged"].tolist() == [1]
    turned = mn.rock.permeability(mn.rock.Sample(solid.T, axis=2))
    assert turned.permeability == pytest.approx(found.permeability / VOXEL**2, rel=1e-6)


@pytest.mark.parametrize("ratio", [0.1, 10])
def test_each_pore_of_a_bundle_carries_its_own_phase_at_the_capillary_number(ratio):
    tubes = quarter_tubes(13, 9, length=1)
    wide, narrow = (~tubes[:13, :13]).sum(), (~tubes[13:, 13:]).sum()
    for solid, saturation, share in [
        (slits(17, 11, length=2), 17 / 28, 17**3 / (17**3 + 11**3)),
        (tubes, wide / (wide + narrow), wide**2 / (wide**2 + narrow**2)),
    ]:
        sample = mn.rock.Sample(solid, voxel_size=VOXEL)
        found = mn.rock.relative_permeabilities(sample, oil_and_water(ratio), [saturation], 3e-5)
        assert (found["kr_1"][0], found["kr_2"][0]) == pytest.approx((share, 1 - share), rel=0.03)
        assert found["capillary_number"][0] == pytest.approx(3e-5, rel=0.05)


def test_a_first_phase_that_wets_starts_in_the_narrow_pores():
    sample = mn.rock.Sample(slits(16, 8, length=2), voxel_size=VOXEL, contact_angle=40)
    found = mn.rock.relative_permeabilities(sample, oil_and_water(), [1 / 3])
    assert found["kr_1"][0] == pytest.approx(1 / 9, rel=0.01)


def test_layers_keep_the_capillary_number_and_start_from_the_last_stage():
    sample, saturations = mn.rock.Sample(slits(40, length=2), voxel_size=VOXEL, contact_angle=170), [0.5, 0.53]
    found = mn.rock.relative_permeabilities(sample, oil_and_water(0.25), saturations)
    s = found["saturation"]
    np.testing.assert_allclose(s, saturations, atol=1e-4)
    np.testing.assert_allclose(found["kr_1"], s * (1.5 * 0.25 + s * s * (1 - 1.5 * 0.25)), rtol=0.03)
    np.testing.assert_allclose(found["kr_2"], (1 - s) ** 2 * (2 + s) / 2, rtol=0.03)
    np.testing.assert_allclose(found["capillary_number"], 1e-5, rtol=0.05)
    assert found.permeability / VOXEL**2 == pytest.approx(40**3 / 12 / 44, rel=0.005)


@pytest.mark.parametrize("ratio", [0.1, 10])
def test_slits_drain_and_refill_at_their_own_pressures_and_nothing_leaves(ratio):
    sample = mn.rock.Sample(slits(20, 11, length=80), voxel_size=VOXEL, contact_angle=150)
    pressures = [across(width / math.sqrt(3)) for width in (25, 15, 9, 15, 25)]
    found = mn.rock.capillary_pressure_curve(sample, oil_and_water(ratio), pressures)
    np.testing.assert_allclose(found["saturation"], [0, 20 / 31, 1, 20 / 31, 0], atol=0.03)
    np.testing.assert_allclose(found["capillary_pressure"], pressures)
    assert found["breakthrough"].tolist() == [0, 1, 1, 1, 0]
    assert found["converged"].all()


def test_tubes_drain_at_their_own_pressures():
    solid = quarter_tubes(10, 6, length=48)
    share = (~solid[:10, :10]).sum() / (~solid).sum()
    pressures = [2 * across(radius * math.sqrt(2)) for radius in (14, 7.5, 4)]
    found = mn.rock.capillary_pressure_curve(mn.rock.Sample(solid, voxel_size=VOXEL), oil_and_water(), pressures)
    np.testing.assert_allclose(found["saturation"], [0, share, 1], atol=0.03)


def test_a_meniscus_is_pinned_at_the_end_of_a_neck_until_it_is_a_half_circle():
    solid = np.zeros((24, 90), bool)  # Half of a neck of 24 cells, and of a chamber behind it.
    solid[12:, :30] = solid[22:] = True
    sample = mn.rock.Sample(solid, voxel_size=VOXEL, contact_angle=125)
    found = mn.rock.capillary_pressure_curve(sample, oil_and_water(), [across(18), across(15), across(10)])
    neck = 28 * 12 / (28 * 12 + 54 * 22)
    np.testing.assert_allclose(found["saturation"][:2], neck, atol=0.05)
    assert found["saturation"][2] > 0.8


def test_a_dead_end_keeps_its_water():
    solid = np.ones((64, 80), bool)
    solid[:10] = solid[:60, 30:50] = False
    found = mn.rock.capillary_pressure_curve(mn.rock.Sample(solid, voxel_size=VOXEL), oil_and_water(), [across(7)])
    assert found.fraction[:8, 5:70].min() > 0.9
    assert found.fraction[35:60, 30:50].max() < 0.1
    assert found["trapped_clusters_2"][0] >= 1


def test_crevices_drain_a_dead_end_down_to_its_own_entry_pressure():
    """Slits between mirrors, in 3D: a wide one leads through, and two dead ends of 14 and 6 cells branch off."""
    solid = np.ones((2, 50, 70), bool)
    solid[:, :10] = solid[:, :48, 14:28] = solid[:, :48, 44:50] = False
    for rough, angle, is_drained in (True, 140, True), (False, 140, False), (True, 130, False):
        sample = mn.rock.Sample(solid, voxel_size=VOXEL, contact_angle=angle, rough=rough)
        found = mn.rock.capillary_pressure_curve(sample, oil_and_water(), [across(7)])
        assert found.fraction[:, 30:40, 18:24].mean() == pytest.approx(is_drained, abs=0.05)
        assert found.fraction[:, 30:40, 44:50].mean() < 0.05


def test_throats_are_counted_by_their_widths():
    solid = slits(30, length=160)
    for start, width in (30, 6), (70, 14), (110, 8):
        solid[:, start : start + 8] = 1
        solid[17 - width // 2 : 17 + width // 2, start : start + 8] = 0
    quick = mn.rock.Settings(stage_steps=1)
    for image, counts in (solid, (3, 2)), (slits(20, 12, 8, 5, length=30), (4, 2)):
        found = mn.rock.capillary_pressure_curve(mn.rock.Sample(image, voxel_size=VOXEL), oil_and_water(), [0], quick)
        assert (found.throats, found.unresolved_throats) == counts


JOB = """
import os, pickle, sys
import meniscus as mn

job, arguments, stage = pickle.load(open("job.pickle", "rb"))
def die(found):
    if len(found["step"]) == stage:
        os.kill(os.getpid(), 9)
getattr(mn.rock, job)(*arguments, mn.rock.Settings(stage_steps=6000, checkpoint="job.h5", after_stage=die))
"""


def grains():
    y, x = np.indices((30, 48))
    return (np.hypot(x - 12, y - 2) < 13) | (np.hypot(x - 36, y - 30) < 16)


@pytest.mark.parametrize(
    ("job", "values"),
    [
        ("capillary_pressure_curve", ([across(20), across(6), across(30)],)),
        ("relative_permeabilities", ([0.3, 0.32, 0.7], 1e-4)),
    ],
)
def test_a_job_that_is_killed_in_any_stage_resumes_to_the_same_table(job, values, tmp_path):
    arguments = (mn.rock.Sample(grains(), voxel_size=VOXEL), oil_and_water(2), *values)
    whole = getattr(mn.rock, job)(*arguments, mn.rock.Settings(stage_steps=6000))
    for stage in range(0 if job == "relative_permeabilities" else 1, 4):  # Each dies before the end of it is saved.
        (tmp_path / "job.pickle").write_bytes(pickle.dumps((job, arguments, stage)))
        assert subprocess.run([sys.executable, "-c", JOB], check=False).returncode == -9
    for _ in range(2):  # The second time it is done already.
        resumed = getattr(mn.rock, job)(*arguments, mn.rock.Settings(stage_steps=6000, checkpoint="job.h5"))
        np.testing.assert_equal(resumed.table, whole.table)
    np.testing.assert_array_equal(resumed.fraction, whole.fraction)
    with pytest.raises(mn.InputError, match="another job"):
        getattr(mn.rock, job)(*arguments[:2], [0.1], settings=mn.rock.Settings(checkpoint="job.h5"))


def test_an_exception_after_a_stage_ends_the_job():
    def fail(_found):
        raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        mn.rock.permeability(mn.rock.Sample(slits(6, length=4)), mn.rock.Settings(after_stage=fail))


@pytest.mark.parametrize(
    ("call", "phrase"),
    [
        (lambda s: mn.rock.capillary_pressure_curve(s, oil_and_water(), []), "no stage"),
        (lambda s: mn.rock.capillary_pressure_curve(s, oil_and_water(), [math.nan]), "finite"),
        (lambda s: mn.rock.capillary_pressure_curve(s, oil_and_water(), [across(0.1)]), "voxel"),
        (lambda s: mn.rock.relative_permeabilities(s, oil_and_water(), [1.2]), "0 to 1"),
        (lambda s: mn.rock.relative_permeabilities(s, oil_and_water(), [0.5], 0), "capillary number"),
        (lambda s: mn.rock.relative_permeabilities(s, oil_and_water(1000), [0.5]), "as viscous"),
        (lambda s: mn.rock.relative_permeabilities(s, mn.Mixture.of("air", "water", "decane"), [0.5]), "two"),
        (lambda s: mn.rock.relative_permeabilities(mn.rock.Sample(s.image), oil_and_water(), [0.5]), "voxel"),
        (lambda s: mn.rock.permeability(mn.rock.Sample(s.image, axis=1)), "no path"),
        (lambda s: mn.rock.permeability(mn.rock.Sample(s.image, axis=2)), "axis"),
        (lambda s: mn.rock.permeability(mn.rock.Sample(s.image, voxel_size=-1)), "voxel"),
        (lambda s: mn.rock.permeability(s, mn.rock.Settings(tolerance=0)), "tolerance"),
    ],
)
def test_bad_input_is_refused(call, phrase):
    with pytest.raises(mn.InputError, match=phrase):
        call(mn.rock.Sample(slits(12, length=20), voxel_size=VOXEL))


def pushed(held, way_out, model="allen-cahn"):
    tube = mn.Domain((50, 12)).set_both(1, mn.Wall())
    tube.set("x_min", mn.Inlet([held == 1, held == 2], pressure=1e-3)).set("x_max", way_out)
    flow = mn.Simulation(model, tube, mn.Mixture([1, 1], [0.05, 0.05], [0.02]))
    flow.set_fraction(1, lambda x, y: 0.5 + (held - 1.5) * np.tanh((x - 10) / 2))
    flow.run(1500)
    return flow


@pytest.mark.parametrize("held", [1, 2])
def test_a_membrane_is_an_outlet_to_one_phase_and_a_wall_to_the_other(held):
    flow, speed = pushed(held, mn.Outlet(passes=3 - held)), pushed(held, mn.Outlet()).velocity()[:, 0, 0].mean()
    assert flow.velocity()[:, 0, 0].mean() == pytest.approx(speed, rel=1e-3)
    flow.run(40_000)
    assert abs(flow.velocity()[:, 0, 0].mean()) < 1e-3 * speed
    assert mn.measure.saturation(flow, held) > 0.9


def test_a_membrane_needs_its_phase_and_its_model():
    with pytest.raises(mn.InputError, match="passes phase 3"):
        pushed(1, mn.Outlet(passes=3))
    with pytest.raises(mn.InputError, match="Allen-Cahn"):
        pushed(1, mn.Outlet(passes=2), "free-energy")
