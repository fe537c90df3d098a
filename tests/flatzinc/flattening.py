"""Flattens a model with the solver library, and lists the result's solutions without the solver.

Set MINIZINC to flatten with another version than the one on the path.
"""

import json
import os
import shutil
import subprocess
from pathlib import Path

from lgdec.check.definitions import DEFINITIONS
from lgdec.flatzinc.parser import parse_text
from lgdec.model.problem import Variable

LIBRARY = Path(__file__).parents[2] / "mzn_lib"
COMPILER = os.environ.get("MINIZINC", "minizinc")


def run(*command):
    # The sanitizer of `make sanitize` is not meant for MiniZinc.
    environment = {name: value for name, value in os.environ.items() if name != "LD_PRELOAD"}
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, env=environment)
    assert done.returncode == 0 and LIBRARY.name not in done.stderr, done.stderr
    return done.stdout


def compile_model(folder, model, *flags, library=LIBRARY):
    """Returns the path of the FlatZinc."""
    solver = {"id": "test.lgdec", "name": "lgdec", "version": "0", "executable": shutil.which(COMPILER)}
    (folder / "test.msc").write_text(json.dumps(solver | {"mznlib": str(library or "")}))
    (folder / "model.mzn").write_text(model)
    run(COMPILER, "-c", "--solver", folder / "test.msc", *flags, folder / "model.mzn")
    return folder / "model.fzn"


def flatten(folder, model, *flags, library=LIBRARY):
    text = compile_model(folder, model, *flags, library=library).read_bytes()
    return parse_text(text, "model.fzn", lambda: None)


def variables_in(arg):
    if isinstance(arg, list | tuple):
        return {variable for item in arg for variable in variables_in(item)}
    return {arg} if isinstance(arg, Variable) else set()


def solutions_of(problem, output):
    """The values of an output array, under the constraints that reach it. Plain forward checking."""
    items = next(each.items for each in problem.outputs if each.name == output)
    scopes = {constraint: variables_in(constraint.args) for constraint in problem.constraints}
    reached, before = variables_in(items), None
    while before != len(reached):
        before = len(reached)
        reached = reached.union(*[scope for scope in scopes.values() if scope & reached])
    scopes = {constraint: scope for constraint, scope in scopes.items() if scope <= reached}

    def ground(arg, values):
        if isinstance(arg, list | tuple):
            return [ground(item, values) for item in arg]
        return values[arg] if isinstance(arg, Variable) else arg

    def holds(constraint, values):
        return DEFINITIONS[constraint.name](*ground(constraint.args, values))

    def search(values, domains):
        if not domains:
            return {tuple(ground(items, values))}
        wanted = [variable for variable in domains if variable in items]
        chosen = min(wanted or domains, key=lambda variable: (len(domains[variable]), variable.index))
        found = set()
        for value in domains[chosen]:
            known = values | {chosen: value}
            rest = {variable: domain for variable, domain in domains.items() if variable is not chosen}
            if all(narrow(constraint, known, rest) for constraint in scopes if chosen in scopes[constraint]):
                found |= search(known, rest)
            if found and not wanted:
                break
        return found

    def narrow(constraint, values, domains):
        match [variable for variable in scopes[constraint] if variable not in values]:
            case []:
                return holds(constraint, values)
            case [last]:
                domains[last] = [
                    value for value in domains[last] if holds(constraint, values | {last: value})
                ]
                return domains[last]
        return True

    domains = {variable: list(variable.domain) for variable in reached}
    return search({}, domains) if all(narrow(constraint, {}, domains) for constraint in scopes) else set()
