"""The core's parts on one problem, in this process."""

import shopwright
from shopwright.engine.search import Job, Search
from shopwright.planners.jit.shop.translation import Translation
from shopwright.scheduling.archive import Archive
from shopwright.scheduling.bound.floors import floors
from shopwright.scheduling.first import first_schedules


def opened(data, kept=(), frozen_until=0):
    """An archive with the first schedules, and the floors. A plan that fails its check fails the test."""

    def send(kind, *content):
        assert kind != "fault", content

    problem = shopwright.read(data)
    translation = Translation(problem._model, kept, frozen_until)
    archive = Archive(translation, Search(Job(problem._planner, problem._model, 600), send=send))
    for schedule in first_schedules(translation.instance):
        archive.add(schedule)
    return archive, floors(translation.instance)
