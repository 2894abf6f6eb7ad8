"""Uploaded files get the command line's reading, and its errors."""

import json

import openpyxl
import pytest
from typer.testing import CliRunner

import shopwright
from shopwright.cli import app
from shopwright.web.guard import MOST_BODY_BYTES
from tests.problems import printers
from tests.web.serving import messages


def upload(server, *paths, **form):
    files = [("files", (path.name, path.read_bytes())) for path in paths]
    return server.api.post("/problems/upload", files=files, data=form)


def errors_of_the_command_line(name):
    return json.loads(CliRunner().invoke(app, ["check", name, "--json"]).stdout)["errors"]


@pytest.fixture
def workbook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shopwright.read(printers()).write("plant.xlsx")
    return openpyxl.load_workbook("plant.xlsx")


def test_errors_are_located_in_the_file_and_in_the_editor(server, workbook, tmp_path):
    workbook["demand"].insert_rows(1, 2)
    workbook["demand"]["C5"] = "#REF!"
    workbook.save("plant.xlsx")
    problem = upload(server, tmp_path / "plant.xlsx").json()
    assert problem["upload"]["errors"] == errors_of_the_command_line("plant.xlsx")
    assert [each["row"] for each in problem["upload"]["errors"] + problem["errors"]] == [5, 2]


@pytest.mark.parametrize("fault", ["damage", "misspelt sheet", "column twice"])
def test_what_the_editor_could_not_show_is_refused(server, workbook, tmp_path, fault):
    if fault == "misspelt sheet":
        workbook["demand"].title = "demnad"
    if fault == "column twice":
        workbook["demand"]["H1"], workbook["demand"]["H2"] = "Quantity", 7
    workbook.save(file := tmp_path / "plant.xlsx")
    if fault == "damage":
        file.write_bytes(file.read_bytes()[:900])
    response = upload(server, file)
    assert response.status_code == 422
    assert response.json()["errors"] == errors_of_the_command_line("plant.xlsx")


def test_loose_csv_files_are_one_problem_in_the_encoding_named(server, tmp_path):
    shopwright.read(printers(drum="вал")).write(tmp_path / "plant")
    files = list((tmp_path / "plant").glob("*.csv"))
    for file in files:
        file.write_bytes(file.read_text("utf-8-sig").encode("cp1251"))
    for encoding, name in [("cp1251", "вал"), ("cp1252", "âàë")]:
        assert upload(server, *files, encoding=encoding).json()["tables"]["items"][1]["item"] == name


def test_a_files_name_is_never_a_path(server):
    response = server.api.post("/problems/upload", files={"files": ("../plant.json", json.dumps(printers()))})
    assert response.json()["upload"]["file"] == ".._plant.json"


def test_an_oversized_upload_is_refused_with_or_without_a_length(server):
    declared = server.api.post("/problems/upload", files={"files": ("huge.xlsx", bytes(MOST_BODY_BYTES + 1))})
    chunks = (b" " * 10**6 for _ in range(MOST_BODY_BYTES // 10**6 + 1))
    streamed = server.api.post("/problems", content=chunks, headers={"Content-Type": "application/json"})
    for response in (declared, streamed):
        assert response.status_code == 413
        assert "25 MB" in messages(response)
