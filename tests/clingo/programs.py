"""Random stratified programs, each spelled both in Epilog and in clingo's language.

New terms and numbers are made only outside recursion or within bounds, so every program has a finite model.
"""

import random
from collections.abc import Sequence
from dataclasses import dataclass, field

DOMAINS = (
    ("0", "1", "2", "3", "4"),
    ("a", "b", "c", "d"),
    ("-1", "0", "2", "a", "f(2)", "f(a)", "g(0,a)"),
)


@dataclass(frozen=True)
class Relation:
    name: str
    arity: int
    stratum: int


@dataclass(frozen=True)
class Subgoal:
    epilog: str
    # The conjunctions of which one must hold, since clingo has no `|` in a body.
    clingo: tuple[str, ...]


@dataclass
class Program:
    domain: Sequence[str]
    base: list[Relation] = field(default_factory=list)
    views: list[Relation] = field(default_factory=list)
    operations: list[Relation] = field(default_factory=list)
    epilog: list[str] = field(default_factory=list)
    # An operation is a predicate that holds of the actions in the expansion, whose effects are `add` and `del`.
    clingo: list[str] = field(default_factory=list)


def atom(name: str, arguments: Sequence[str]) -> str:
    return f"{name}({','.join(arguments)})" if arguments else name


def conjunction(subgoals: Sequence[Subgoal]) -> Subgoal:
    bodies = ["#true"]
    for subgoal in subgoals:
        bodies = [f"{body}, {branch}" for body in bodies for branch in subgoal.clingo]
    return Subgoal(" & ".join(subgoal.epilog for subgoal in subgoals), tuple(bodies))


def integers(*terms: str) -> str:
    """Epilog compares and adds only numbers. In clingo, `|X|` has no value for anything else."""
    return ", ".join(f"|{term}| >= 0" for term in terms)


class Writer:
    """Writes the program for a seed. Its names hold the seed, so that many programs can share a file."""

    def __init__(self, seed: int) -> None:
        self.rng = random.Random(seed)
        self.program = Program(self.rng.choice(DOMAINS))
        self.prefix = f"p{seed}_"
        self.stratum = 0
        self.variables = 0

    def write(self) -> Program:
        program, rng = self.program, self.rng
        program.base = self.relations("b", [2, 2, 1, rng.randrange(5)])
        for relation in program.base:
            program.epilog.append("#[base] " + atom(relation.name, [f"C{n}" for n in range(relation.arity)]))
        for _ in range(rng.randint(2, 4)):
            self.stratum += 1
            views = self.relations(f"v{self.stratum}", rng.choices([0, 1, 1, 2, 2, 2, 3, 4], k=rng.randint(1, 2)))
            program.views += views
            for view in views:
                for n in range(rng.randint(1, 3)):
                    self.view_rule(view, recursive=n > 0)
        self.stratum += 1
        program.operations = self.relations("o", rng.choices([0, 1, 2], k=2))
        for operation in [*program.operations, rng.choice(program.operations)]:
            self.operation_rule(operation)
        return program

    def relations(self, kind: str, arities: Sequence[int]) -> list[Relation]:
        return [Relation(f"{self.prefix}{kind}{n}", arity, self.stratum) for n, arity in enumerate(arities)]

    def chance(self, percent: int) -> bool:
        return self.rng.randrange(100) < percent

    def known(self, bound: list[str]) -> str:
        return self.rng.choice(bound if bound and self.chance(90) else self.program.domain)

    def fresh(self, bound: list[str]) -> str:
        self.variables += 1
        bound.append(f"X{self.variables}")
        return bound[-1]

    def relation(self, recursive: bool) -> Relation:
        own = recursive and self.chance(55)
        everything = self.program.base + self.program.views
        return self.rng.choice([found for found in everything if (found.stratum == self.stratum) == own])

    def positive(self, bound: list[str], recursive: bool) -> Subgoal:
        def argument() -> str:
            term = self.known(bound) if bound and self.chance(40) else self.fresh(bound)
            return f"f({term})" if self.chance(5) else term

        relation = self.relation(recursive)
        text = atom(relation.name, [argument() for _ in range(relation.arity)])
        return Subgoal(text, (text,))

    def negative(self, bound: list[str]) -> Subgoal:
        relation = self.relation(recursive=False)
        text = atom(relation.name, ["_" if self.chance(15) else self.known(bound) for _ in range(relation.arity)])
        return Subgoal(f"~{text}", (f"not {text}",))

    def test(self, bound: list[str]) -> Subgoal:
        one, other = self.known(bound), self.known(bound)
        name, sign = self.rng.choice([("distinct", "!="), ("same", "="), ("less", "<"), ("leq", "<=")])
        guard = integers(one, other) if "<" in sign else "#true"
        return Subgoal(f"{name}({one},{other})", (f"{guard}, {one} {sign} {other}",))

    def arithmetic(self, bound: list[str]) -> Subgoal:
        one, other = self.known(bound), self.rng.choice(["1", self.known(bound)])
        name, sign = self.rng.choice([("plus", "+"), ("minus", "-"), ("times", "*"), ("remainder", "\\")])
        result = self.fresh(bound)
        return Subgoal(
            f"evaluate({name}({one},{other}),{result}) & leq(-3,{result}) & less({result},7)",
            (f"{integers(one, other)}, {result} = ({one}) {sign} ({other}), -3 <= {result}, {result} < 7",),
        )

    def count(self, bound: list[str]) -> Subgoal:
        inside = list(bound)
        subgoals = [self.positive(inside, recursive=False)]
        if self.chance(50):
            subgoals.append(self.rng.choice([self.negative, self.test])(inside))
        body, template = conjunction(subgoals), atom("t", inside[len(bound) :])
        result = self.fresh(bound)
        return Subgoal(
            f"evaluate(countofall({template},{body.epilog}),{result})",
            (f"{result} = #count{{{template} : {body.clingo[0]}}}",),
        )

    def disjunction(self, bound: list[str], recursive: bool) -> Subgoal:
        before = list(bound)
        shared = self.fresh(bound)
        branches = []
        for _ in range(2):
            inside = list(before)
            first = self.positive(inside, recursive) if self.chance(75) else self.negative(inside)
            value = self.known(inside)
            branches.append(conjunction([first, Subgoal(f"same({shared},{value})", (f"{shared} = {value}",))]))
        return Subgoal(f"({branches[0].epilog} | {branches[1].epilog})", branches[0].clingo + branches[1].clingo)

    def body(self, bound: list[str], recursive: bool) -> Subgoal:
        subgoals = [self.positive(bound, recursive) for _ in range(self.rng.choice([1, 1, 2, 2, 3]))]
        for _ in range(self.rng.choice([0, 1, 1, 2])):
            if self.chance(15):
                subgoals.append(self.disjunction(bound, recursive))
            else:
                subgoals.append(self.rng.choice([self.negative, self.test, self.arithmetic, self.count])(bound))
        self.rng.shuffle(subgoals)
        return conjunction(subgoals)

    def view_rule(self, view: Relation, recursive: bool) -> None:
        bound: list[str] = []
        body = self.body(bound, recursive)
        arguments = [self.known(bound) for _ in range(view.arity)]
        if arguments and not recursive and self.chance(15):
            arguments[-1] = self.rng.choice([f"f({arguments[-1]})", f"g({arguments[-1]},{self.known(bound)})"])
        head = atom(view.name, arguments)
        self.program.epilog.append(f"{head} :- {body.epilog}")
        self.program.clingo += [f"{head} :- {branch}." for branch in body.clingo]

    def operation_rule(self, operation: Relation) -> None:
        bound: list[str] = []
        action = atom(operation.name, [self.fresh(bound) for _ in range(operation.arity)])
        body, effects = self.body(bound, recursive=False), []
        for _ in range(self.rng.randint(1, 3)):
            kind = self.rng.choice(["add", "add", "del", "del", "action"])
            target = self.rng.choice(self.program.operations if kind == "action" else self.program.base)
            effect = atom(target.name, [self.known(bound) for _ in range(target.arity)])
            effects.append(f"~{effect}" if kind == "del" else effect)
            head = effect if kind == "action" else f"{kind}({effect})"
            self.program.clingo += [f"{head} :- {action}, {branch}." for branch in body.clingo]
        self.program.epilog.append(f"{action} :: {body.epilog} ==> {' & '.join(effects)}")
