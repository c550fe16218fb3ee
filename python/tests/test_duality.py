"""Multipliers, samples, the dual program and warm starts."""

import pickle

import numpy as np
import pandas as pd
from pytest import approx

import polyflow

A, B, GAIN = np.array([[1.0, 2], [3, 1]]), np.array([8.0, 9]), np.array([2.0, 3])


def workshop(**keys):
    return polyflow.Polytope(**{"a_ub": A, "b_ub": B, "nonnegative": True, "maximize": GAIN, **keys})


def test_the_duals_slacks_are_the_multipliers():
    lp = workshop()
    own, other = (each.flow(field="central-path", samples=[1, 0.1]).samples[1] for each in (lp, lp.dual()))
    assert own.dual_estimate.inequalities == approx(0.1 / own.slacks)
    assert other.slacks == approx(own.dual_estimate.inequalities)
    assert other.objective - own.objective == approx(0.4)


def test_a_dual_is_pickled_and_its_dual_is_the_primal():
    dual = pickle.loads(pickle.dumps(workshop(dual=True, maximize=pd.Series(GAIN, index=["x1", "x2"]))))
    assert dual.info().optimal_point == approx([1.4, 0.2])
    assert dual.dual().info().optimal_point == approx([2, 3])
    assert workshop(dual=False).dual().variables == dual.variables


def test_a_flows_path_has_multipliers_that_explain_the_cost():
    lp = workshop()
    duals = lp.flow(field="affine", start=[2.4, 0.4]).path.inequality_duals
    assert duals @ lp.a_ub == approx(np.tile(GAIN, (len(duals), 1)))


def test_a_warm_start_begins_with_its_multipliers():
    run = workshop().primal_dual(method="mehrotra", start=[1, 1], inequality_duals=np.array([1.0, 2, 3, 4]))
    assert run.path.inequality_duals[0] == approx([1, 2, 3, 4])
    assert run.dual_estimate.inequalities == approx([1.4, 0.2, 0, 0], abs=1e-9)


def test_the_figures_are_drawn_with_matplotlib():
    path = workshop().flow(field="central-path")
    assert path.figure(kind="duals").plot().get_yscale() == "asinh"


def test_transport_agrees_with_sinkhorns_scaling():
    random = np.random.default_rng(0)
    supply, demand, costs = random.dirichlet(np.ones(20)), random.dirichlet(np.ones(15)), random.uniform(size=(20, 15))
    costs[3, 4] = np.inf
    plan = np.exp(-costs / 0.1)
    for _ in range(500):
        plan *= (supply / plan.sum(axis=1))[:, None]
        plan *= demand / plan.sum(axis=0)
    lp = polyflow.Polytope(family="transport", supply=supply, demand=demand, costs=costs)
    run = lp.flow(field="central-path", barrier="entropy", final_mu=0.1)
    assert run.x.reshape(20, 15) == approx(plan, rel=1e-8)
    run.plot(kind="plan")
