//! What a drawing says of a point or a block: its code, and the conditions of its edges.

use crate::machine::graph::{JumpId, PointId};
use crate::walk::visit::{self, Visit};
use std::collections::BTreeMap;
use syn::{Expr, Local, Pat, Stmt};

/// What `build` notes as it goes.
#[derive(Default)]
pub(in crate::machine) struct Captions {
    pub points: BTreeMap<PointId, Caption>,
    /// The `break` or `continue` that each jump out of yield-free code was.
    pub jumps: BTreeMap<usize, Expr>,
    /// The statements that are being traced, from the outside in.
    pub deferred: Vec<Caption>,
}

#[derive(Default)]
pub(in crate::machine) struct Caption {
    pub lines: Vec<Line>,
    pub exits: Vec<Exit>,
}

impl Caption {
    pub fn new(line: Line, exits: impl IntoIterator<Item = Exit>) -> Self {
        Self {
            lines: vec![line],
            exits: exits.into_iter().collect(),
        }
    }
}

#[expect(clippy::large_enum_variant, reason = "most lines are statements")]
pub(in crate::machine) enum Line {
    Code(Stmt),
    If(Expr),
    Match(Expr),
    Loop,
    While(Expr),
    For(Box<Pat>, Box<Expr>),
    Yield(Expr, JumpId),
    Return(Option<Expr>),
}

#[expect(clippy::large_enum_variant, reason = "most exits are patterns")]
pub(in crate::machine) enum Exit {
    True,
    False,
    /// With its guard.
    Pattern(Pat, Option<Box<Expr>>),
    Otherwise,
    Done,
}

impl Exit {
    pub fn of_let_else(local: &Local) -> [Self; 2] {
        let pattern: &Pat = match &local.pat {
            Pat::Type(typed) => &typed.pat,
            other => other,
        };
        [Self::Otherwise, Self::Pattern(pattern.clone(), None)]
    }
}

/// Whether the parts of `expr` get captions of their own.
pub(in crate::machine) fn is_branching(expr: &Expr) -> bool {
    use Expr::{Block, ForLoop, If, Loop, Match, Unsafe, While};
    matches!(
        expr,
        Block(_) | ForLoop(_) | If(_) | Loop(_) | Match(_) | Unsafe(_) | While(_)
    )
}

/// Whether the code inside `expr` does not run where it stands.
pub(super) fn runs_elsewhere(expr: &Expr) -> bool {
    matches!(expr, Expr::Async(_) | Expr::Closure(_) | Expr::Const(_))
}

pub(in crate::machine) fn has_branches(expr: &Expr) -> bool {
    struct Finder(bool);

    impl Visit<'_> for Finder {
        fn visit_expr(&mut self, expr: &Expr) {
            self.0 |= is_branching(expr);
            if !self.0 && !runs_elsewhere(expr) {
                visit::visit_expr(self, expr);
            }
        }
    }

    let mut finder: Finder = Finder(false);
    finder.visit_expr(expr);
    finder.0
}
