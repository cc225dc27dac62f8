//! The rules that grounding works on: one head at most, and a body of plain atoms and built-ins.

use super::expr::{Expr, Slot};
use crate::report::DirectiveId;
use crate::symbol::{Name, Symbol};
use crate::syntax::Span;
use crate::syntax::ast::{Comparison, Function, Signature};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct PredId(pub u32);

impl PredId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Role {
    /// A predicate of the program.
    User(Signature),
    Helper,
    /// The bindings for which an aggregate, or the like, is needed. Once all are known, they count as facts.
    Context,
    /// The tuples of an aggregate: `key` columns for its global variables, then the weight, then the rest.
    Elements {
        key: usize,
        function: Function,
    },
    /// Compares an aggregate with a bound: the key of its elements, then the bound.
    Aggregate(Aggregate),
    /// Combines the comparisons of one aggregate.
    Verdict,
    /// The body of a disjunctive rule. One of the [`Head::Disjunct`]s that it leads to must be true.
    Disjunction,
    /// The arguments of a target atom, then weight, priority and modifier.
    Modifier {
        target: PredId,
        directive: DirectiveId,
    },
}

impl Role {
    /// The same with other numbers for the predicates, if all that it mentions have one.
    pub fn renamed(mut self, name: impl Fn(PredId) -> Option<PredId>) -> Option<Self> {
        match &mut self {
            Self::Aggregate(Aggregate { elements: pred, .. }) | Self::Modifier { target: pred, .. } => {
                *pred = name(*pred)?
            }
            _ => {}
        }
        Some(self)
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Aggregate {
    pub elements: PredId,
    pub function: Function,
    /// Never `Equal`.
    pub comparison: Comparison,
    /// Whether the bounds are the values that the aggregate can take, rather than given by the rule's body.
    pub generates: bool,
}

impl Aggregate {
    /// Whether further elements can only make it true.
    pub fn is_monotone(self) -> bool {
        match self.comparison {
            _ if self.function == Function::Sum => false,
            Comparison::Less | Comparison::LessEqual => self.function == Function::Min,
            Comparison::Greater | Comparison::GreaterEqual => self.function != Function::Min,
            Comparison::Equal | Comparison::NotEqual => false,
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Pred {
    pub role: Role,
    pub arity: usize,
    /// Its rules cannot be instantiated lazily.
    pub needs_eager: bool,
    /// The same, but only since symbolic values depend on it. If it is too large, those are given up instead.
    pub feeds_integers: bool,
    /// It has externals, or says which atoms an earlier stage sees. Answer sets then depend on which instances of its
    /// rules are possible, whether they hold or not.
    pub is_declared: bool,
    /// It has a fact or a rule, or is `#defined`.
    pub defined: bool,
    /// No rule reads it and it is not shown, so its rules need not run until the host asks about it.
    pub is_dormant: bool,
    /// As the program is written, it has the same atoms in every answer set.
    pub is_fixed: bool,
    pub layering: Layering,
    /// Some layer above mentions it.
    pub is_seen_above: bool,
}

impl Pred {
    pub fn new(role: Role, arity: usize) -> Self {
        Self {
            role,
            arity,
            needs_eager: false,
            feeds_integers: false,
            is_declared: false,
            defined: !matches!(role, Role::User(_)),
            is_dormant: false,
            is_fixed: false,
            layering: Layering::Own,
            is_seen_above: false,
        }
    }
}

/// How a predicate relates to rules that are not in its program's list. See [`Compiled::extend`](super::Compiled::extend).
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Layering {
    Own,
    /// In a layer: the program below has it too.
    Imported,
    /// A layer above has rules for it.
    Derived,
}

/// Its arguments hold no operations, so matching it binds all its variables.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Atom {
    pub pred: PredId,
    pub args: Vec<Expr>,
    pub span: Span,
}

impl Atom {
    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.args.iter().for_each(|arg| arg.each_slot(visit));
    }

    /// The bytes outside the atom itself.
    pub fn memory(&self) -> usize {
        self.args.capacity() * size_of::<Expr>() + self.args.iter().map(Expr::memory).sum::<usize>()
    }

    /// The arguments, if all are constants.
    pub fn ground(&self) -> Option<Vec<Symbol>> {
        self.args.iter().map(|arg| if let Expr::Const(symbol) = *arg { Some(symbol) } else { None }).collect()
    }
}

/// `not atom`, or `not not atom`.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Negative {
    pub atom: Atom,
    pub twice: bool,
    /// The atom with wildcards that `atom` stands for.
    pub projects: Option<Box<Atom>>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Builtin {
    Compare(Comparison, Expr, Expr, Span),
    /// The slot is an integer between the two bounds.
    Range(Slot, [Expr; 2], Span),
    /// The slot is a result of a host function.
    Call(Slot, Name, Vec<Expr>, Span),
}

impl Builtin {
    pub fn span(&self) -> Span {
        let (Self::Compare(.., span) | Self::Range(.., span) | Self::Call(.., span)) = self;
        *span
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        match self {
            Self::Compare(_, left, right, _) => [left, right].iter().for_each(|side| side.each_slot(visit)),
            Self::Range(slot, ..) | Self::Call(slot, ..) => {
                visit(*slot);
                self.inputs().iter().for_each(|input| input.each_slot(visit));
            }
        }
    }

    /// What a range or a call needs to be bound.
    pub fn inputs(&self) -> &[Expr] {
        match self {
            Self::Compare(..) => &[],
            Self::Range(_, bounds, _) => bounds,
            Self::Call(_, _, arguments, _) => arguments,
        }
    }

    pub fn exprs_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Compare(_, left, right, _) => vec![left, right],
            Self::Range(_, bounds, _) => bounds.iter_mut().collect(),
            Self::Call(_, _, arguments, _) => arguments.iter_mut().collect(),
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Body {
    pub positive: Vec<Atom>,
    pub negative: Vec<Negative>,
    pub builtins: Vec<Builtin>,
}

impl Body {
    pub fn of(atom: Atom) -> Self {
        Self { positive: vec![atom], ..Self::default() }
    }

    pub fn not(atom: Atom) -> Self {
        Self { negative: vec![Negative { atom, twice: false, projects: None }], ..Self::default() }
    }

    pub fn extend(&mut self, other: &Self) {
        self.positive.extend_from_slice(&other.positive);
        self.negative.extend_from_slice(&other.negative);
        self.builtins.extend_from_slice(&other.builtins);
    }

    pub fn and(&self, other: &Self) -> Self {
        let mut both = self.clone();
        both.extend(other);
        both
    }

    /// The bytes outside the body itself.
    pub fn memory(&self) -> usize {
        self.positive.capacity() * size_of::<Atom>()
            + self.negative.capacity() * size_of::<Negative>()
            + self.builtins.capacity() * size_of::<Builtin>()
            + self.builtins.iter().flat_map(Builtin::inputs).map(Expr::memory).sum::<usize>()
            + self.atoms().map(Atom::memory).sum::<usize>()
    }

    /// With the atoms that negative literals project.
    pub fn atoms_mut(&mut self) -> impl Iterator<Item = &mut Atom> {
        let negative = self.negative.iter_mut().flat_map(|each| [Some(&mut each.atom), each.projects.as_deref_mut()]);
        self.positive.iter_mut().chain(negative.flatten())
    }

    pub fn atoms(&self) -> impl Iterator<Item = &Atom> {
        self.positive.iter().chain(self.negative.iter().map(|negative| &negative.atom))
    }

    /// Whether the atom at this place of [`Self::atoms`] has to be false.
    pub fn is_negated(&self, place: usize) -> bool {
        place.checked_sub(self.positive.len()).is_some_and(|place| !self.negative[place].twice)
    }

    pub fn each_slot(&self, visit: &mut impl FnMut(Slot)) {
        self.atoms().for_each(|atom| atom.each_slot(visit));
        self.builtins.iter().for_each(|builtin| builtin.each_slot(visit));
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Head {
    Constraint,
    Normal(Atom),
    Choice(Atom),
    /// One atom of the disjunction that the first positive body atom stands for. The rest of the body is facts.
    Disjunct(Atom),
    /// An atom that the host switches, with the value that it has until then. The body only limits the instances.
    External(Atom, Expr),
    /// An atom of a [`Role::Aggregate`]. The body is one atom, and the comparison must hold too.
    Aggregate(Atom),
}

impl Head {
    pub fn atom(&self) -> Option<&Atom> {
        match self {
            Self::Constraint => None,
            Self::Normal(atom)
            | Self::Choice(atom)
            | Self::Disjunct(atom)
            | Self::External(atom, _)
            | Self::Aggregate(atom) => Some(atom),
        }
    }

    /// Whether the head may stay false although the body holds.
    pub fn is_choice(&self) -> bool {
        matches!(self, Self::Choice(_) | Self::Disjunct(_) | Self::External(..))
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Rule {
    pub head: Head,
    pub body: Body,
    pub slots: usize,
    /// The statement that it comes from.
    pub span: Span,
}

impl Rule {
    /// The same with other numbers for the predicates, if all that it mentions have one.
    pub fn renamed(&self, name: impl Fn(PredId) -> Option<PredId>) -> Option<Self> {
        let mut rule = self.clone();
        let head = match &mut rule.head {
            Head::Constraint => None,
            Head::Normal(atom) | Head::Choice(atom) | Head::Disjunct(atom) => Some(atom),
            Head::External(atom, _) | Head::Aggregate(atom) => Some(atom),
        };
        for atom in rule.body.atoms_mut().chain(head) {
            atom.pred = name(atom.pred)?;
        }
        Some(rule)
    }

    /// Whether it neither negates nor counts, so that no new atom takes an instance away.
    pub fn is_positive(&self) -> bool {
        self.body.negative.is_empty() && !matches!(self.head, Head::Aggregate(_))
    }

    pub fn memory(&self) -> usize {
        size_of::<Self>() + self.head.atom().map_or(0, Atom::memory) + self.body.memory()
    }
}

/// The slots that a walk visits, each once and in order.
pub(crate) fn slots_of(walk: impl FnOnce(&mut dyn FnMut(Slot))) -> Vec<Slot> {
    let mut slots = Vec::new();
    walk(&mut |slot| slots.push(slot));
    slots.sort_unstable();
    slots.dedup();
    slots
}

/// Whether no instance of one atom is an instance of the other.
pub(crate) fn differ(left: &Atom, right: &Atom) -> bool {
    fn clash((left, right): (&Expr, &Expr)) -> bool {
        match (left, right) {
            (Expr::Const(left), Expr::Const(right)) => left != right,
            (Expr::Function(f, xs), Expr::Function(g, ys)) => {
                f != g || xs.len() != ys.len() || xs.iter().zip(ys).any(clash)
            }
            _ => false,
        }
    }
    left.pred != right.pred || left.args.iter().zip(&right.args).any(clash)
}
