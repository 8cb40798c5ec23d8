//! Questions about types, which only rustc can answer.
//!
//! A [`Condition`] is a formula over such questions. The output has rustc work it out by method
//! resolution, as the type `Yes` or the type `No`. A [`Hazard`] is a condition under which the state
//! machine would be wrong, or would not build.
//!
//! ```text
//! let w = make(); w.path(); yield_!()    =>    hazard: not MemoryOnly(w)
//! ```

use super::hir::{Origin, Shape, VariableId, Variables};
use super::refusal::Refusal;
use syn::Member;

#[derive(Clone, PartialEq)]
pub(super) enum Condition {
    Yes,
    No,
    Is(Test, Subject),
    /// A macro that is not std's turns out to expand to this.
    Hides(Hidden),
    /// The body is of an edition before 2024.
    OldEdition,
    Not(Box<Condition>),
    All(Vec<Condition>),
    Any(Vec<Condition>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hidden {
    Yield,
    Break,
}

/// The type of a variable, or of one of its fields.
#[derive(Clone, PartialEq)]
pub(super) struct Subject {
    pub variable: VariableId,
    pub fields: Vec<Member>,
}

/// Each has a type of the same name in the runtime, which lists the types that pass it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Test {
    /// Dropping it only frees memory, so nobody can tell when that happens.
    MemoryOnly,
    /// It has a `Drop` of its own or is one of std's handles, by the rules of `machine`.
    Destructor,
    Copy,
    /// No closure is a part of it, so that rustc can tell whether it is `Copy`.
    Settled,
    /// A use by value leaves it as it was: it is `Copy`, or a `&mut`.
    Reusable,
    /// No field can be moved out of it.
    Indivisible,
    Boxed,
    /// An array or a boxed slice.
    Slice,
    Shared,
    /// A reference to something that is `MemoryOnly`.
    BorrowedMemory,
    Exclusive,
    /// It implements `Deref`.
    Pointer,
    /// It is one of std's types that have no lifetime.
    Static,
    /// It is, or has inside it, a reference or one of std's types that borrow.
    Borrowing,
    Iterator,
    IntoIterator,
    /// It implements `BufRead`.
    Reader,
    Clone,
    Default,
    Unpin,
    /// The guard of a lock or of a `RefCell`.
    Guard,
    /// One of std's collections, pointers or handles.
    Standard,
    Option,
    Result,
    /// These five are std's owners, by the methods with which they lend what they own.
    Collection,
    Map,
    Sequence,
    Text,
    Lock,
    /// A `&mut` to a built-in number or a `bool`.
    PrimitivePlace,
    Primitive,
    /// A `&` to a container that indexing does nothing to.
    PureIndex,
    /// It is what the function itself returns.
    OwnResult,
}

/// A condition under which a state machine will not do.
#[derive(Clone)]
pub(super) struct Hazard {
    pub condition: Condition,
    pub refusal: Refusal,
    pub severity: Severity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Severity {
    /// The body falls back, or under `machine` the build fails.
    Refuse,
    /// The build fails, since a future could not do it either.
    Error,
    /// The state machine is allowed to differ from a plain function here.
    Warning,
}

impl Hazard {
    pub fn new(condition: Condition, refusal: Refusal) -> Self {
        Self {
            condition,
            refusal,
            severity: Severity::Refuse,
        }
    }
}

impl Test {
    pub fn of(self, variable: VariableId) -> Condition {
        self.at(variable, &[])
    }

    pub fn at(self, variable: VariableId, fields: &[Member]) -> Condition {
        let fields = fields.to_vec();
        Condition::Is(self, Subject { variable, fields })
    }
}

/// Builds conditions, and answers at once what the syntax has settled.
#[derive(Clone, Copy)]
pub(super) struct Oracle<'a>(pub &'a Variables);

impl Oracle<'_> {
    /// Whether the type of a variable, or of its `fields`, passes `test`. Where that type cannot be
    /// asked about, the answer is `unknown`.
    pub fn ask(self, test: Test, id: VariableId, fields: &[Member], unknown: bool) -> Condition {
        let variable = &self.0[id];
        let shape = if fields.is_empty() {
            variable.shape
        } else {
            Shape::Unknown
        };
        match test {
            Test::MemoryOnly if shape.is_inert() => Condition::Yes,
            // A name from outside may be that of a function, which cannot be asked about.
            Test::MemoryOnly if variable.owned_captures.is_some() && fields.is_empty() => {
                let parts = variable.owned_captures.iter().flatten();
                Condition::all(
                    parts
                        .map(|&it| {
                            self.is(test, it, &[])
                                .and((self.0[it].origin != Origin::Outer).into())
                        })
                        .collect(),
                )
            }
            Test::Destructor if shape.is_inert() => Condition::No,
            Test::Copy | Test::Reusable if shape.is_copy() => Condition::Yes,
            Test::Reusable | Test::Indivisible if shape == Shape::Exclusive => Condition::Yes,
            Test::Shared if shape.is_inert() && shape != Shape::Copy => {
                (shape == Shape::Shared).into()
            }
            Test::Exclusive if shape.is_inert() => (shape == Shape::Exclusive).into(),
            Test::Static if shape.is_number_or_range() => Condition::Yes,
            Test::Borrowing if matches!(shape, Shape::Shared | Shape::Exclusive) => Condition::Yes,
            _ if variable.is_unsettled && test != Test::Destructor => unknown.into(),
            // Nor can rustc yet say this of a closure.
            Test::Unpin if variable.closures.are_own || variable.closures.decide_copy => {
                Condition::Yes
            }
            Test::Indivisible => test.at(id, fields).unless(Test::Boxed.at(id, fields)),
            _ if unknown && self.is_wary(test, id) => test
                .at(id, fields)
                .or(Test::Settled.at(id, fields).negated()),
            _ => test.at(id, fields),
        }
    }

    /// Whether the question must only be put to a type that is `Settled`. Any other then fails it.
    pub fn is_wary(self, test: Test, id: VariableId) -> bool {
        let depends_on_copy = matches!(
            test,
            Test::MemoryOnly | Test::Copy | Test::Reusable | Test::Indivisible | Test::Clone
        );
        depends_on_copy && self.0.is_wary && self.0[id].closures.decide_copy
    }

    /// As [`Self::ask`], where a type that cannot be asked about does not pass.
    pub fn is(self, test: Test, id: VariableId, fields: &[Member]) -> Condition {
        self.ask(test, id, fields, false)
    }

    pub fn is_any(self, tests: Vec<Test>, id: VariableId, fields: &[Member]) -> Condition {
        Condition::any(
            tests
                .into_iter()
                .map(|it| self.is(it, id, fields))
                .collect(),
        )
    }

    /// Whether a call of `method` on the variable is one of the function itself, which consumes it.
    pub fn is_taken_by_own_call(self, id: VariableId, method: &str) -> Condition {
        match &self.0[id].own_call {
            Some((call, name)) if name == method => Test::OwnResult.of(*call),
            _ => Condition::No,
        }
    }

    /// Whether the variable, or one of the first `count - 1` fields on the way, passes `test`.
    pub fn is_along(
        self,
        test: Test,
        id: VariableId,
        fields: &[Member],
        count: usize,
    ) -> Condition {
        Condition::any(
            (0..count)
                .map(|it| self.is(test, id, &fields[..it]))
                .collect(),
        )
    }
}

impl From<bool> for Condition {
    fn from(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }
}

// Each constructor folds constants, so that what the syntax has settled is never asked.
impl Condition {
    pub fn negated(self) -> Self {
        match self {
            Self::Yes => Self::No,
            Self::No => Self::Yes,
            Self::Not(inner) => *inner,
            other => Self::Not(Box::new(other)),
        }
    }

    pub fn and(self, other: Self) -> Self {
        Self::all(vec![self, other])
    }

    pub fn or(self, other: Self) -> Self {
        Self::any(vec![self, other])
    }

    pub fn unless(self, other: Self) -> Self {
        self.and(other.negated())
    }

    pub fn all(parts: Vec<Self>) -> Self {
        Self::joined(parts, Self::Yes, Self::All)
    }

    pub fn any(parts: Vec<Self>) -> Self {
        Self::joined(parts, Self::No, Self::Any)
    }

    /// `neutral` is the constant that changes nothing. The other one decides the whole.
    fn joined(parts: Vec<Self>, neutral: Self, join: fn(Vec<Self>) -> Self) -> Self {
        let mut kept: Vec<Self> = Vec::new();
        for part in parts {
            match part {
                _ if part == neutral || kept.contains(&part) => {}
                Self::Yes | Self::No => return part,
                _ if kept.contains(&part.clone().negated()) => return neutral.negated(),
                _ => kept.push(part),
            }
        }
        match kept.len() {
            0 => neutral,
            1 => kept.remove(0),
            _ => join(kept),
        }
    }

    /// Visits each variable whose type the formula asks about.
    pub fn each_subject(&self, visit: &mut dyn FnMut(VariableId)) {
        match self {
            Self::Yes | Self::No | Self::Hides(_) | Self::OldEdition => {}
            Self::Is(_, subject) => visit(subject.variable),
            Self::Not(inner) => inner.each_subject(visit),
            Self::All(parts) | Self::Any(parts) => {
                parts.iter().for_each(|it| it.each_subject(visit))
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn constants_are_folded() {
        let question = || Test::Copy.of(VariableId(0));
        assert!(question().and(Condition::Yes) == question());
        assert!(question().unless(Condition::Yes) == Condition::No);
        assert!(question().or(Condition::Yes) == Condition::Yes);
        assert!(question().or(question()).negated().negated() == question());
        assert!(Condition::all(Vec::new()) == Condition::Yes);
    }
}
