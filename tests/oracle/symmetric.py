"""Programs that put keys in places, of which many are alike. Each way to tell two apart can hide the only answer sets."""

from .dice import Dice

GUESSES = (
    "1 { a(K,V) : v(V) } 1 :- k(K).",
    "{ a(K,V) : v(V) } :- k(K). :- k(K), not a(K,_). :- a(K,V), a(K,W), V < W.",
    "{ a(K,1..N) } = 1 :- k(K), last(N).",
    "a(K,V) : v(V) :- k(K).",
    "{ c(at(K),(V,)) : v(V) } = 1 :- k(K). a(K,V) :- c(at(K),(V,)).",
    "{ c((K,V)) : v(V), not bad(K,V) } = 1 :- k(K). a(K,V) :- c((K,V)).",
)
# Each @ becomes a small number, and each ~ a comparison.
ALIKE = (
    ":- a(K,V), a(L,V), K < L.",
    ":- a(K,V), a(L,V), K != L, foe(K,L).",
    ":- a(K,V), a(L,W), K < L, V != W, not foe(K,L).",
    ":- v(V), #count { K : a(K,V) } ~ @.",
    ":- #count { V : a(_,V) } ~ @.",
    "load(V,S) :- v(V), S = #sum { W,K : a(K,V), w(K,W) }. :- load(V,S), S ~ @+1.",
    "load(V,S) :- v(V), S = #sum { W,K : a(K,V), w(K,W) }. :- load(V,S), load(U,T), S > T+@.",
    "{ s(K,0..2) } = 1 :- k(K). :- a(K,V), a(L,V), K != L, s(K,S), s(L,T), S <= T, T < S+W, w(K,W).",
    "#edge (K,L) : a(K,V), a(L,V), foe(K,L).",
    "r(V) :- a(K,V), w(K,1). r(V) :- r(U), a(K,U), a(L,V), foe(K,L). :- a(_,V), not r(V).",
)
APART = (
    ":- a(K,V), bad(K,V).",
    ":- a(@,@).",
    "a(@,@).",
    ":- a(K,V), V ~ @.",
    ":- a(K,V), @ ~ K, w(K,1), not a(K,N), last(N).",
    ":- a(K,V), last(N), V ~ N.",
    ":- a(K,V), w(K,N), V ~ N.",
    ":- a(K,V), V = 1..@, K = @..3.",
    ":- a(K,V), (K+V)\\2 = 0.",
    ":- a(K,K).",
    ":- a(K,V), not a(V,K), k(V), v(K).",
    ":- a(K,V), a(L,W), K < L, V < W.",
    ":- a(K,V), a(L,V), K < L, w(K,1).",
    ":- a(K,V), v(W), V < W, not a(_,W).",
    "b(K) :- a(K,V), a(L,V), K > L. :- b(K), w(K,2).",
    "b(f(K,V)) :- a(K,V). :- b(f(@,@)).",
    "b(f(K,V)) :- a(K,V). :- b(T), T ~ f(@,@).",
    "b(f(K,V)) :- a(K,V). :- b(T), banned(T). banned(f(K,V)) :- bad(K,V).",
    ":- #sum { V,K : a(K,V) } ~ @+3.",
    ":- #min { V : a(_,V) } ~ @.",
    ":- M = #max { K : a(K,_), w(K,1) }, a(M,V), a(L,V), L != M.",
    ":- v(V), #count { K : a(K,V) } ~ V.",
    ":- v(V), #sum { 1,K : a(K,V); -1,K : bad(K,V) } ~ 0.",
    "t(V,S) :- v(V), S = #count { K : a(K,V) }. :- t(V,S), bad(S,V).",
    "t(V,S) :- v(V), S = #sum { W,K : a(K,V), w(K,W) }. :- t(@,S), S ~ @.",
    "{ s(V,0..3) } = 1 :- v(V). :- s(V,S), a(K,V), w(K,W), S < W. :- s(@,S), S > 0.",
    "#external on(V) : v(V), V != 3. #external on(3). [true]\n:- a(K,V), a(L,V), K < L, not on(V).",
    "-a(K,V) :- bad(K,V).",
)
COSTS = (
    ":~ a(_,V). [1,V]",
    ":~ v(V), not a(_,V). [2,V]",
    ":~ a(K,V), a(L,V), foe(K,L), w(K,W). [W@1,K,L]",
    "most(M) :- M = #max { 0; W : a(K,V), a(L,V), K != L, w(K,W) }. :~ most(M). [M]",
    ":~ a(K,V). [-V,K]",
    ":~ a(K,V). [1@-V,K]",
    ":~ a(K,V), not bad(K,V). [1,K]",
    ":~ a(K,V). [1,V] :~ . [1,@]",
    ":~ a(K,V). [1,V] :~ bad(_,V). [1,V]",
)


def filled(dice: Dice, template: str) -> str:
    def letter(place: int) -> str:
        if template[place] == "@" and template[place + 1] not in "1-":
            return str(dice.between(1, 3))
        if template[place] == "~" and template[place - 1] != ":":
            return dice.pick(("<", "<=", ">", ">", ">=", "=", "!="))
        return template[place]

    return "".join(map(letter, range(len(template))))


def symmetric_program(dice: Dice) -> tuple[list[str], list[str], list[str]]:
    """The statements, some costs, and the atoms."""
    keys, places = dice.pick(((2, 4), (3, 2), (3, 3), (3, 3), (4, 2), (4, 3)))
    pairs = [(key, other) for key in range(1, keys + 1) for other in range(1, key)]
    density = dice.pick((0.3, 0.7, 1.0))
    statements = [f"k(1..{keys}). v(1..{places}). last({places}).", "foe(L,K) :- foe(K,L)."]
    statements += [f"foe({key},{other})." for key, other in pairs if dice.chance(density)]
    statements += [f"w({key},{dice.pick((1, 1, 2))})." for key in range(1, keys + 1)]
    statements += dice.several(0, 2, lambda: dice.pick(("bad(@,@).", "bad(1,1).", "bad(K,1) :- k(K).")))
    statements += [dice.pick(GUESSES), *dice.several(0, 2, lambda: dice.pick(ALIKE))]
    statements += dice.several(0, 2, lambda: dice.pick(APART))
    costs = dice.several(1, 2, lambda: filled(dice, dice.pick(COSTS)))
    atoms = [f"a({key},{place})" for key in range(1, keys + 1) for place in range(1, places + 1)]
    return [filled(dice, statement) for statement in statements], costs, atoms
