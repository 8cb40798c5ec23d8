//! The table of a body's variables: the user's own, and those that the passes add.

use super::Shape;
use proc_macro2::{Ident, Span};
use quote::format_ident;
use std::ops::{Index, IndexMut};
use syn::Type;
use syn::ext::IdentExt;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::machine) struct VariableId(pub usize);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Origin {
    /// One of the user's patterns binds it.
    Written,
    /// A parameter, or a part of one, that no pattern names.
    Unnamed,
    /// A temporary that lasts for a whole scope, as `f()` does in `let x = &f();`.
    Extended,
    /// An operand or a result that waits for a yield. Its one use moves it.
    Operand,
    /// The iterator of a `for`.
    Iterator,
    /// The coroutine of a `yield_from!`.
    Delegate,
    /// One of rustc's own temporaries. It has no name in the output, so it cannot be held.
    Temporary(Lifespan),
    /// A name that the closure captures: one from outside a `generator!`, or a `self` that a macro needs.
    Outer,
}

/// How long a plain function would keep a temporary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Lifespan {
    /// To the end of the `match`, `if let` or loop in whose head it is.
    Head,
    /// To the end of a statement that has a yield later on.
    Statement,
    /// Past the construct that it is in, and so past the piece of code that the output has it in.
    /// `Tables::outlasting` says when that shows.
    Outlasting,
}

/// Whether a variable is bound to a resume value that is only lent for one step.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Lent {
    No,
    /// It is bound to a part of that value, which may not be the borrowed part.
    Possibly,
    Certainly,
}

/// What closures may have to do with a type.
#[derive(Clone, Copy, Default)]
pub(in crate::machine) struct Closures {
    /// One of the body's own went into making it.
    pub are_own: bool,
    /// It may be one, or hold one. A macro may hide one.
    pub are_values: bool,
    /// One may be kept by an adaptor, until a method such as `collect` ends that.
    pub are_in_adaptors: bool,
    /// Whether it is `Copy` may depend on one, and rustc cannot yet say that of a closure.
    pub decide_copy: bool,
}

impl Closures {
    /// Whether it may be another type in a second copy of the body.
    pub fn are_in_its_type(self) -> bool {
        self.are_values || self.are_in_adaptors
    }

    pub fn or(self, other: Self) -> Self {
        Self {
            are_own: self.are_own || other.are_own,
            are_values: self.are_values || other.are_values,
            are_in_adaptors: self.are_in_adaptors || other.are_in_adaptors,
            decide_copy: self.decide_copy || other.decide_copy,
        }
    }
}

#[derive(Clone)]
pub(in crate::machine) struct Variable {
    /// What the output binds it as. It has the user's span, so errors and hygiene follow.
    pub ident: Ident,
    /// What messages and saves call it.
    pub name: String,
    pub origin: Origin,
    pub is_mutable: bool,
    /// The signature gives its type, so it cannot borrow a local.
    pub is_parameter: bool,
    pub shape: Shape,
    /// The type that values assigned to it are coerced to, if that is written.
    pub annotation: Option<Type>,
    pub lent: Lent,
    /// Its type is written, or is that of a number: no later use has to settle it.
    pub has_evident_type: bool,
    /// Its type cannot be asked about: rustc settles a closure's only after the whole body.
    pub is_unsettled: bool,
    pub closures: Closures,
    /// If it is a closure, the variables that it may have taken.
    pub owned_captures: Option<Vec<VariableId>>,
    /// Its written type suggests a pointer to a struct whose last field has no size.
    pub may_be_unsized: bool,
    /// It has a method called on it, or is taken apart. So it is not the name of a function.
    pub is_projected: bool,
    /// Where a raw pointer or a `Weak` is made of it, which could tell if it moved or was released.
    pub exposure: Option<Span>,
    /// It is the receiver of this call of the method of this name, which consumes it if it is of the function itself.
    pub own_call: Option<(VariableId, String)>,
    /// It is in the head of an `if let` of which only the `else` yields.
    pub ends_before_else: bool,
    /// It hides an earlier variable.
    pub shadows: bool,
    /// A later variable hides it.
    pub is_shadowed: bool,
    /// It shares its name with a variable that some `macro_rules!` keeps apart from it.
    pub is_ambiguous: bool,
}

#[derive(Clone)]
pub(in crate::machine) struct Variables {
    table: Vec<Variable>,
    /// The shape of a resume's value.
    pub input_shape: Shape,
    /// The body may fall back, so a question that is too early to ask can be answered with no.
    pub is_wary: bool,
}

impl Variables {
    pub fn new(input_shape: Shape, is_wary: bool) -> Self {
        Self {
            table: Vec::new(),
            input_shape,
            is_wary,
        }
    }

    pub fn add(&mut self, ident: Ident, origin: Origin, is_mutable: bool) -> VariableId {
        self.table.push(Variable {
            name: ident.unraw().to_string(),
            ident,
            origin,
            is_mutable,
            is_parameter: false,
            shape: Shape::Unknown,
            annotation: None,
            lent: Lent::No,
            has_evident_type: false,
            is_unsettled: false,
            closures: Closures {
                decide_copy: origin == Origin::Outer,
                ..Closures::default()
            },
            owned_captures: None,
            may_be_unsized: false,
            is_projected: false,
            exposure: None,
            own_call: None,
            ends_before_else: false,
            shadows: false,
            is_shadowed: false,
            is_ambiguous: false,
        });
        VariableId(self.table.len() - 1)
    }

    /// A variable of our own, whose name no user would choose.
    pub fn invent(&mut self, role: &str, origin: Origin, span: Span) -> VariableId {
        let ident = format_ident!("__{role}{}", self.table.len(), span = span);
        let id = self.add(ident, origin, true);
        self[id].name = role.to_owned();
        id
    }

    pub fn ids(&self) -> impl Iterator<Item = VariableId> + use<> {
        (0..self.table.len()).map(VariableId)
    }

    pub fn len(&self) -> usize {
        self.table.len()
    }
}

impl Variable {
    /// Whether generated code only ever borrows it, to get the next item.
    pub fn is_driven(&self) -> bool {
        matches!(self.origin, Origin::Iterator | Origin::Delegate)
    }

    /// Whether the output has no variable for it, so that it cannot be handed from step to step.
    pub fn is_out_of_reach(&self) -> bool {
        matches!(self.origin, Origin::Temporary(_) | Origin::Outer)
    }

    /// What a sentence calls it.
    pub fn description(&self) -> String {
        match self.origin {
            Origin::Written | Origin::Outer => format!("`{}`", self.name),
            Origin::Unnamed => self.name.clone(),
            Origin::Extended | Origin::Temporary(_) => "a temporary".to_owned(),
            Origin::Operand => "an operand".to_owned(),
            Origin::Iterator => "the loop's iterator".to_owned(),
            Origin::Delegate => "the delegate".to_owned(),
        }
    }
}

impl Index<VariableId> for Variables {
    type Output = Variable;

    fn index(&self, id: VariableId) -> &Variable {
        &self.table[id.0]
    }
}

impl IndexMut<VariableId> for Variables {
    fn index_mut(&mut self, id: VariableId) -> &mut Variable {
        &mut self.table[id.0]
    }
}
