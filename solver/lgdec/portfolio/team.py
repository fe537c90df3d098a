"""The further processes of one run, here or on a cluster. Each goal gets new ones."""

from __future__ import annotations

from collections.abc import Callable
from importlib.util import find_spec
from typing import Any

from lgdec.errors import InputError
from lgdec.flatzinc.parser import read_file
from lgdec.model.goals import Limits
from lgdec.model.problem import Problem
from lgdec.options import Settings
from lgdec.portfolio.leader import Leader, Workers


class Team:
    """Starts the first goal's workers at once, so that they read the file while the leader does."""

    def __init__(
        self,
        path: str,
        settings: Settings,
        poll: Callable[[], None],
        log: Callable[[str], None],
        warn: Callable[[str], None],
    ) -> None:
        self.poll, self.log = poll, log
        self.text = read_file(path)
        self._start: Callable[[Limits], Any] = lambda limits: Workers(path, settings, limits)
        if settings.cluster:
            if find_spec("distributed") is None:
                raise InputError("--cluster needs the package distributed. Run `pip install distributed`.")
            from lgdec.portfolio.cluster import Cluster, ClusterWorkers

            cluster = Cluster(settings.cluster, self.text, poll, warn)
            self._start = lambda limits: ClusterWorkers(cluster, settings, limits, log)
        self.workers: Any = self._start([])

    def lead(self, problem: Problem, limits: Limits, settings: Settings) -> Leader:
        if limits:
            self.workers.stop()
            self.workers = self._start(limits)

        def poll() -> None:
            self.poll()
            self.workers.check()

        return Leader(problem, settings, self.workers, poll, self.log)
