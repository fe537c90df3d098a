"""A FlatZinc problem being written, with its solutions kept up to date."""

from lgdec.model.intset import IntSet, interval, of_values

from .oracle import Solutions, Var, Witness, variables_in, witness_of

LIMIT = 2**62 - 1  # no number up to this size may be refused; an unbounded variable ends here


def text_of(arg):
    if isinstance(arg, list):
        return f"[{','.join(map(text_of, arg))}]"
    if isinstance(arg, bool):
        return "true" if arg else "false"
    if isinstance(arg, IntSet):
        return f"{arg.low}..{arg.high}" if len(arg.ranges) == 1 else f"{{{','.join(map(str, arg))}}}"
    return str(arg)


def call(name, *args):
    return f"{name}({','.join(map(text_of, args))})"


def exceeds_limit(arg):
    if isinstance(arg, list | tuple):
        return any(map(exceeds_limit, arg))
    if isinstance(arg, IntSet):
        return exceeds_limit([arg.low, arg.high])
    return isinstance(arg, int) and abs(arg) > LIMIT


class Draft:
    def __init__(self, rng, is_enumerated):
        self.rng = rng
        self.is_enumerated = is_enumerated
        self.solutions = Solutions() if is_enumerated else Witness()
        self.integers = []
        self.booleans = []
        self.declarations = {}  # (type, annotations, right side) by variable
        self.constraints = []
        self.may_be_refused = False
        self.has_lost_solutions = False  # a loose variable's best value passed the limit; another may fit
        self.loose_margin = 0  # the least room that a loose variable gets around its column's values

    def chance(self, probability):
        return self.rng.random() < probability

    def declare(self, witness, is_bool, domain, sources=None, annotations="", alias=""):
        """A domain of None leaves an integer unbounded."""
        variable = Var(f"{'b' if is_bool else 'x'}{len(self.declarations)}", witness, is_bool, sources)
        kind = "bool" if is_bool else "int" if domain is None else text_of(domain)
        self.declarations[variable] = kind, annotations, alias
        (self.booleans if is_bool else self.integers).append(variable)
        self.may_be_refused |= exceeds_limit(domain)
        return variable

    def write(self, name, args, defines=None):
        """State a constraint whose effect on the solutions the caller sees to."""
        notes = f" :: defines_var({defines})" if defines and self.chance(0.85) else ""
        if self.chance(0.1):
            notes += self.rng.choice([" :: domain", " :: domain", " :: bounds"])
        self.constraints.append(f"constraint {call(name, *args)}{notes};")
        self.may_be_refused |= exceeds_limit(args)

    def post(self, name, *args):
        # A hint may be wrong, or make definitions circular.
        misnamed = variables_in(args) if self.chance(0.1) else []
        self.write(name, args, self.rng.choice(misnamed) if misnamed else None)
        self.solutions.require(name, args)

    def free_boolean(self, witness):
        variable = self.declare(witness, True, None)
        self.solutions.add_free(variable, [False, True])
        return variable

    def free_integer(self, witness, values):
        """Now and then its domain is wide or unbounded, and constraints keep it to the values."""
        domain = of_values(values)
        if self.chance(0.88) or not self.is_enumerated:
            variable = self.declare(witness, False, domain)
        else:
            variable = self.declare(witness, False, self.wide_domain(domain.low, domain.high))
            if len(domain.ranges) > 1 or self.chance(0.3):
                self.write("set_in", (variable, domain))
            else:
                self.write("int_le", (domain.low, variable))
                self.write("int_lin_le", ([1], [variable], domain.high))
        variable.values = list(domain)
        self.solutions.add_free(variable, variable.values)
        return variable

    def wide_domain(self, low, high):
        margin = self.rng.choice([None, None, 40, 2000, 10**12, LIMIT])
        if margin is None and not exceeds_limit([low, high]):
            return None
        margin = margin or 0
        return interval(min(low, max(low - margin, -LIMIT)), max(high, min(high + margin, LIMIT)))

    def derive(self, function, args, is_bool=False, alias="", is_loose=False):
        """A variable equal to `function(*args)`, which the caller has to state. None means undefined."""
        column = self.solutions.evaluate(function, args)
        witness = function(*witness_of(args))
        values = set(column) - {None}
        is_loose = is_loose or any(each.is_loose for each in variables_in(args))
        self.has_lost_solutions |= is_loose and exceeds_limit(list(values))
        domain_for = self.loose_domain if is_loose else self.domain_for
        domain = None if is_bool else domain_for({v for v in values if abs(v) <= LIMIT}, witness)
        if not is_bool and domain is None:
            self.may_be_refused |= exceeds_limit(list(values))
        if witness is None or abs(witness) > LIMIT:
            witness = False if is_bool else 0
        sources = list(dict.fromkeys(source for each in variables_in(args) for source in each.sources))
        notes = " :: var_is_introduced :: is_defined_var" if self.chance(0.7) else ""
        variable = self.declare(witness, is_bool, domain, sources, notes, alias)
        variable.is_loose = is_loose
        self.solutions.columns[variable] = column
        allowed = {v for v in values if abs(v) <= LIMIT and (domain is None or v in domain)}
        self.solutions.keep([value in allowed for value in column])
        return variable

    def loose_domain(self, values, witness):
        """It must cut off none of the values, or a looser one would take its place."""
        margin = self.loose_margin or self.rng.choice([0, 3, 40, 2 * 10**7, 10**12, 10**15, None])
        if margin is None:
            return None
        low = min(values, default=0) - margin * (bool(self.loose_margin) or self.chance(0.5))
        return interval(max(low, -LIMIT), min(max(values, default=0) + margin, LIMIT))

    def domain_for(self, values, witness):
        """Mostly one that holds all the values. Sometimes it cuts one off, and so acts as a constraint."""
        if not self.is_enumerated:
            return None
        values = sorted(values) or [0]
        if len(values) > 2 and self.chance(0.1):
            values.remove(self.rng.choice([value for value in values if value != witness]))
            return of_values(values)
        if self.chance(0.25):
            return self.wide_domain(values[0], values[-1])
        if len(values) < 12 and self.chance(0.15):
            return of_values(values)
        slack = self.rng.choice([0, 0, 1, 3])
        return interval(max(values[0] - slack, -LIMIT), min(values[-1] + slack, LIMIT))

    def text(self, outputs, goal):
        """Constraints come in any order, so one may be posted before those that bound its variables."""
        listed = [variable for variable in outputs if not variable.is_bool and self.chance(0.3)]
        lines = []
        for variable, (kind, notes, alias) in self.declarations.items():
            shown = " :: output_var" if variable in outputs and variable not in listed else ""
            lines.append(f"var {kind}: {variable}{shown}{notes}{alias};")
        if listed:
            size = len(listed)
            lines.append(
                f"array [1..{size}] of var int: xs :: output_array([1..{size}]) = {text_of(listed)};"
            )
        if self.chance(0.5):
            self.rng.shuffle(self.constraints)
        return "\n".join([*lines, *self.constraints, goal, ""])
