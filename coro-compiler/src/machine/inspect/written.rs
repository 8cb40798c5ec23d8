//! Leads back from desugared code to what the user wrote, so that a diagram shows none of our names.
//!
//! ```text
//! let __for3 = into_iter(v); loop { match next(&mut __for3) { .. } }    =>    for x in v
//! let __result4; .. __result4 = 1; .. let n = __result4;                =>    1 .. let n = …;
//! ```

use crate::machine::cfg::{Graph, Statement, Terminator};
use crate::machine::hir::{
    ArmHead, Expr, Kind, LoopHead, Match, Operator, Origin, Pattern, Stmt, VariableId, Variables,
};
use crate::sorted::Map;
use proc_macro2::{LineColumn, Span};
use quote::ToTokens;

pub(super) struct Written {
    /// The loops that yield and the delegations, by where their heads and operands begin.
    constructs: Vec<(LineColumn, Expr)>,
    /// The value of each variable of ours that stands for one expression.
    values: Map<VariableId, Expr>,
}

/// What a diagram shows of a statement.
pub(super) enum Shown<'a> {
    Whole,
    /// Only the branches and jumps inside this value, which is shown where it is used.
    Branches(&'a Expr),
    /// This value, which is evaluated before a yield and used after it.
    Waiting(&'a Expr),
    /// This value, which a branch ends in.
    Value(&'a Expr),
    Nothing,
}

pub(super) fn is_generated(span: Span) -> bool {
    span.start() == span.end()
}

pub(super) fn is_ours(variables: &Variables, id: VariableId) -> bool {
    !matches!(variables[id].origin, Origin::Written | Origin::Outer)
}

impl Written {
    /// `body` is the resolved code of which `graph` was built.
    pub fn new(body: &Expr, graph: &Graph) -> Self {
        let mut written = Self {
            constructs: Vec::new(),
            values: Map::new(),
        };
        body.any(&mut |expr| {
            let head = match &expr.kind {
                Kind::Loop(it) if expr.suspends => match &it.head {
                    LoopHead::While(head) | LoopHead::For(_, head, _) => Some(head),
                    LoopHead::Forever => None,
                },
                Kind::Delegate(it) => it.0.value.as_ref(),
                _ => None,
            };
            let found = head.map(|it| (it.span.start(), expr.clone()));
            written.constructs.extend(found);
            false
        });
        let variables = &graph.tables.variables;
        for block in &graph.blocks {
            for statement in &block.statements {
                match statement {
                    Statement::Let(local) => {
                        written.bind(variables, &local.pattern, local.value.as_ref())
                    }
                    Statement::Code(code) => written.bind_inside(variables, code),
                    _ => {}
                }
            }
            if let Terminator::Match { scrutinee, arms } = &block.terminator
                && let [(only, _)] = &arms[..]
            {
                written.bind(variables, &only.pattern, Some(scrutinee));
            }
        }
        written
    }

    fn bind(&mut self, variables: &Variables, pattern: &Pattern, value: Option<&Expr>) {
        if let (Some(id), Some(value)) = (pattern.whole(), value)
            && is_ours(variables, id)
            && !is_an_argument(value)
        {
            self.values.insert(id, value.clone());
        }
    }

    fn bind_inside(&mut self, variables: &Variables, statement: &Stmt) {
        match statement {
            Stmt::Let(local) => self.bind(variables, &local.pattern, local.value.as_ref()),
            Stmt::Expr(
                Expr {
                    kind: Kind::Block(block),
                    ..
                },
                _,
            ) => {
                (block.statements.iter()).for_each(|it| self.bind_inside(variables, it));
            }
            _ => {}
        }
    }

    /// The expression that a variable of ours stands for, if there is only one.
    pub fn value(&self, id: VariableId) -> Option<&Expr> {
        self.values.get(&id)
    }

    fn construct_at(&self, span: Span) -> Option<&Expr> {
        let found = self.constructs.iter().find(|it| it.0 == span.start());
        found.map(|(_, construct)| construct)
    }

    pub fn is_head_of_a_while(&self, condition: &Expr) -> bool {
        matches!(self.construct_at(condition.span), Some(Expr { kind: Kind::Loop(it), .. })
            if matches!(it.head, LoopHead::While(_)))
    }

    /// The `for` or the `yield_from!` whose next item `scrutinee` asks for.
    pub fn driven_by(&self, variables: &Variables, scrutinee: &Expr) -> Option<&Expr> {
        let mut construct = None;
        scrutinee.any(&mut |expr| {
            let driven = expr.variable().filter(|it| variables[*it].is_driven());
            construct = driven.and_then(|it| self.construct_at(variables[it].ident.span()));
            construct.is_some()
        });
        construct
    }

    pub fn shown<'a>(&self, variables: &Variables, statement: &'a Stmt) -> Shown<'a> {
        let ours = |expr: &Expr| expr.variable().filter(|it| is_ours(variables, *it));
        let expr = match statement {
            Stmt::Let(local) => {
                let bound = local.pattern.whole().filter(|it| is_ours(variables, *it));
                return match (bound, &local.value) {
                    (_, Some(value)) if is_an_argument(value) => Shown::Nothing,
                    (Some(id), Some(value))
                        if waits(variables, id) && self.says(variables, value) =>
                    {
                        Shown::Waiting(value)
                    }
                    (Some(_), Some(value)) => Shown::Branches(value),
                    (Some(_), None) => Shown::Nothing,
                    // It takes apart a parameter or the item of a `for`, whose pattern is not here.
                    (None, Some(value))
                        if ours(value).is_some_and(|id| {
                            variables[id].origin != Origin::Operand && self.value(id).is_none()
                        }) =>
                    {
                        Shown::Nothing
                    }
                    _ => Shown::Whole,
                };
            }
            Stmt::Expr(expr, _) => expr,
            Stmt::Item(_) => return Shown::Whole,
        };
        let value = match (&expr.kind, expr.operation()) {
            (_, Some((Operator::Assign, [left, value]))) if ours(left).is_some() => value,
            (_, Some((Operator::Call, [_, value]))) if is_generated(expr.span) => value,
            // It only gives a variable of ours its type.
            (Kind::If(it), _) if is_generated(it.condition.span) && it.condition.is_constant() => {
                return Shown::Nothing;
            }
            _ => return Shown::Whole,
        };
        match self.says(variables, value) {
            true => Shown::Value(value),
            false => Shown::Nothing,
        }
    }

    /// Whether `value` has any of the user's code in it, and is not just passed on.
    pub fn says(&self, variables: &Variables, value: &Expr) -> bool {
        match (&value.kind, value.variable()) {
            (Kind::Input, _) => false,
            (_, Some(id)) if is_ours(variables, id) => {
                self.value(id).is_some_and(|it| self.says(variables, it))
            }
            _ => true,
        }
    }
}

fn waits(variables: &Variables, id: VariableId) -> bool {
    variables[id].origin == Origin::Operand && variables[id].name == "operand"
}

fn is_an_argument(value: &Expr) -> bool {
    matches!(&value.kind, Kind::Leaf(it) if matches!(&**it, syn::Expr::Verbatim(name) if name.to_string().starts_with("__argument")))
}

/// Whether an arm is one that a guard with a yield has left behind, and that is never taken.
pub(super) fn is_filler(head: &ArmHead) -> bool {
    head.attributes.iter().any(|it| {
        let text = it.meta.to_token_stream().to_string();
        is_generated(it.pound_token.span) && text.contains("unreachable_patterns")
    })
}

/// The `match` with which a guard that yields tries its pattern, if `expr` is the block around one.
pub(super) fn trial(expr: &Expr) -> Option<&Match> {
    let Kind::Block(block) = &expr.unwrapped().kind else {
        return None;
    };
    match (&block.label, &block.tail()?.kind) {
        (Some((label, _)), Kind::Match(trial)) if is_generated(label.ident.span()) => Some(trial),
        _ => None,
    }
}
