//! Desugaring: reduces the code that yields to a small [`core`] language.
//!
//! `for`, `while`, `yield_from!`, `&&` and guards become loops and branches. A yield inside an
//! expression becomes a statement, and the operands that come before it wait in variables:
//!
//! ```text
//! f(a(), yield_!(1));    =>    let t0 = a(); yield 1; let t1 = input; f(t0, t1);
//! ```
//!
//! Code with no yield in it is left as it was written. This file has the output and the ways to add
//! to it. `statements`, `control`, `loops`, `guards`, `yields` and `assertions` each lower a kind of
//! construct. `operands` and `waiting` split all other expressions, and `temporaries` gives a
//! variable to each temporary that a yield may cut short. `recursion` finds a function's calls of itself.

mod assertions;
mod control;
mod core;
mod guards;
mod items;
mod loops;
mod operands;
mod recursion;
mod savable;
mod statements;
mod temporaries;
mod waiting;
mod yields;

pub(super) use self::core::{Braces, Statement};
pub(super) use recursion::OwnCalls;
pub(super) use statements::argument_name;

use super::hir::{
    Expr, Kind, LabelId, Lifespan, Origin, Shape, Stmt, VariableId, Variables, build,
};
use super::questions::{Condition, Hazard};
use super::refusal::{Result, refuse};
use super::resolve::{Argument, Features, Resolved};
use crate::definition::Definition;
use crate::sorted::Map;
use proc_macro2::{Span, TokenStream};
use syn::Item;

pub(super) struct Core {
    pub statements: Vec<Statement>,
    pub tables: Tables,
}

/// What every later pass knows of the body, beside its code.
pub(super) struct Tables {
    pub variables: Variables,
    pub arguments: Vec<Argument>,
    /// The variables around a `generator!` that it does not take.
    pub outer: Vec<VariableId>,
    /// The items that go at the top of the coroutine.
    pub items: Vec<Item>,
    pub features: Features,
    pub own_calls: Option<OwnCalls>,
    /// The conditions found so far under which the state machine will not do.
    pub hazards: Vec<Hazard>,
    /// For each temporary of `Lifespan::Outlasting`, when something could tell that it ends early.
    pub outlasting: Map<VariableId, Condition>,
}

pub(super) fn desugar(mut resolved: Resolved, definition: &Definition) -> Result<Core> {
    if let Some(failure) = resolved.failure {
        return Err(failure);
    }
    let (own_calls, hazards) = recursion::find(&mut resolved, definition);
    let mut desugarer = Desugarer {
        definition,
        variables: resolved.variables,
        labels: resolved.labels,
        output: Vec::new(),
        targets: Vec::new(),
        loops: 0,
        extended: 0,
        items: Vec::new(),
        hazards,
        outlasts: Condition::No,
        outlasting: Map::new(),
    };
    desugarer.body(resolved.parameters, resolved.body)?;
    Ok(Core {
        statements: desugarer.output,
        tables: Tables {
            variables: desugarer.variables,
            arguments: resolved.arguments,
            outer: resolved.outer,
            items: desugarer.items,
            features: resolved.features,
            own_calls,
            hazards: desugarer.hazards,
            outlasting: desugarer.outlasting,
        },
    })
}

struct Desugarer<'a> {
    definition: &'a Definition,
    variables: Variables,
    labels: usize,
    /// The statements so far of the innermost construct.
    output: Vec<Statement>,
    /// The loops and blocks around the current code that yield, with where their value goes.
    targets: Vec<(LabelId, Destination)>,
    /// How many of those are loops.
    loops: usize,
    /// How many variables have the origin `Extended`. Saves number them.
    extended: usize,
    items: Vec<Item>,
    hazards: Vec<Hazard>,
    /// When something runs between the end of the current construct and that of its temporaries.
    outlasts: Condition,
    outlasting: Map<VariableId, Condition>,
}

/// Where the value of an expression goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Destination {
    /// `expr;`
    Discard,
    /// It must be `()`.
    Unit,
    Return,
    Assign(VariableId),
}

impl Destination {
    fn is_ignored(self) -> bool {
        matches!(self, Self::Discard | Self::Unit)
    }
}

impl Desugarer<'_> {
    /// Whether every drop must happen when it would in a plain function.
    fn drops_on_time(&self) -> bool {
        self.definition.may_fall_back()
    }

    fn new_label(&mut self) -> LabelId {
        self.labels += 1;
        LabelId(self.labels - 1)
    }

    /// The statements that `inside` adds.
    fn nested(&mut self, inside: impl FnOnce(&mut Self) -> Result<()>) -> Result<Vec<Statement>> {
        let outer = std::mem::take(&mut self.output);
        let result = inside(self);
        let statements = std::mem::replace(&mut self.output, outer);
        result.map(|()| statements)
    }

    /// Adds a block, of which `inside` adds the statements. It is given the block's label.
    fn scoped(
        &mut self,
        braces: Braces,
        inside: impl FnOnce(&mut Self, LabelId) -> Result<()>,
    ) -> Result<()> {
        let label = self.new_label();
        let body = self.nested(|this| inside(this, label))?;
        self.output.push(Statement::Block {
            label,
            braces,
            body,
        });
        Ok(())
    }

    /// Adds a statement that has no yield in it.
    fn push(&mut self, mut statement: Stmt) -> Result<()> {
        let mut result = Ok(());
        statement.each_child_mut(&mut |child| {
            if result.is_ok() {
                result = self.link_jumps(child);
            }
        });
        self.output.push(match statement {
            Stmt::Let(local) => Statement::Let(*local),
            other => Statement::Code(other),
        });
        result
    }

    /// Adds `let id = value;`, or `let id;`.
    fn declare(
        &mut self,
        id: VariableId,
        ty: Option<syn::Type>,
        value: Option<Expr>,
    ) -> Result<()> {
        let pattern = build::binding(&self.variables, id, ty);
        self.push(Stmt::Let(Box::new(build::local(pattern, value))))
    }

    /// A variable of our own, for `value`.
    fn invent(&mut self, role: &str, origin: Origin, value: &Expr) -> VariableId {
        let id = self.variables.invent(role, origin, value.span);
        self.variables[id].shape = Shape::of(value, &self.variables);
        self.variables[id].is_unsettled = value.is_unsettled(&self.variables);
        self.variables[id].closures = value.closures(&self.variables);
        if origin == Origin::Extended {
            self.extended += 1;
            self.variables[id].name = format!("temporary {}", self.extended);
        }
        id
    }

    /// Evaluates `value` now, into a variable that takes its place.
    fn spill(&mut self, value: &mut Expr, role: &str) -> Result<()> {
        let id = self.invent(role, Origin::Operand, value);
        let mut value = std::mem::replace(value, self.name(id));
        self.watch_value(&mut value, Lifespan::Statement)?;
        self.declare(id, None, Some(value))
    }

    /// A use of one of our own variables.
    fn name(&self, id: VariableId) -> Expr {
        build::variable(id, self.variables[id].ident.span())
    }

    /// As [`Self::name`], for errors to find at `span`.
    fn name_at(&self, id: VariableId, span: Span) -> Expr {
        build::variable(id, self.variables[id].ident.span().located_at(span))
    }

    fn is_operand(&self, expr: &Expr) -> bool {
        (expr.variable()).is_some_and(|id| self.variables[id].origin == Origin::Operand)
    }

    /// The statement that hands a yield-free `value` to `destination`.
    fn delivery(&self, value: Expr, destination: Destination) -> Stmt {
        let span = Span::call_site();
        match destination {
            // `t;` would drop it just as well, but with a warning.
            Destination::Discard if self.is_operand(&value) => {
                build::statement(build::runtime("drop", vec![value]))
            }
            Destination::Discard => build::statement(value),
            Destination::Unit if matches!(value.kind, Kind::Block(_)) => Stmt::Expr(value, None),
            Destination::Unit => Stmt::Expr(build::braced(value, span), None),
            Destination::Assign(id) => build::statement(build::assign(self.name(id), value)),
            Destination::Return => {
                build::statement(Expr::new(Kind::Return(Some(Box::new(value))), span))
            }
        }
    }

    /// Where the value of `target` goes, if that construct yields.
    fn destination_of(&self, target: Option<LabelId>) -> Option<Destination> {
        let found = self.targets.iter().rfind(|(id, _)| Some(*id) == target);
        found.map(|(_, destination)| *destination)
    }

    /// Finds the jumps out of yield-free code, and has each deliver its value before it goes.
    fn link_jumps(&mut self, expr: &mut Expr) -> Result<()> {
        if self.targets.is_empty() {
            return Ok(());
        }
        let mut result = Ok(());
        expr.each_child_mut(&mut |child| {
            if result.is_ok() {
                result = self.link_jumps(child);
            }
        });
        match &mut expr.kind {
            Kind::Jump(jump) if !jump.leaves_split_code => {
                let Some(destination) = self.destination_of(jump.target) else {
                    return result;
                };
                jump.leaves_split_code = true;
                let needs_unit = !jump.is_continue && !destination.is_ignored();
                let unit = needs_unit.then(|| build::unit(expr.span));
                if let Some(value) = jump.value.take().or(unit) {
                    let statements = vec![
                        self.delivery(value, destination),
                        Stmt::Expr(expr.take(), None),
                    ];
                    *expr = build::block(statements, Span::call_site());
                }
            }
            Kind::Opaque(call) => {
                let mut jumps = call
                    .jumps
                    .iter()
                    .filter(|it| it.is_certain || self.drops_on_time());
                if let Some(jump) = jumps.find(|it| self.destination_of(Some(it.target)).is_some())
                {
                    let word = if jump.is_continue {
                        "continue"
                    } else {
                        "break"
                    };
                    let name = crate::syntax::macro_name(&call.call)
                        .map(ToString::to_string)
                        .unwrap_or_default();
                    let problem = format!(
                        "a state machine cannot follow a `{word}` of a loop that yields inside `{name}!`"
                    );
                    return refuse(
                        jump.span,
                        problem,
                        &format!("write the `{word}` outside the macro"),
                    );
                }
            }
            _ => {}
        }
        result
    }

    /// The body as tokens, to count the uses of a name in.
    fn source(&self) -> TokenStream {
        quote::ToTokens::to_token_stream(&self.definition.body)
    }
}

#[cfg(test)]
mod tests {
    use crate::machine::testing::desugared;

    #[test]
    fn an_operand_waits_in_a_variable() {
        assert_eq!(
            desugared("f(a(), yield_!(1));"),
            "let __operand0 = a(); yield 1; let __input1 = __input; f(__operand0, __input1); return;"
        );
    }

    #[test]
    fn a_place_is_named_after_the_yield() {
        let code = desugared("let mut v = make(); v.push(yield_!());");
        assert!(
            code.contains("yield (); let __input1 = __input; v.push(__input1);"),
            "{code}"
        );
    }

    #[test]
    fn a_while_becomes_a_loop() {
        assert_eq!(
            desugared("while c() { yield_!(); }"),
            "'l0: { loop { 'l1: { if c() { 'l2: { yield (); } } else { break 'l0; } } } } return;"
        );
    }
}
