"""A portfolio within one process, whose members take turns, so that a seed decides the run."""

import random
from collections import deque
from types import SimpleNamespace

from lgdec.options import Settings
from lgdec.portfolio.leader import Leader
from lgdec.portfolio.member import EXHAUSTED, LEARNT
from lgdec.portfolio.worker import WORKERS, Worker
from lgdec.search.scheduler import Account, Method


class Team:
    """Stands in for `leader.Workers`. Whenever the leader polls, a worker may run on to its next solution."""

    def __init__(self, problem, case, poll):
        self.rng = random.Random(case.seed)
        self.poll = poll
        self.nogoods_sent = 0
        self.processes = [SimpleNamespace(returncode=None)]
        self.channels, self.runs = [], []
        for role, changes in self.rng.sample(WORKERS, case.settings["processes"] - 1):
            up, down = deque(), deque()
            self.channels.append(End(self, up, down))
            settings = Settings(**case.settings | changes | {"seed": self.rng.randrange(9)})
            channel = End(self, down, up)
            self.runs.append(
                run(Worker(problem, settings, poll, lambda line: None, role, [channel]), channel)
            )
        self.leader = Leader(problem, Settings(**case.settings), self, self.take_turn)
        poll_at_each_restart(self.leader)

    def take_turn(self):
        self.poll()
        if self.runs and self.rng.random() < 0.7:
            next(self.rng.choice(self.runs), None)

    def stop(self):
        self.runs = []


class End:
    """One end of a channel."""

    def __init__(self, team, inbox, outbox):
        self.team, self.inbox, self.outbox = team, inbox, outbox

    def send(self, *message):
        self.team.nogoods_sent += bool(message[-1]) if message[0] == LEARNT else 0
        self.outbox.append(message)


def run(worker, channel):
    poll_at_each_restart(worker)
    yield from worker.solutions()
    if worker.is_complete:
        channel.send(EXHAUSTED)


def poll_at_each_restart(member):
    """The engine polls too seldom for a small problem."""
    if member.search is not None:
        member.search.scheduler.accounts.insert(0, Account(Polling(member)))


class Polling(Method):
    """Is asked before each turn, and never takes one."""

    def __init__(self, member):
        self.member = member

    def is_urgent(self):
        self.member._poll()
        return False
