//! The types that a body's variables and expressions can have.

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Type {
    Unit,
    Int,
    Bool,
    D,
    Option,
    Text,
    Array,
    List,
    Pair,
    Result,
    /// `(D, D)`
    Tuple,
    Wrapper,
    Counted,
    /// `Box<dyn Guard>`
    Dyn,
    // Only variables have the types from here on.
    /// `&[i32]`, of something outside the coroutine unless it has a lender.
    Slice,
    /// `&mut Vec<i32>`, likewise.
    Out,
    /// `impl Fn() -> i32`
    Closure,
    /// `&D`, of a local.
    Ref,
    /// `&mut i32`, of a local.
    Mut,
    /// `&mut D`, of a local.
    RefMut,
    /// The function's type parameter.
    Generic,
}

/// Each type, how Rust spells it, and its simplest expression.
const TYPES: [(Type, &str, &str); 21] = [
    (Type::Unit, "()", "()"),
    (Type::Int, "i32", "1"),
    (Type::Bool, "bool", "flip(0)"),
    (Type::D, "D", "d(0)"),
    (Type::Option, "Option<D>", "maybe(0)"),
    (Type::Text, "String", "String::new()"),
    (Type::Array, "[i32; 3]", "[1; 3]"),
    (Type::List, "Vec<i32>", "vec![1]"),
    (Type::Pair, "Pair", "pair(0)"),
    (Type::Result, "Result<i32, D>", "attempt(0, 1)"),
    (Type::Tuple, "(D, D)", "tuple(0)"),
    (Type::Wrapper, "Wrapper", "wrapper(0)"),
    (Type::Counted, "Counted", "counted(0)"),
    (Type::Dyn, "Box<dyn Guard>", "erased(0)"),
    (Type::Slice, "&[i32]", "&[4, 5, 6]"),
    (Type::Out, "&mut Vec<i32>", "leaked()"),
    (Type::Closure, "_", "|| 1"),
    (Type::Ref, "&D", "&d(0)"),
    (Type::Mut, "&mut i32", "&mut 1"),
    (Type::RefMut, "&mut D", "&mut d(0)"),
    (Type::Generic, "G", "wrapper(0)"),
];

impl Type {
    /// The type that the grammar calls `name`.
    pub fn named(name: &str) -> Option<Self> {
        let mut types = TYPES.iter().map(|(ty, ..)| *ty);
        types.find(|ty| format!("{ty:?}") == name)
    }

    pub fn spelling(self) -> &'static str {
        TYPES[self as usize].1
    }

    pub fn simplest(self) -> &'static str {
        TYPES[self as usize].2
    }

    pub fn is_copy(self) -> bool {
        matches!(self, Self::Unit | Self::Int | Self::Bool | Self::Array)
    }

    pub fn has_destructor(self) -> bool {
        matches!(self, Self::D | Self::Option | Self::Counted)
    }

    /// Whether it implements `harness::Guard`.
    pub fn is_guard(self) -> bool {
        use Type::{Counted, D, Dyn, Generic, Pair, Tuple, Wrapper};
        matches!(self, D | Pair | Tuple | Wrapper | Counted | Dyn | Generic)
    }

    /// Whether it is a `&mut`.
    pub fn is_exclusive(self) -> bool {
        matches!(self, Self::Out | Self::Mut | Self::RefMut)
    }
}
