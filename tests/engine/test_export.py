"""Exported models have the same optimum in HiGHS, CBC and GLPK."""

import re
import subprocess

import highspy
import pytest

import shopwright
from tests.support import program, solved, with_settings

SMALL = {
    "disassembly": {"products": 1, "levels": 2, "periods": 3, "children": 2},
    "overhaul": {"products": 2, "shops": 2, "parts": 1},
    "promise": {"orders": 5, "periods": 2},
    "sequence": {"units": 4, "stations": 2, "models": 2},
    "cells": {"parts": 1, "plants": 1, "periods": 1, "machines": 2},
    "jit": {"jobs": 3},
    "redundancy": {"subsystems": 2},
}


def by_highs(model):
    highs = highspy.Highs()
    for option, value in {"output_flag": False, "mip_rel_gap": 0.0, "threads": 1}.items():
        highs.setOptionValue(option, value)
    highs.readModel(str(model))
    highs.run()
    return highs.getInfo().objective_function_value


def by_cbc(model):
    command = [program("cbc"), model, "solve", "solution", model.with_suffix(".txt")]
    subprocess.run(command, capture_output=True, check=True, timeout=120)
    return float(re.match(r"Optimal - objective value (\S+)", model.with_suffix(".txt").read_text())[1])


def by_glpk(model):
    form = "--lp" if model.suffix == ".lp" else "--freemps"
    command = [program("glpsol"), form, model, "-o", model.with_suffix(".txt")]
    subprocess.run(command, capture_output=True, check=True, timeout=120)
    return float(re.search(r"OPTIMAL\nObjective: +\S+ = (\S+)", model.with_suffix(".txt").read_text())[1])


@pytest.mark.parametrize("kind", SMALL)
def test_every_solver_finds_the_optimum_in_either_format(kind, tmp_path):
    data = shopwright.generate(kind, seed=1, **SMALL[kind]).to_dict()
    if kind == "redundancy":
        data = with_settings(data, objective="cost", min_reliability=0.9)
    optimum = solved(data)
    assert optimum.status == "optimal"
    for model in (tmp_path / "model.mps", tmp_path / "model.lp"):
        is_negated = bool(shopwright.export(data, model))
        assert (
            is_negated == (kind == "promise" and model.suffix == ".mps") == ("negated" in model.read_text())
        )
        wanted = pytest.approx(-optimum.objective if is_negated else optimum.objective, rel=1e-6)
        assert [solver(model) for solver in (by_highs, by_cbc, by_glpk)] == [wanted] * 3
