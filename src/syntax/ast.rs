//! The syntax tree: clingo's input language, and directives on the partial assignment.

use smallvec::SmallVec;

use super::Span;
use crate::report::DirectiveId;
use crate::symbol::{Functor, Name, Symbol};

/// The deepest that a [`Term`] can be nested, so that later passes may recurse. Ground functions are a single
/// [`TermKind::Symbol`], and do not count. Nor does the length of a [`Chain`].
pub(crate) const MAX_NESTING: usize = 200;

#[derive(Clone, Debug)]
pub(crate) struct Term {
    pub kind: TermKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum TermKind {
    /// An integer (also a negative one), a string, `#inf`, `#sup`, or a constant, function or tuple of such terms.
    /// `#const` has not been applied yet.
    Symbol(Symbol),
    Variable(Name),
    Anonymous,
    /// A function, or a tuple if the name is empty.
    Function(Name, Vec<Term>),
    /// `@name(...)`.
    Call(Name, Vec<Term>),
    Unary(UnaryOp, Box<Term>),
    Chain(Box<Chain>),
    /// Two or more bounds. `a..b..c` is `(a..b)..c`.
    Interval(Vec<Term>),
    /// Two or more alternatives. `f(a,b;c)` is the pool of `f(a,b)` and `f(c)`.
    Pool(Vec<Term>),
    /// `#random(N, key...)`, with at least one argument. Only in directives without a modifier.
    Random(Vec<Term>),
    /// `#restarts`. Only in directives without a modifier.
    Restarts,
}

/// Binary operations that are applied from left to right, as in `a+b-c` or `(a+b)*c`.
#[derive(Clone, Debug)]
pub(crate) struct Chain {
    /// Two or more.
    pub operands: SmallVec<[Term; 2]>,
    /// One for each operand after the first.
    pub links: SmallVec<[Link; 1]>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Link {
    pub operator: BinaryOp,
    /// From the start of the chain to the end of this operation.
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum UnaryOp {
    Minus,
    Complement,
    Absolute,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Modulo,
    Power,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Comparison {
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
}

impl Comparison {
    /// The comparison that holds for the swapped operands.
    pub fn swapped(self) -> Self {
        match self {
            Self::Less => Self::Greater,
            Self::LessEqual => Self::GreaterEqual,
            Self::Greater => Self::Less,
            Self::GreaterEqual => Self::LessEqual,
            symmetric => symmetric,
        }
    }

    /// The comparison that holds where this one does not.
    pub fn negated(self) -> Self {
        match self {
            Self::Less => Self::GreaterEqual,
            Self::LessEqual => Self::Greater,
            Self::Greater => Self::LessEqual,
            Self::GreaterEqual => Self::Less,
            Self::Equal => Self::NotEqual,
            Self::NotEqual => Self::Equal,
        }
    }

    #[inline]
    pub fn holds(self, order: std::cmp::Ordering) -> bool {
        match self {
            Self::Less => order.is_lt(),
            Self::LessEqual => order.is_le(),
            Self::Greater => order.is_gt(),
            Self::GreaterEqual => order.is_ge(),
            Self::Equal => order.is_eq(),
            Self::NotEqual => order.is_ne(),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Atom {
    pub functor: Functor,
    /// One list of arguments, or several for a pool such as `p(1,2;3)`. The atom `p` has one empty list.
    pub arguments: Vec<Vec<Term>>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Negation {
    None,
    Not,
    NotNot,
}

/// The values that a sign in a directive accepts: `+` is T, `-` is F, and letters stand for themselves.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Signs {
    pub t: bool,
    pub m: bool,
    pub f: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Literal {
    pub negation: Negation,
    pub kind: LiteralKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum LiteralKind {
    /// An atom. It has signs only where they are written, in a directive without a modifier.
    Atom(Atom, Option<Signs>),
    /// A chain such as `1 < X <= 3`, with at least one link.
    Comparison(Term, Vec<(Comparison, Term)>),
    Boolean(bool),
}

/// `literal : condition`. Without a colon there is no condition; `a :` has an empty one.
#[derive(Clone, Debug)]
pub(crate) struct Conditional {
    pub literal: Literal,
    pub condition: Option<Vec<Literal>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Count,
    Sum,
    SumPlus,
    Min,
    Max,
}

/// A bound, always read as `aggregate comparison term`: the left guard of `2 < #count {...}` is `Greater`, `2`.
#[derive(Clone, Debug)]
pub(crate) struct Guard {
    pub comparison: Comparison,
    pub term: Term,
}

#[derive(Clone, Debug)]
pub(crate) struct Element {
    /// `None` in a plain `{ ... }`, whose elements count their literals.
    pub tuple: Option<Vec<Term>>,
    /// The literal of a plain `{ ... }` or of an aggregate in a head.
    pub literal: Option<Literal>,
    pub condition: Vec<Literal>,
}

/// An aggregate in a body or a head. A plain `{ ... }` is a [`Function::Count`].
#[derive(Clone, Debug)]
pub(crate) struct Aggregate {
    pub function: Function,
    pub elements: Vec<Element>,
    /// At most two, the left one first.
    pub guards: Vec<Guard>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum BodyItem {
    Literal(Literal),
    Conditional(Literal, Vec<Literal>),
    Aggregate(Negation, Aggregate),
}

#[derive(Clone, Debug)]
pub(crate) enum Head {
    /// No element for a constraint, one without a condition for a normal rule.
    Disjunction(Vec<Conditional>),
    /// A choice, or an aggregate in the head.
    Aggregate(Aggregate),
}

/// A name with an arity, as in `-p/2`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Signature {
    pub functor: Functor,
    pub arity: usize,
}

impl Signature {
    /// `-p/2` for `p/2`, and the other way round.
    pub fn opposite(self) -> Self {
        Self { functor: Functor { negated: !self.functor.negated, ..self.functor }, ..self }
    }
}

/// `#heuristic head : condition. [weight@level]`
#[derive(Clone, Debug)]
pub(crate) struct Directive {
    pub id: DirectiveId,
    pub head: Atom,
    /// Whether the head is to be decided true or false.
    pub value: bool,
    pub condition: Vec<BodyItem>,
    pub weight: Option<Term>,
    pub level: Option<Term>,
}

/// `#program name(parameters).`
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub name: Name,
    pub parameters: Vec<Name>,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(crate) enum StatementKind {
    Rule {
        head: Head,
        body: Vec<BodyItem>,
    },
    /// A weak constraint, or one element of `#minimize` or `#maximize`. The latter's weight is under a unary minus.
    Cost {
        weight: Term,
        priority: Option<Term>,
        tuple: Vec<Term>,
        body: Vec<BodyItem>,
    },
    Directive(Directive),
    /// clingo's `#heuristic atom : body. [weight@priority, modifier]`.
    Modifier {
        id: DirectiveId,
        atom: Atom,
        body: Vec<BodyItem>,
        weight: Term,
        priority: Option<Term>,
        modifier: Term,
    },
    /// `#const name = value.`, which gives way to the host's value unless it is marked `[override]`.
    Const {
        name: Name,
        value: Term,
        overrides: bool,
    },
    /// `#show p/1.`, or `#show.` without a signature.
    ShowSignature(Option<Signature>),
    ShowTerm {
        term: Term,
        body: Vec<BodyItem>,
    },
    Defined(Signature),
    /// `#external atom : body. [value]`
    External {
        atom: Atom,
        body: Vec<BodyItem>,
        value: Option<Term>,
    },
    ProjectSignature(Signature),
    ProjectAtom {
        atom: Atom,
        body: Vec<BodyItem>,
    },
    /// One pair of nodes of an `#edge` statement.
    Edge {
        ends: [Term; 2],
        body: Vec<BodyItem>,
    },
    /// ASP-Core-2's `atom?`.
    Query(Atom),
}
