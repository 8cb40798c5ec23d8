//! Says whether code can be written out twice, and what that would cost.

use crate::machine::hir::{Expr, Kind, Operator, Shape, Stmt, Variables};
use crate::machine::structure::{Node, Value};

/// How many expressions a pass may repeat. It bounds the cost in compile time.
const MOST_REPEATED: usize = 600;

/// What some code has in it.
pub(super) struct Traits<'a> {
    variables: &'a Variables,
    expressions: usize,
    /// A closure or an item, of which a copy would be another, or a macro that may hide one.
    has_identity: bool,
    /// It can only be type-checked after the code that comes before it in the source.
    pub needs_inferred_types: bool,
}

impl<'a> Traits<'a> {
    pub fn new(variables: &'a Variables) -> Self {
        Self {
            variables,
            expressions: 0,
            has_identity: false,
            needs_inferred_types: false,
        }
    }

    pub fn can_be_repeated(&self) -> bool {
        !self.has_identity && self.expressions <= MOST_REPEATED
    }

    pub fn add(&mut self, node: &Node) {
        match node {
            Node::Code(code, _) => match &**code {
                Stmt::Expr(
                    Expr {
                        kind: Kind::If(branch),
                        ..
                    },
                    _,
                ) if !branch.condition.has_let() => {
                    self.condition(&branch.condition);
                    self.expr(&branch.then);
                    branch.otherwise.iter().for_each(|it| self.expr(it));
                }
                other => other.each_child(&mut |it| self.expr(it)),
            },
            Node::Goto(_, values)
            | Node::Repeat(values)
            | Node::Suspend(_, values, _)
            | Node::Enter {
                carried: values, ..
            } => {
                self.needs_inferred_types |=
                    values.iter().any(|it| matches!(it, Value::Remains(..)));
            }
            _ => {}
        }
    }

    fn expr(&mut self, expr: &Expr) {
        self.expressions += 1;
        self.has_identity |= expr.has_identity();
        self.needs_inferred_types |= match &expr.kind {
            Kind::Variable(name) => self.variables[name.variable].shape != Shape::Primitive,
            Kind::Operation(it) => matches!(it.operator, Operator::Method(_)),
            _ => false,
        };
        expr.each_child(&mut |it| self.expr(it));
    }

    /// A closure that is an argument in a condition is gone before anything could hold it.
    fn condition(&mut self, condition: &Expr) {
        use Operator::{And, Arithmetic, Compare, Method, Or, Paren};
        match (&condition.kind, condition.operation()) {
            (Kind::Closure(closure), _) => self.expr(&closure.body),
            (
                _,
                Some((operator @ (Paren | Arithmetic | Compare | And | Or | Method(_)), operands)),
            ) => {
                self.needs_inferred_types |= matches!(operator, Method(_));
                operands.iter().for_each(|it| self.condition(it));
            }
            _ => self.expr(condition),
        }
    }
}
