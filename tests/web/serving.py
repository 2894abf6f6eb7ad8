"""A real server in a process of its own, and the API calls that many tests make."""

import os
import re
import subprocess
import sys
import time

import httpx
import psutil

import shopwright

PATIENCE = 120  # seconds: a planner may have to be compiled first, on a busy machine


def eventually(condition):
    deadline = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.1)
    return found


def hard_problem():
    """Its first plan comes at once, and its proof never."""
    return shopwright.generate("overhaul", products=30).to_dict()


def messages(response):
    return " ".join(error["message"] for error in response.json()["errors"])


class Server:
    def __init__(self, folder, *options):
        self.folder = folder
        self.process = subprocess.Popen(
            [sys.executable, "-m", "shopwright", "serve", "--port", "0", "--data", str(folder), *options],
            stdout=subprocess.PIPE,
            text=True,
            env=os.environ | {"SHOPWRIGHT_CACHE": str(folder / "cache")},
        )
        self.link = re.search(r"http\S+", self.process.stdout.readline())[0]
        self.url = self.link.partition("?")[0]
        self.api = httpx.Client(base_url=f"{self.url}api", timeout=PATIENCE, trust_env=False)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.api.close()
        self.process.terminate()
        self.process.communicate(timeout=PATIENCE)

    def descendants(self):
        return psutil.Process(self.process.pid).children(recursive=True)

    def call(self, method, path, body=None):
        response = self.api.request(method, path, json=body)
        assert response.is_success, response.text
        return response.json() if response.content else None

    def get(self, path):
        return self.call("GET", path)

    def add(self, tables, name=""):
        return self.call("POST", "/problems", {"tables": tables, "name": name})["id"]

    def start(self, problem, options=(), **fields):
        options = {"time_limit": PATIENCE, "threads": 1, "alternatives": False} | dict(options)
        return self.call("POST", "/runs", {"problem": problem, "options": options, **fields})["id"]

    def solve(self, problem, options=(), **fields):
        run = self.start(problem, options, **fields)
        assert self.end_of(run)["state"] == "finished"
        return run

    def end_of(self, run):
        eventually(lambda: self.get(f"/runs/{run}")["state"] not in ("queued", "running", "stopping"))
        return self.get(f"/runs/{run}")

    def first_plan_of(self, run):
        eventually(lambda: self.get(f"/runs/{run}")["status"])
