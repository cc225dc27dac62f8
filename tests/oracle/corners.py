"""Patterns on which a lazy grounder goes wrong most easily, and which random rules would seldom form."""

from .dice import Dice
from .terms import RELATIONS, Vocabulary

# In a pattern, P, Q and R stand for unary predicates, A for a ground atom, K for a number and ~ for a relation.
PATTERNS = (
    # An equality on a count under `not`.
    ("A :- not #count { X : P(X) } = K.",),
    ("Q(X) :- d(X), not X = #count { I : P(I) }.",),
    (":- not K = #count { X : P(X); X : Q(X) }.",),
    ("Q(X) :- d(X), not #count { I : Q(I), I != X } = 1.",),
    # Aggregates over atoms that are derived late.
    ("Q(1) :- A.", "Q(X+1) :- Q(X), d(X+1), not P(X).", "R(K) :- #count { X : Q(X) } ~ K."),
    ("Q(X) :- P(X).", "R(X) :- Q(X), not A.", ":- #sum { X : R(X) } ~ K."),
    ("{ Q(X+1) } :- Q(X), d(X+1).", "Q(1) :- P(_).", "late(N) :- N = #max { X : Q(X) }."),
    ("{ Q(X) : P(X) } = 1 :- A.", "P(X) :- R(X)."),
    # Positive loops through choices.
    ("{ P(X) } :- Q(X).", "Q(X) :- P(X).", "Q(K) :- A."),
    ("{ P(X) : Q(X) }.", "Q(Y) :- P(X), d(Y), X != Y.", "Q(1) :- not A."),
    ("1 { P(X); Q(X) } 1 :- R(X).", "R(Y) :- P(X), d(Y), Y ~ X.", "{ R(K) }."),
    # Atoms that must be true before any rule for them has an instance.
    (":- not R(K).", "R(X) :- Q(X), P(Y), X ~ Y.", "{ Q(X) } :- P(X)."),
    ("goal :- Q(X), not R(X).", ":- not goal.", "Q(X) :- P(Y), d(X), X ~ Y."),
    (":- P(X), not Q(X).", "Q(X) :- R(X), A.", "{ R(X) } :- d(X), not A."),
    ("some :- P(_).", ":- A, not some."),
    # Pairwise "at most one", and constraints that only look like it.
    (":- P(X), P(Y), X < Y.",),
    (":- P(X), P(Y), X != Y, A.",),
    (":- P(X), Q(Y), X < Y.",),
    (":- P(X), P(Y), P(Z), X < Y, Y < Z.",),
    ("{ m(X,Y) } :- P(X), d(Y).", ":- m(X,Y), m(X,Z), Y < Z.", ":- m(X,Z), m(Y,Z), X != Y.", "Q(Y) :- m(_,Y)."),
    # Head cycles.
    ("P(X) | Q(X) :- d(X).", "P(X) :- Q(X), A.", "Q(X) :- P(X)."),
    ("P(X); Q(X) :- d(X).", "full :- P(X), Q(Y), X ~ Y, A.", "P(X) :- full, d(X).", "Q(X) :- full, d(X)."),
    ("P(X) : d(X) :- A.", "P(Y) :- P(X), d(Y), X ~ Y, not R(X)."),
    # Recursion through aggregates that are not monotone.
    ("P(X) :- d(X), #sum { 1,I : P(I); -1,I : Q(I) } ~ 0.", "Q(X) :- P(X), A."),
    ("P(X) :- d(X), #count { I : P(I) } != K.", "P(X) :- P(Y), d(X), A."),
    ("P(X) :- d(X), Q(I) : P(I).", "Q(X) :- P(X), not R(X)."),
)


def corner(words: Vocabulary) -> list[str]:
    """A pattern, tied to the rest of the program by its predicates."""
    dice = words.dice
    unary = dice.shuffled([name for name, arity in words.predicates if arity == 1])
    guesses = [] if unary else ["{ p(X) } :- d(X)."]
    names = dict(zip("PQR", [*(unary[: dice.between(1, 3)] or ["p"]), "l", "z"], strict=False))

    def filled(character: str) -> str:
        match character:
            case "A":
                return words.ground_atom()
            case "K":
                return str(dice.between(1, words.size))
            case "~":
                return dice.pick(RELATIONS)
        return names.get(character, character)

    return guesses + ["".join(map(filled, statement)) for statement in dice.pick(PATTERNS)]


def puzzle(dice: Dice) -> list[str]:
    """A search problem over `t/2` and `p/1`, large enough for learning, restarts and promotion to set in."""
    size = dice.between(4, 6)
    nodes = range(1, size + 1)
    edges = " ".join(f"edge({x},{y})." for x in nodes for y in nodes if x != y and dice.chance(0.5))
    targets = dice.pick((3, 3, size - 1))
    assignment = dice.pick(
        (
            ["1 { t(X,Y) : slot(Y) } 1 :- node(X)."],
            ["{ t(X,Y) } :- node(X), slot(Y).", ":- node(X), not t(X,_).", ":- t(X,Y), t(X,Z), Y < Z."],
            ["t(X,Y) :- node(X), slot(Y), not other(X,Y).", "other(X,Y) :- t(X,Z), slot(Y), Y != Z."],
            ["t(X,Y) : slot(Y) :- node(X)."],
        )
    )
    assignment += [f"slot(1..{targets}).", ":- t(X,Y), Y > X.", "p(Y) :- t(2,Y)."]
    problems = (
        [*assignment, ":- edge(X,Y), t(X,C), t(Y,C), X < Y."],
        [*assignment, f":- slot(Y), #sum {{ X : t(X,Y) }} > {size * (size + 1) // 2 // targets + dice.between(0, 2)}."],
        [*assignment, ":- t(X,C), t(Y,C), X < Y, Y > 2."],
        [
            "{ t(X,Y) : edge(X,Y) } = 1 :- node(X).",
            ":- t(X,Z), t(Y,Z), X < Y.",
            "p(Y) :- t(1,Y).",
            "p(Y) :- p(X), t(X,Y).",
            ":- node(X), not p(X).",
        ],
        [
            "{ p(X) } :- node(X).",
            "t(X,Y) :- p(X), edge(X,Y), p(Y).",
            "t(X,Z) :- t(X,Y), t(Y,Z).",
            ":- t(X,X).",
            f":- #count {{ X : p(X) }} < {dice.between(2, 4)}.",
        ],
    )
    return [f"node(1..{size}).", edges, *dice.pick(problems)]
