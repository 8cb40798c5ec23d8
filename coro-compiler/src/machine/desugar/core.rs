//! The small language that is left of code that yields.
//!
//! A yield is a statement of its own, and so is every construct around one. Any expression in here
//! is free of yields, and is as the user wrote it but for the operands that have been taken out.
//!
//! ```text
//! statement = code | let | yield value | 'l: { statement* } | loop { statement* } | if | match
//!           | let .. else | break 'l | continue 'l | return value
//! ```

use crate::machine::hir::{ArmHead, Expr, LabelId, Local, Site, Stmt};
use syn::{Attribute, Item, ItemMacro, Token};

#[derive(Clone)]
pub(in crate::machine) enum Statement {
    Code(Stmt),
    /// A `let` whose variables may be in scope at a yield.
    Let(Local),
    /// A `let` whose value is the item of the next yield.
    Item(Local),
    /// Code that never runs, and is only there for inference.
    Dead(Stmt),
    /// A `macro_rules!`.
    Macro(Box<ItemMacro>),
    /// Afterwards, `Kind::Input` is the value of the resume.
    Yield(Expr, Site),
    /// A `break` of its label goes on after it.
    Block {
        label: LabelId,
        braces: Braces,
        body: Vec<Statement>,
    },
    /// It is the last statement of the block of the same label. A `continue` goes to its top.
    Loop {
        label: LabelId,
        body: Vec<Statement>,
    },
    If {
        condition: Expr,
        then: Vec<Statement>,
        otherwise: Vec<Statement>,
    },
    Match {
        scrutinee: Expr,
        arms: Vec<(ArmHead, Vec<Statement>)>,
    },
    LetElse {
        local: Local,
        otherwise: Vec<Statement>,
    },
    Break(LabelId),
    Continue(LabelId),
    /// `None` returns `()`.
    Return(Option<Expr>),
}

/// What each piece of a split block has to be put inside.
#[derive(Clone, Default)]
pub(in crate::machine) struct Braces {
    pub unsafety: Option<Token![unsafe]>,
    /// Lint levels.
    pub attributes: Vec<Attribute>,
    /// Items that each piece repeats.
    pub items: Vec<Item>,
}
