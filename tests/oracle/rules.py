"""Random safe rules in clingo's language."""

import re

from .terms import RELATIONS, VALUE, Predicate, Scope, Vocabulary

FUNCTIONS = ("#count", "#count", "#sum", "#sum", "#sum+", "#min", "#max")


def conditioned(text: str, condition: list[str]) -> str:
    return f"{text} : {', '.join(condition)}" if condition else text


def conjunction(body: list[str]) -> str:
    """A comma after a conditional literal would continue its condition."""
    return ("; " if any(" : " in literal and "{" not in literal for literal in body) else ", ").join(body)


def rule(head: str, body: list[str]) -> str:
    return f"{head} :- {conjunction(body)}.".lstrip() if body else f"{head or '#false'}."


class Rules:
    """Writes rules and their parts. A method that binds variables adds them to the scope that it is given."""

    def __init__(self, words: Vocabulary) -> None:
        self.words = words
        self.dice = words.dice

    def sign(self, negative: float) -> str:
        if self.words.uses("double negation", 0.2):
            return "not not "
        return "not " if self.dice.chance(negative) else ""

    def binder(self, variable: str, scope: Scope, domain: float) -> str:
        """A literal that binds the variable; with the probability `domain`, one that the facts decide."""
        words, dice = self.words, self.dice
        if not dice.chance(domain):
            return words.binding_atom(variable, scope)
        if scope.tame and words.uses("arithmetic", 0.3):
            other = dice.pick(scope.tame)
            text = dice.pick((f"{variable} = {words.operation(scope)}", f"{other} = {variable}+1"))
            scope.wild.append(variable)
            return text
        if words.uses("pools", 0.3):
            text = f"{variable} = {words.several_values(scope)}"
        elif dice.chance(0.15):
            text = dice.pick((f"{variable} = 1..{words.size}", f"0 < {variable} <= {words.size}"))
        else:
            text = f"d({variable})"
        scope.tame.append(variable)
        return text

    def plain_literal(self, scope: Scope) -> str:
        kind = self.dice.fraction()
        if kind < 0.015:
            return self.sign(0.3) + self.dice.pick(("#true", "#false"))
        if kind < 0.2 and (scope.tame or scope.wild):
            return self.sign(0.1) + self.words.comparison(scope)
        return self.sign(0.4) + self.words.atom(scope, anonymous=0.12)

    def condition(self, scope: Scope, variables: int, domain: float) -> list[str]:
        literals = [self.binder(variable, scope, domain) for variable in "IJ"[:variables]]
        if self.dice.chance(0.3 if literals else 0.9):
            literals += self.dice.several(1, 1 if literals else 2, lambda: self.plain_literal(scope))
        return literals

    def local_variables(self) -> int:
        return self.dice.pick((0, 1, 1, 1, 1, 2)) if any(arity for _, arity in self.words.predicates) else 0

    def weight(self, scope: Scope) -> str:
        kind = self.dice.fraction()
        if kind < 0.4 or not scope.tame:
            return self.words.term(scope) if kind < 0.05 else str(self.dice.pick((1, 1, 1, 2, 2, 3, 0, -1, -2)))
        return self.dice.pick(("{}", "{}", "{}", "-{}", "{}-2")).format(scope.tame[-1])

    def weighted_tuple(self, scope: Scope) -> str:
        """Tuples are short, so that different elements often give the same one."""
        return ",".join([self.weight(scope), *self.dice.several(0, 1, lambda: self.words.term(scope))])

    def guarded(self, aggregate: str, scope: Scope) -> str:
        dice = self.dice

        def bound() -> str:
            return self.words.term(scope) if dice.chance(0.25) else str(dice.pick((-1, 0, 1, 1, 1, 2, 2, 3, 4)))

        kind = dice.fraction()
        if kind < 0.45:
            return f"{aggregate} {dice.pick(RELATIONS)} {bound()}"
        if kind < 0.65:
            return f"{bound()} {dice.pick(RELATIONS)} {aggregate}"
        if kind < 0.75:
            return f"{bound()} {dice.pick(RELATIONS)} {aggregate} {dice.pick(RELATIONS)} {bound()}"
        return dice.pick(("{0} {1}", "{1} {2}", "{0} {1} {2}", "{0} {1} {2}", "{1}")).format(
            dice.between(0, 2), aggregate, dice.between(1, 3)
        )

    def aggregate(self, scope: Scope) -> str:
        """A body aggregate without guards."""
        function = "" if self.dice.chance(0.15) else self.dice.pick(FUNCTIONS)

        def element() -> str:
            inner = scope.inner()
            condition = self.condition(inner, self.local_variables(), 0.15 if function else 0.8)
            if not function:
                return conditioned(self.sign(0.25) + self.words.atom(inner), condition)
            if function == "#count" and self.dice.chance(0.05):
                return f": {', '.join(condition)}"
            return conditioned(self.weighted_tuple(inner), condition)

        elements = [] if self.dice.chance(0.01) else self.dice.several(1, self.dice.pick((1, 2, 3)), element)
        return f"{function} {{ {'; '.join(elements)} }}".lstrip()

    def literal(self, scope: Scope) -> str:
        if self.words.uses("aggregates", 0.4):
            return self.sign(0.25) + self.guarded(self.aggregate(scope), scope)
        if self.words.uses("conditional literals", 0.35):
            inner = scope.inner()
            condition = self.condition(inner, self.local_variables(), 0.3)
            compares = inner.tame and self.dice.chance(0.2)
            head = self.words.comparison(inner) if compares else self.sign(0.25) + self.words.atom(inner)
            return conditioned("#false" if self.dice.chance(0.05) else head, condition)
        return self.plain_literal(scope)

    def assignment(self, scope: Scope) -> str:
        text = self.dice.pick(("N = {}", "N = {}", "{} = N", "N = {} < 3")).format(self.aggregate(scope))
        scope.wild.append("N")
        return text

    def body(self, scope: Scope, variables: int, literals: int, domain: float = 0.35) -> list[str]:
        body = [self.binder(variable, scope, domain) for variable in "XYZ"[:variables]]
        if self.words.uses("assignments", 0.15):
            body.append(self.assignment(scope))
            literals = max(literals, 1)
        body += [self.literal(scope) for _ in range(literals)]
        return self.dice.shuffled(body) if self.dice.chance(0.3) else body

    def neighbour(self) -> Predicate:
        """A predicate to share a head with the one being defined."""
        return self.dice.pick(self.words.predicates[max(self.words.rank - 1, 0) : self.words.rank + 2])

    def head_elements(self, predicate: Predicate, scope: Scope, count: int, form: str) -> str:
        """The elements of a "choice", a "disjunction" or an "aggregate"."""
        words, dice = self.words, self.dice
        elements = []
        for index in range(count):
            chosen = self.neighbour() if index else predicate
            inner = scope.inner()
            unbound = max(chosen.arity - len(scope.tame), 0)
            condition: list[str] = []
            if dice.chance((0.85 if unbound else 0.15) * (0.5 if form == "disjunction" else 1)):
                condition = self.condition(inner, unbound or dice.between(0, min(chosen.arity, 1)), 0.7)
            # clingo mixes up disjuncts whose conditions name the same predicate as they do.
            while form == "disjunction" and re.search(rf"\b{chosen.name.lstrip('-')}\b", " ".join(condition)):
                inner = scope.inner()
                condition = self.condition(inner, unbound, 0.9)
            text = self.defined_atom(chosen, inner)
            if words.uses("negated heads", 0.25):
                text = dice.pick(("not " + text, "not not " + text, words.comparison(inner), "#true", "#false"))
            # clingo mixes up the instances of a disjunct that is more than one atom and has variables of its own.
            if form == "disjunction" and inner.tame != scope.tame and re.search(r"[;<>=]|\.\.", text):
                text = chosen.applied([inner.tame[-1]] * chosen.arity)
            if form == "aggregate":
                text = f"{self.weighted_tuple(inner)} : {text}"
            elements.append(conditioned(text, condition))
        return "; ".join(elements)

    def defined_atom(self, predicate: Predicate, scope: Scope) -> str:
        if predicate.arity and len(scope.tame) >= predicate.arity and not scope.wild and self.dice.chance(0.7):
            return predicate.applied(scope.tame[-predicate.arity :])
        return self.words.head_atom(predicate, scope)

    def guess(self, predicate: Predicate) -> str:
        words, dice = self.words, self.dice
        scope = Scope()
        body = self.body(scope, dice.between(0, predicate.arity), dice.pick((0, 0, 1)) if words.rank else 0, 0.6)
        if words.uses("disjunction", 0.6):
            return rule(self.head_elements(predicate, scope, dice.between(2, 3), "disjunction"), body)
        count = dice.pick((1, 1, 2) if predicate.arity else (1, 2, 3))
        if words.uses("head aggregates", 0.6):
            elements = self.head_elements(predicate, scope, count, "aggregate")
            return rule(self.guarded(f"{dice.pick(FUNCTIONS)} {{ {elements} }}", scope), body)
        choice = f"{{ {self.head_elements(predicate, scope, count, 'choice')} }}"
        if dice.chance(0.1):
            return rule(self.guarded(choice, scope), body)
        bounds = ("1 {} 1", "{} 1", "1 {}", "{} = 1", "1 {} 2")
        return rule(
            dice.pick(bounds).format(choice) if dice.chance(0.6 if predicate.arity == 2 else 0.2) else choice, body
        )

    def definition(self, predicate: Predicate) -> str:
        scope = Scope()
        variables = min(predicate.arity + self.dice.pick((0, 0, 0, 1)), 3)
        body = self.body(scope, variables, self.dice.pick((0, 1, 1, 2) if variables else (1, 1, 2, 3)))
        if self.words.uses("negated heads", 0.1):
            return rule(self.dice.pick(("not ", "not not ")) + self.defined_atom(predicate, scope), body)
        return rule(self.defined_atom(predicate, scope), body)

    def even_loop(self, predicate: Predicate) -> list[str]:
        scope = Scope()
        body = [self.binder(variable, scope, 0.6) for variable in "XY"[: predicate.arity]]
        atom = predicate.applied(scope.tame if not scope.wild else self.words.leaves(Scope(), predicate.arity))
        other = "n" + atom.replace("-", "c", 1) if atom[0] == "-" else "n" + atom
        return [rule(atom, [*body, f"not {other}"]), rule(other, [*body, f"not {atom}"])]

    def constraint(self) -> str:
        variables = self.dice.between(0, self.local_variables())
        return rule("", self.body(Scope(), variables, self.dice.between(2 - min(variables, 1), 3), 0.2))

    def computed_values(self) -> list[str]:
        """A rule for the predicate of computed terms, and perhaps one that reads it."""
        words, dice = self.words, self.dice
        scope = Scope()
        body = [self.binder("X", scope, 0.4)] if dice.chance(0.5) else []
        if "assignments" in words.features:
            body.append(self.assignment(scope))
        rules = [rule(VALUE.applied([words.term(scope)]), body)]
        if dice.chance(0.5):
            scope = Scope(wild=["X"])
            head = words.head_atom(dice.pick(words.predicates), scope) if dice.chance(0.7) else ""
            rules.append(rule(head, ["v(X)", words.comparison(scope)]))
        return rules
