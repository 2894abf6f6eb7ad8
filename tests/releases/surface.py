"""All that a program can rely on: the library's names, the commands' flags and the web API's routes."""

import dataclasses
import inspect
import tempfile
from pathlib import Path

import typer

import shopwright
from shopwright.planners import NAMES, planner_named
from tests.web.serving import Server


def surface():
    """Each entry's list may grow at its end, and no other way."""
    with tempfile.TemporaryDirectory() as folder, Server(Path(folder)) as server:
        api = server.get("/openapi.json")
    return _library() | _planners() | _commands() | _routes(api)


def _library():
    from shopwright.engine.progress import Progress
    from shopwright.engine.verdict import Verdict, Violation
    from shopwright.studies.comparison import Comparison
    from shopwright.studies.study import Study
    from shopwright.tables.faults import Fault

    found = {}
    returned = (Progress, Verdict, Violation, Comparison, Study, Fault)
    for each in (*(getattr(shopwright, name) for name in shopwright.__all__), *returned):
        if not inspect.isclass(each):
            found |= _signature(each.__name__, each)
            continue
        fields = [field.name for field in dataclasses.fields(each)] if dataclasses.is_dataclass(each) else []
        for name in {*fields, *dir(each)}:
            if not name.startswith("_"):
                found |= _signature(f"{each.__name__}.{name}", getattr(each, name, None))
    return found


def _signature(name, function):
    parameters = inspect.signature(function).parameters.values() if inspect.isfunction(function) else []
    shown = {each: str(each.replace(annotation=each.empty)) for each in parameters}
    positional = [text for each, text in shown.items() if each.kind is not each.KEYWORD_ONLY]
    keywords = {
        f"library {name} {text}": [] for each, text in shown.items() if each.kind is each.KEYWORD_ONLY
    }
    return {f"library {name}": positional} | keywords


def _planners():
    found = []
    for planner in map(planner_named, NAMES):
        schema = planner.schema
        found += [f"{planner.name} method {name}" for name in planner.methods]
        found += [f"{planner.name} example {name}" for name in planner.examples]
        found += [f"{planner.name} size {size.name}" for size in planner.sizes]
        found += [f"{planner.name} setting {column.name}" for column in schema.settings]
        tables = (*schema.tables, *schema.plan)
        found += [f"{planner.name} column {table.name}.{name}" for table in tables for name in table.by_name]
    return {name: [] for name in found}


def _commands():
    from shopwright.cli import app

    found = {}
    for name, command in typer.main.get_command(app).commands.items():
        found[f"command {name}"] = [
            each.name for each in command.params if each.param_type_name == "argument"
        ]
        flags = [flag for each in command.params for flag in (*each.opts, *each.secondary_opts)]
        found |= {f"command {name} {flag}": [] for flag in flags if flag.startswith("-")}
    return found


def _routes(api):
    found = []
    for path, methods in api["paths"].items():
        for method, route in methods.items():
            names = ["", *(each["name"] for each in route.get("parameters", []))]
            found += [f"route {method.upper()} {path} {name}".strip() for name in names]
    for name, model in api["components"]["schemas"].items():
        found += [f"field {name}.{field}" for field in model.get("properties", {})]
    return {name: [] for name in found}
