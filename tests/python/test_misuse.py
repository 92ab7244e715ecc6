"""Whatever a script does, it gets an exception, and the interpreter lives on."""

import contextlib
import copy
import gc
import os
import signal
import threading
import warnings
import weakref

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

import meniscus as mn

FLUIDS = mn.Mixture([1, 1], [0.1, 0.1], [0.01])
NUMBERS = st.sampled_from([0, 1, 2, 3, -1, 7, 255, 2**31 - 1, -(2**31), 2**70, 0.5, 1e300, np.nan, np.inf])
JUNK = st.one_of(
    NUMBERS,
    st.sampled_from([None, "x_min", "y_min", "z_max", "", "a\0\udc80", b"x", 1j, {}, {1: 2}, mn.Wall(), mn.everywhere]),
    st.lists(NUMBERS, max_size=4),
    st.lists(st.lists(NUMBERS, max_size=4), max_size=2),
    arrays.arrays(
        arrays.scalar_dtypes(), st.sampled_from([(), (0,), (2,), (6, 8), (8, 6), (6, 8, 2), (1, 6, 8), (0, 8)])
    ),
)


def small():
    flow = mn.Simulation("allen-cahn", mn.Domain((8, 6)).set_both(1, mn.Wall()), FLUIDS)
    flow.fill(1, mn.HalfSpace((4, 0), (1, 0)))
    return flow


@contextlib.contextmanager
def refusable():
    with (
        warnings.catch_warnings(),
        contextlib.suppress(mn.Error, TypeError, ValueError, AttributeError, IndexError, OverflowError),
    ):
        warnings.simplefilter("ignore")
        yield


METHODS = (
    "fraction scalar named fill set_fraction set_pressure set_velocity set_body_force set_scalar add_noise saturate"
)
MEASURES = [name for name, it in vars(mn.measure).items() if type(it) is type(small) and name[0] != "_"]


@pytest.mark.parametrize("name", METHODS.split() + MEASURES)
@settings(max_examples=60)
@given(st.lists(st.one_of(st.integers(0, 2), JUNK), min_size=1, max_size=3))
def test_any_arguments_leave_a_flow_that_works(name, arguments):
    flow = small()
    with refusable():
        getattr(mn.measure, name)(flow, *arguments) if name in MEASURES else getattr(flow, name)(*arguments)
    with refusable():
        flow.run(2)
    assert flow.solid().shape == (6, 8)


@settings(max_examples=500)
@given(st.sampled_from([mn.Sphere, mn.Cuboid, mn.Ellipsoid, mn.HalfSpace]), JUNK, JUNK, st.data())
def test_any_geometry_is_refused_or_runs(shape, first, second, data):
    space = mn.Domain((8, 6)).set_both(1, mn.Wall())
    surface = data.draw(st.sampled_from([mn.Wall(), mn.Inlet([1, 0], speed=0.01), mn.Outlet()]).map(copy.copy))
    setattr(surface, data.draw(st.sampled_from(surface.__slots__)), first)
    for attempt in (
        lambda: space.add(shape(first, second)),
        lambda: space.add(second),
        lambda: space.set("y_max", surface),
    ):
        with refusable():
            attempt()
    with refusable():
        mn.Simulation("allen-cahn", space, FLUIDS).run(2)
    assert space.size == (8, 6)


@given(
    st.sampled_from(["<f8", ">f8", "<f4", "f2"]), st.sampled_from([1, -1, 3]), st.sampled_from([1, -2]), st.booleans()
)
def test_any_strides_and_byte_orders_give_the_same_field(kind, down, across, is_unaligned):
    values = (np.arange(48).reshape(6, 8) / 64).astype(kind)
    memory = np.zeros(18 * 16 * values.itemsize + 1, np.uint8)[int(is_unaligned) :][: 18 * 16 * values.itemsize]
    view = memory.view(kind).reshape(16, 18).T[::down, ::across][:6, :8]
    view[...] = values
    flow = small()
    flow.set_fraction(1, view)
    np.testing.assert_allclose(flow.fraction(1), values.astype(float), atol=1e-14)


def test_refusals_have_our_messages(drop):
    for attempt, kind, words in [
        (lambda: drop.set_pressure(np.zeros((48, 40))), mn.InputError, r"must be \(40, 48\), indexed \[y, x\]"),
        (lambda: drop.fraction(3), ValueError, "there is no phase 3"),
        (lambda: drop.read_checkpoint("absent.h5"), OSError, "absent.h5"),
        (lambda: mn.measure.lens(drop), mn.InputError, "no phase 3"),
        (lambda: mn.Simulation("allen_cahn", (8, 8), FLUIDS), mn.InputError, "allen-cahn"),
        (lambda: mn.Simulation("allen-cahn", (10**5,) * 3, FLUIDS), mn.InputError, "use a smaller box"),
        (lambda: mn.Mixture([1, 1], [0.1], [0.01]), mn.InputError, "viscosity has 1 value"),
        (lambda: mn.Domain((8, 8)).set("top", mn.Wall()), mn.InputError, "y_max"),
        (lambda: mn.Domain((8, 8)).set("y_max", mn.Wall("flat")), TypeError, "contact_angle"),
        (lambda: copy.copy(drop), TypeError, "checkpoint"),
    ]:
        with pytest.raises(kind, match=words):
            attempt()


def test_warnings_and_a_divergence():
    with pytest.warns(mn.FlowWarning), pytest.raises(mn.DivergenceError):
        flow = mn.Simulation("allen-cahn", (32, 32), mn.Mixture([1, 1e-3], [1e-6, 1e-6], [5]))
        flow.fill(1, mn.Ellipsoid((16, 16), (10, 5)))
        flow.run(4000)


def test_an_array_outlives_its_simulation():
    flow = small()
    flow.control(lambda now, step, held=flow: None)
    values, gone = flow.fraction(1), weakref.ref(flow)
    before = values.copy()
    del flow
    gc.collect()
    small().run(5)
    assert gone() is None
    np.testing.assert_array_equal(values, before)


def test_exceptions_in_callbacks_reach_the_caller_and_the_flow_goes_on():
    flow, undisturbed = small(), small()
    with pytest.raises(ZeroDivisionError):
        flow.run(100, mn.Every(10, lambda it: 1 / (20 - it.steps_done)))
    assert flow.steps_done == 20
    flow.control(lambda now, step: 1 / (30 - step))
    with pytest.raises(ZeroDivisionError):
        flow.run(100)
    with pytest.raises(mn.Error, match="within a step"):
        flow.control(lambda now, step: flow.step())
        flow.step(2)
    flow.control(lambda now, step: None)
    with pytest.raises(mn.InputError), flow.change() as now:
        now.viscosity[0] = -1
    flow.run(50 - flow.steps_done)
    undisturbed.run(50)
    np.testing.assert_array_equal(flow.fraction(1), undisturbed.fraction(1))


def test_two_threads_take_turns(drop):
    alone = mn.Simulation("allen-cahn", (48, 40), FLUIDS)
    alone.fill(1, mn.Sphere((24, 20), 12))
    alone.run(600)
    threads = [threading.Thread(target=lambda: [(drop.run(3), drop.velocity()) for _ in range(100)]) for _ in range(2)]
    for method in (threading.Thread.start, threading.Thread.join):
        for thread in threads:
            method(thread)
    np.testing.assert_array_equal(drop.fraction(1), alone.fraction(1))


def test_another_thread_runs_during_a_run_and_ctrl_c_ends_it(drop, capsys):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer = threading.Timer(4, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        timer.start()
        drop.run(10**9, progress=True)
    signal.signal(signal.SIGINT, before)
    assert "MLUPS" in capsys.readouterr().err
    stopped = drop.steps_done
    drop.run(5)
    assert drop.steps_done == stopped + 5 > 5
