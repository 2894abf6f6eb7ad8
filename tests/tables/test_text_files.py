import codecs
import json
import shutil
import zipfile

import pytest

from tests.tables.shop import JOBS, column, data, fault, faults, folder, read

SAME = {
    "utf-8 mark": codecs.BOM_UTF8 + JOBS.encode(),
    "utf-16": JOBS.encode("utf-16"),
    "utf-16 without mark": JOBS.encode("utf-16-be"),
    "crlf": JOBS.replace("\n", "\r\n"),
    "cr": JOBS.replace("\n", "\r"),
    "tabs": JOBS.replace(",", "\t"),
    "decimal commas": "Job;Duration;Holding cost (€, net)\nA;4,0;1,5\nB;2,0;1.200\n",
    "sep line": "sep=;\n" + JOBS.replace(",", ";"),
    "quotes and spaces": '"job" , "duration", "holding_cost"\n"A" , 4, 1.5\n"B", 2, "1,200"\n',
    "titles": "Jobs, week 9, draft\nPlant, North\n\n" + JOBS.replace(",", ";"),
    "empty rows and columns": ",,,,\n,job,,duration,holding_cost,\n,A,,4,1.5,\n  \n,B,,2,1200,\n,,,,\n",
    "column order": "HOLDING-COST,Job\xa0,duration\n1.5,A,4\n1200,B,2\n",
    "totals": JOBS + "Total,6,1201.5\n",
    "unlabelled totals": JOBS + ",6,1201.5\n",
    "units row": JOBS.replace("\nA", "\n,h,€/week\nA"),
    "code fence": f"```csv\n{JOBS}```\n",
    "forced text": JOBS.replace("A,", '="A",'),
}


@pytest.mark.parametrize("way", SAME)
def test_ways_of_saving_give_the_same_tables(tmp_path, way):
    assert read(folder(tmp_path, jobs=SAME[way])).rows == read(data()).rows


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Gehäuse für Öl", "cp1252"),
        ("Boîte à clés", "cp1252"),
        ("Корпус насоса", "cp1251"),
        ("محور چرخ", "cp1256"),
    ],
)
def test_a_code_page_is_recognised_and_named(tmp_path, name, encoding):
    tables = read(folder(tmp_path, jobs=JOBS.replace("A", name).encode(encoding)))
    assert tables["jobs"][0]["job"] == name
    assert encoding[2:] in tables.notices[0].message


@pytest.mark.parametrize(("name", "encoding"), [("Ш1", "cp1251"), ("歯車の箱", "cp932")])
def test_an_unsure_code_page_is_asked_for(tmp_path, name, encoding):
    source = folder(tmp_path, jobs=JOBS.replace("B", name).encode(encoding))
    assert "--encoding" in fault(source).message
    assert fault(source).row == 3
    assert read(source, encoding)["jobs"][1]["job"] == name


def test_a_stray_byte_in_utf8_is_located(tmp_path):
    found = fault(folder(tmp_path, jobs="job,duration\nÉté,1\n".encode() + b"\xe9,2\n"))
    assert (found.row, "0xE9" in found.message) == (3, True)


@pytest.mark.parametrize("encoding", ["klingon", "hex"])
def test_an_unknown_encoding_is_refused(tmp_path, encoding):
    assert "No encoding" in fault(folder(tmp_path), encoding=encoding).message


def test_an_unquoted_decimal_comma_does_not_shift_cells(tmp_path):
    found = fault(folder(tmp_path, jobs=JOBS.replace("1.5", "1,5")))
    assert (found.row, "4 cells" in found.message) == (2, True)
    assert fault(folder(tmp_path, settings="problem,shop\nmax_cost,1,5\n")).row == 2


def test_an_open_quote_does_not_swallow_rows(tmp_path):
    assert fault(folder(tmp_path, jobs=JOBS.replace("A", '"A'))).row == 2


def test_a_blank_file_is_not_an_empty_table(tmp_path):
    assert "blank" in fault(folder(tmp_path, jobs="")).message
    assert read(folder(tmp_path, jobs="job,duration\n"))["jobs"] == []


def test_a_zip_of_a_folder_is_read(tmp_path):
    (tmp_path / "in" / "shop").mkdir(parents=True)
    folder(tmp_path / "in" / "shop")
    archive = shutil.make_archive(str(tmp_path / "shop"), "zip", tmp_path / "in")
    with zipfile.ZipFile(archive, "a") as opened:
        opened.writestr("__MACOSX/shop/._jobs.csv", b"\0\5")
    assert read(archive).rows == read(data()).rows


def test_other_files_in_a_folder_do_no_harm(tmp_path):
    tables = read(folder(tmp_path, notes=b'"\x81\xff'))
    assert column(tables, "jobs", "job") == ["A", "B"]
    assert "notes" in tables.notices[0].message


def test_a_table_in_two_files_is_refused(tmp_path):
    (tmp_path / "Jobs.tsv").write_text(JOBS)
    assert "Keep one" in fault(folder(tmp_path)).message


def test_one_csv_file_points_to_the_folder(tmp_path):
    assert "folder" in fault(folder(tmp_path) / "settings.csv").message


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_in_each_unicode(tmp_path, encoding):
    (tmp_path / "a.JSON").write_text(json.dumps(data(), indent=1), encoding)
    assert read(tmp_path / "a.JSON").rows == read(data()).rows


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.json", b'{"jobs": [],\n}', "line 2"),
        ("a.json", b'{"jobs": [{"job": "A", "due": 1, "job": "B"}]}', '"job" stands twice'),
        ("a.json", b"[1]", "one object"),
        ("a.json", b'{"jobs": [3]}', "A row is an object"),
        ("a.json", b'{"jobs": "none"}', "list of rows"),
        ("a.json", b'{"jobs": [{"job": "A", "duration": NaN}]}', "finite"),
        ("a.json", b'{"jobs": [{"job": "\\ud800", "duration": 1}]}', "half of a character"),
        ("a.json", b'{"jobs": ' + b"9" * 5000 + b"}", "too long"),
        ("a.json", b"", "empty"),
        ("a.xlsx", b"\x01\x02 anything", "damaged"),
        ("a.xlsx", b"PK\3\4 cut short", "damaged"),
        ("a.xls", b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        ("a.xlsx", b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        ("a.pdf", b"%PDF", ".xlsx"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_broken_file_is_refused_with_its_cause(tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    found = faults(tmp_path / name)[0]
    assert cause in found.message
    assert found.file == str(tmp_path / name)


def test_a_missing_file_and_an_empty_folder(tmp_path):
    assert "no such file" in fault(tmp_path / "a.xlsx").message
    assert "no CSV files" in fault(tmp_path).message
