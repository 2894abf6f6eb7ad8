"""Writes a model in the part of the MPS and LP formats that HiGHS, CBC and GLPK all read alike."""

import re
from pathlib import Path

import highspy
import numpy as np

from shopwright.engine.matrix import Matrix
from shopwright.engine.milp import Milp
from shopwright.engine.solver import pass_model

NEGATED = "The objective is negated, as MPS files minimise: the best value is minus this model's optimum."
_LP_HEADERS = {"bin": "Binaries", "gen": "Generals", "semi": ""}


def write_model(milp: Milp, path: Path) -> list[str]:
    """Variables and rows bear their families' names. Returns what its reader must know."""
    matrix, notes = _with_constant_column(milp.matrix()), []
    if matrix.maximise and path.suffix == ".mps":
        matrix, notes = matrix.minimising(), [NEGATED]
    highs = highspy.Highs()
    highs.setOptionValue("output_flag", False)
    pass_model(highs, matrix)
    for index, name in enumerate([*milp.variable_names(), "constant"]):
        highs.passColName(index, name)
    for index, name in enumerate([*milp.row_names(), "constant_is_one"]):
        highs.passRowName(index, name)
    free = np.flatnonzero(np.isneginf(matrix.row_lower) & np.isposinf(matrix.row_upper)).astype(np.int32)
    highs.deleteRows(len(free), free)
    if highs.writeModel(str(path)) == highspy.HighsStatus.kError:
        raise OSError(f"could not write {path}")
    text = path.read_text()
    path.write_text(_portable_lp(text) if path.suffix == ".lp" else _portable_mps(text, notes))
    return notes


def _with_constant_column(matrix: Matrix) -> Matrix:
    """Each solver reads an objective's constant its own way. The row keeps a model from being empty."""
    one, row = np.ones(1), np.array([len(matrix.row_lower)])
    return matrix.changed(
        offset=0.0,
        lower=np.where(matrix.whole, np.ceil(matrix.lower - 1e-9), matrix.lower),
        upper=np.where(matrix.whole, np.floor(matrix.upper + 1e-9), matrix.upper),
        row_lower=np.append(matrix.row_lower, 1),
        row_upper=np.append(matrix.row_upper, 1),
    ).with_slacks(row, one, matrix.offset * one, one)


def _portable_lp(text: str) -> str:
    text = re.sub(r"^(bin|gen|semi)$", lambda found: _LP_HEADERS[found[1]], text, flags=re.MULTILINE)
    return re.sub(r"^( \S+:) *(?=[<>=]|$(?!\n [+-]))", r"\1 0 constant ", text, flags=re.MULTILINE)


def _portable_mps(text: str, notes: list[str]) -> str:
    """CBC needs telling that names run past the fixed format's columns."""
    return "".join(f"* {note}\n" for note in notes) + "NAME shopwright FREE\n" + text.partition("\n")[2]
