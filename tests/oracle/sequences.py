"""Tiny schedules and routes in many styles, with side rules, and with slips that make them something else."""

from itertools import combinations, permutations

from .dice import Dice

# Each keeps apart the tasks I and J of `share/2`, or nearly so. `@` stands for a comparison that may slip.
DISJUNCTIONS = (
    ":- share(I,J), I < J, start(I,S), end(I,E), start(J,T), end(J,F), S @ F, T < E.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E.",
    "{ before(I,J); before(J,I) } = 1 :- share(I,J), I < J.  :- before(I,J), end(I,E), start(J,T), T @ E.",
    "first(I,J) :- share(I,J), end(I,E), start(J,T), not T @ E.  :- share(I,J), not first(I,J), not first(J,I).",
    ":- start(J,T), on(J,M), #count { I : on(I,M), start(I,S), end(I,E), S <= T, T @ E } > 1.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E+(I+J)\\2.",
    # Near misses, which hold only at some times, at some distances, or for some pairs.
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, S > 0.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, S+T < 4.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, T-S != 1.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, (S+T)\\3 < 2.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, I+J != 4.",
    ":- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, 2*T @ E+S.",
    ":- share(I,J), start(I,S), start(J,T), |S-T| @ 2.",
    "{ lax }.  :- share(I,J), start(I,S), end(I,E), start(J,T), S <= T, T @ E, not lax.",
    (
        "{ before(I,J) } :- share(I,J), I < J.  :- before(I,J), end(I,E), start(J,T), T @ E."
        "  :- share(I,J), I < J, not before(I,J), end(J,E), start(I,T), T < E, E > 2."
    ),
)
RESOURCES = (
    ":- start(J,T), #sum { A,I : needs(I,A), start(I,S), end(I,E), S <= T, T @ E } > 3.",
    ":- T = 0..8, #sum { A,I : needs(I,A), start(I,S), end(I,E), S <= T, T @ E } > 3.",
    ":- start(J,T), needs(J,B), L = #sum { A,I : needs(I,A), I != J, start(I,S), end(I,E), S <= T, T @ E }, L+B > 3.",
)
STARTS = (
    "{ start(I,0..h) } = 1 :- on(I,_).  end(I,S+D) :- start(I,S), on(I,M), option(I,M,D).",
    "{ end(I,1..h+1) } = 1 :- on(I,_).  start(I,E-D) :- end(I,E), on(I,M), option(I,M,D).",
    "{ run(I,M,0..h) } = 1 :- on(I,M).  start(I,S) :- run(I,_,S).  end(I,S+D) :- run(I,M,S), option(I,M,D).",
)
TIME_RULES = (
    ":- end(1,E), start(2,T), T < E.",
    ":- end(1,E), start(3,T), T != E.",
    ":- start(2,S), start(3,T), T > S+2.",
    ":- start(I,S), end(I,E), I > 1, S <= 2, 2 < E.",
    ":- start(3,S), S\\2 = 1.",
    ":- end(_,E), E > h+1.",
    ":- start(1,R), start(2,S), start(3,T), R+S < T.",
    ":- #count { I : on(I,1) } > 2.",
    ":- start(1,0).",
)
TIME_COSTS = (
    ":~ M = #max { 0; E : end(_,E) }. [M@1]",
    ":~ M = #max { 0; E : end(_,E) }. [M@1]",
    ":~ end(I,E), E > I. [I*(E-I),I]",
    ":~ start(I,S). [|S-2|,I]",
    ":~ start(1,S). [-S]",
    ":~ on(I,M). [M,I]",
    ":~ task(I), not on(I,_). [4@1,I]",
)
# Each keeps routes from closing without stop 0, or nearly so.
CONNECTIONS = (
    "seen(B) :- go(0,B).  seen(B) :- seen(A), go(A,B).  :- go(_,B), B > 0, not seen(B).",
    "seen(0).  seen(A) :- seen(B), go(A,B).  :- go(A,_), not seen(A).",
    "#edge (A,B) : go(A,B), B > 0.",
    "#edge (A,B) : go(A,B), B > 1.",
    (
        "at(B,D) :- go(0,B), way(0,B,D).  at(B,T+D) :- at(A,T), go(A,B), way(A,B,D), B > 0, T+D @ k."
        "  :- go(_,B), B > 0, not at(B,_)."
    ),
    "at(B,k-B) :- go(0,B).  at(B,T-B) :- at(A,T), go(A,B), B > 0, B @ T.  :- go(_,B), B > 0, not at(B,_).",
    (
        "by(B,1) :- go(0,B).  by(B,T+D) :- at(A,T), go(A,B), way(A,B,D), B > 0, T+D @ k."
        "  at(B,T) :- by(B,T), T >= B.  at(B,B) :- by(B,T), T < B.  :- go(_,B), B > 0, not at(B,_)."
    ),
    "{ at(B,1..n) } = 1 :- stop(B).  :- go(0,B), at(B,T), T > 1.  :- go(A,B), at(A,S), at(B,T), T != S+1.",
    (
        "{ van(B,1..2) } = 1 :- stop(B).  :- go(A,B), van(A,V), B > 0, not van(B,V).  #edge (A,B) : go(A,B), B > 0."
        "  :- V = 1..2, k @ #sum { B : van(B,V) }."
    ),
    "",
)
DEGREES = (
    "{ go(A,B) : way(A,B,_) } = 1 :- stop(A).  { go(A,B) : way(A,B,_) } = 1 :- stop(B).",
    "{ go(A,B) : way(A,B,_) } = 1 :- A = 0..n.  { go(A,B) : way(A,B,_) } = 1 :- B = 0..n.",
    "{ go(A,B) : way(A,B,_) } 1 :- A = 0..n.  { go(A,B) : way(A,B,_) } 1 :- B = 0..n.  :- go(_,A), not go(A,_).",
    "{ go(A,B) : way(A,B,_) } = 1 :- stop(B).",
    (
        "{ in(A,1..n) } = 1 :- stop(A).  { in(A,P) : stop(A) } = 1 :- P = 1..n.  go(0,B) :- in(B,1).  go(A,0) :- in(A,n)."
        "  go(A,B) :- in(A,P), in(B,P+1), A != B."
    ),
    (
        "{ drive(1..2,A,B) : way(A,B,_) } = 1 :- stop(A).  { drive(1..2,A,B) : way(A,B,_) } = 1 :- stop(B)."
        "  :- drive(V,_,A), not drive(V,A,_).  go(A,B) :- drive(_,A,B).  :- V = 1..2, 2 { drive(V,0,B) }."
        "  met(V,B) :- drive(V,0,B).  met(V,B) :- met(V,A), drive(V,A,B).  :- drive(V,_,B), not met(V,B)."
    ),
)
ROUTE_RULES = (
    ":- go(1,2), go(2,3).",
    ":- #count { B : go(0,B) } > 2.",
    ":- #count { B : go(0,B) } < 2.",
    ":- at(1,S), at(2,T), T < S.",
    ":- not go(3,1), not go(1,3).",
)
ROUTE_COSTS = (
    ":~ go(A,B), way(A,B,D). [D,A]",
    ":~ go(0,B). [1@1,B]",
    ":~ at(B,T), T > 2. [T,B]",
    ":~ stop(B), not go(_,B). [5,B]",
    ":~ go(A,B), go(B,C), A < C. [2,B,t]",
)


def slipped(dice: Dice, rules: str) -> str:
    return rules.replace(" @ ", " <= " if dice.chance(0.15) else " < ")


def schedule(dice: Dice) -> tuple[list[str], list[str], list[str]]:
    """Statements, costs, and some atoms."""
    tasks = dice.pick((3, 3, 3, 4))
    statements = [f"#const h = {dice.between(2, 4 if tasks == 3 else 3)}.", f"task(1..{tasks})."]
    for task in range(1, tasks + 1):
        machines = dice.pick(((1,), (1,), (1,), (1,), (1, 2), (2,)))
        statements += [f"option({task},{machine},{dice.pick((0, 1, 1, 1, 1, 2, 2, 2, 3))})." for machine in machines]
        statements.append(f"needs({task},{dice.between(1, 3)}).")
    least = "1" if dice.chance(0.75) else "I/2"
    statements += [f"{least} {{ on(I,M) : option(I,M,_) }} 1 :- task(I).", "share(I,J) :- on(I,M), on(J,M), I != J."]
    statements += [dice.pick((STARTS[0], *STARTS))]
    kinds = dice.pick(((DISJUNCTIONS,), (DISJUNCTIONS,), (DISJUNCTIONS[:4],), (RESOURCES,), (DISJUNCTIONS, RESOURCES)))
    statements += [slipped(dice, dice.pick(kind)) for kind in kinds]
    statements += dice.several(0, 2, lambda: dice.pick(TIME_RULES))
    atoms = [f"start({task},{time})" for task, time in combinations(range(4), 2)] + ["on(1,1)", "on(2,2)", "end(1,2)"]
    return statements, dice.several(1, 2, lambda: dice.pick(TIME_COSTS)), atoms


def routes(dice: Dice) -> tuple[list[str], list[str], list[str]]:
    """Statements, costs, and some atoms."""
    stops = dice.between(3, 4)
    statements = [f"#const n = {stops}.", f"#const k = {dice.between(4, 9)}.", "stop(1..n)."]
    ways = [way for way in permutations(range(stops + 1), 2) if dice.chance(0.93)]
    statements += [f"way({one},{other},{dice.between(1, 4)})." for one, other in ways]
    statements += [dice.pick((*DEGREES[:2], *DEGREES)), slipped(dice, dice.pick(CONNECTIONS))]
    statements += dice.several(0, 1, lambda: dice.pick(ROUTE_RULES))
    costs = [":~ go(A,B), way(A,B,D). [D,A,B]"] * dice.between(0, 1) + dice.several(
        0, 2, lambda: dice.pick(ROUTE_COSTS)
    )
    return statements, costs or [ROUTE_COSTS[0]], [f"go({one},{other})" for one, other in ways]
