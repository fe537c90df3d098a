"""All solutions of a problem under construction, by enumeration with the plain definitions."""

from itertools import compress

from lgdec.check.definitions import DEFINITIONS


class Var:
    """A variable, and the value that it has in the solution around which the problem is built."""

    def __init__(self, name, witness, is_bool, sources=None):
        self.name = name
        self.witness = witness
        self.is_bool = is_bool
        self.sources = sources or [self]  # the free variables that decide it
        self.values = []  # those of a free integer
        self.is_loose = False  # its column holds only the best of the values that it can take

    def __repr__(self):
        return self.name


def variables_in(arg):
    if isinstance(arg, list | tuple):
        return [variable for item in arg for variable in variables_in(item)]
    return [arg] if isinstance(arg, Var) else []


def witness_of(arg):
    if isinstance(arg, list | tuple):
        return [witness_of(item) for item in arg]
    return arg.witness if isinstance(arg, Var) else arg


class Solutions:
    """A table with a column for each variable. A variable multiplies the rows and a constraint thins them."""

    def __init__(self):
        self.columns = {}
        self.count = 1

    def add_free(self, variable, values):
        for column in self.columns.values():
            column *= len(values)
        self.columns[variable] = [value for value in values for _ in range(self.count)]
        self.count *= len(values)

    def column(self, arg):
        if isinstance(arg, Var):
            return self.columns[arg]
        if isinstance(arg, list) and any(isinstance(item, Var) for item in arg):
            return list(zip(*map(self.column, arg), strict=True))
        return [arg] * self.count

    def evaluate(self, function, args):
        return list(map(function, *map(self.column, args)))

    def keep(self, verdicts):
        if not all(verdicts):
            self.columns = {key: list(compress(column, verdicts)) for key, column in self.columns.items()}
            self.count = sum(map(bool, verdicts))

    def require(self, name, args):
        self.keep(self.evaluate(DEFINITIONS[name], args))


class Witness(Solutions):
    """For a problem too large to enumerate: only the solution that it is built around, while that holds."""

    def add_free(self, variable, values):
        super().add_free(variable, [variable.witness])
