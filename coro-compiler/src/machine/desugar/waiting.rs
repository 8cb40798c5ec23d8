//! Decides how an operand waits for the yields of later operands.
//!
//! A value is evaluated into a variable. A place is left where it is, so that `v.push(yield_!())`
//! holds no borrow: naming it has no effect, provided that the later operands do not change it.

use super::Desugarer;
use crate::machine::hir::uses::{self, Action, Event, Evidence, Listener, Projection, Walk};
use crate::machine::hir::{
    Expr, Kind, Lifespan, Operator, Role, Shape, Stmt, VariableId, build, is_capitalised,
};
use crate::machine::methods;
use crate::machine::questions::{Hazard, Test};
use crate::machine::refusal::{HOIST, Refusal, Result, refuse};
use crate::std_macros::StdMacro;

/// What `later` does to the part of `variable` at `path`.
fn touches(variable: VariableId, path: &[Projection], later: &mut [Expr]) -> Vec<Event> {
    let mut events: Vec<Event> = later.iter_mut().flat_map(uses::events).collect();
    events.retain(|event| event.variable == variable && uses::overlap(&event.path, path));
    events
}

/// Lets code read a variable but not change it, by writing `(*&x)` for `x`.
fn freeze(expr: &mut Expr, variable: VariableId) {
    match expr.kind {
        Kind::Variable(name) if name.variable == variable => {
            let span = expr.span;
            let shared = build::borrow(expr.take(), false, span);
            *expr = build::parenthesised(build::dereference(shared, span), span);
        }
        _ => expr.each_child_mut(&mut |child| freeze(child, variable)),
    }
}

/// Collects the events of the code that goes on, and leaves out each block that ends in a jump.
struct Continuing(Vec<Event>);

impl Listener for Continuing {
    fn record(&mut self, event: Event) {
        self.0.push(event);
    }

    fn intercept(_: &mut Walk<Self>, expr: &mut Expr) -> bool {
        let Kind::Block(block) = &expr.kind else {
            return false;
        };
        matches!(block.statements.last(), Some(Stmt::Expr(last, _))
            if matches!(last.kind, Kind::Jump(_) | Kind::Return(_))
                || last.operation().is_some_and(|(it, _)| it.std_macro() == Some(StdMacro::Panic)))
    }
}

impl Desugarer<'_> {
    pub(super) fn wait_as_value(&mut self, operand: &mut Expr, later: &mut [Expr]) -> Result<()> {
        let can_stay = match &mut operand.kind {
            Kind::Operation(it) => match (&it.operator, &mut it.operands[..]) {
                (Operator::Paren, [inner]) => return self.wait_as_value(inner, later),
                (Operator::Borrow { is_mutable: false }, [place]) if place.is_constant() => true,
                (&Operator::Borrow { is_mutable }, [place]) => {
                    let events = uses::root(place).map(|(id, path)| touches(id, &path, later));
                    // A conflict with the borrow is an error in any function, and stays one.
                    let conflicts = |it: &Event| is_mutable || it.action.writes();
                    if !events.unwrap_or_default().iter().any(conflicts) {
                        return self.wait_as_place(place, Role::Borrowed, later);
                    }
                    false
                }
                (operator, _) if operator.std_macro() == Some(StdMacro::FormatArgs) => {
                    return self.wait_as_place(operand, Role::Place, later);
                }
                _ => false,
            },
            // In a variable, a closure would lose the signature that its position gives it.
            Kind::Closure(closure) => {
                let needs_position = matches!(&closure.syntax, syn::Expr::Closure(it)
                    if it.capture.is_none() || it.inputs.iter().any(|it| !matches!(it, syn::Pat::Type(_))));
                let mut captures = closure.captures.iter();
                let stays = needs_position
                    && captures.all(|it| touches(it.variable, &it.path, later).is_empty());
                (closure.captures.iter_mut()).for_each(|it| it.is_deferred = stays);
                stays
            }
            // A `&mut` is reborrowed where it stands, but would be moved into a variable.
            Kind::Variable(name) => {
                self.variables[name.variable].shape == Shape::Exclusive
                    && touches(name.variable, &[], later).is_empty()
            }
            // A constant or a unit struct is a value like any other, and a function is not.
            Kind::Leaf(leaf) => match &**leaf {
                syn::Expr::Path(_) => operand.item_name().is_some_and(|it| !is_capitalised(it)),
                other => matches!(other, syn::Expr::Lit(_) | syn::Expr::Verbatim(_)),
            },
            _ => false,
        };
        match can_stay {
            true => Ok(()),
            false => self.evaluate(operand),
        }
    }

    pub(super) fn wait_as_place(
        &mut self,
        place: &mut Expr,
        role: Role,
        later: &mut [Expr],
    ) -> Result<()> {
        match self.protect(place, role, later)? {
            true => self.evaluate_parts(place, later),
            false => self.evaluate(place),
        }
    }

    /// Keeps `later` from changing `place`. Tells whether it can stay, or must be copied now.
    pub(super) fn protect(&mut self, place: &Expr, role: Role, later: &mut [Expr]) -> Result<bool> {
        let Some((variable, path)) = uses::root(place) else {
            return Ok(true);
        };
        let events = touches(variable, &path, later);
        let drops_on_time = self.drops_on_time();
        let may_change = |event: &Event| match &event.action {
            Action::Mention => event.is_by_name,
            Action::Call(name) => drops_on_time && !methods::only_reads(name),
            // With no option rustc judges any change, in the fallback.
            action => action.writes() && (drops_on_time || event.path.len() < path.len()),
        };
        let name = &self.variables[variable].name;
        if events.iter().any(may_change) {
            let problem = format!("`{name}` may change between this use and the yield after it");
            return refuse(place.span, problem, HOIST);
        }
        // What is written through a raw pointer is no part of the pointer.
        let needs_copy = |event: &Event| {
            let is_beyond = event
                .path
                .iter()
                .skip(path.len())
                .any(|it| *it == Projection::Deref);
            event.action.writes() && (role == Role::Place || is_beyond)
        };
        if events.iter().any(needs_copy) {
            return Ok(false);
        }
        if events.iter().any(|it| it.action.writes()) {
            // The place is only named once the yield is over, so rustc cannot see this conflict.
            let mut walk = Walk::new(Continuing(Vec::new()));
            later
                .iter_mut()
                .for_each(|it| walk.value(it, Evidence::Some));
            let is_change = |it: &&Event| {
                it.variable == variable && it.action.writes() && uses::overlap(&it.path, &path)
            };
            if let Some(change) = walk.listener.0.iter().find(is_change) {
                let problem = format!("this changes `{name}` while an earlier operand is using it");
                return refuse(change.span, problem, HOIST);
            }
        } else if events.iter().any(|it| matches!(it.action, Action::Call(_))) {
            later.iter_mut().for_each(|it| freeze(it, variable));
        }
        Ok(true)
    }

    /// Evaluates the operands inside a place.
    fn evaluate_parts(&mut self, place: &mut Expr, later: &mut [Expr]) -> Result<()> {
        let is_operand = self.is_operand(place);
        match &mut place.kind {
            Kind::Leaf(_) => return Ok(()),
            Kind::Variable(name) if !is_operand => {
                name.is_deferred = true;
                return Ok(());
            }
            Kind::Operation(it) => match (&it.operator, &mut it.operands[..]) {
                (Operator::Pure, _) => return Ok(()),
                (Operator::Paren | Operator::Field(_) | Operator::Deref, [inner]) => {
                    return self.evaluate_parts(inner, later);
                }
                (Operator::Borrow { .. }, [inner]) => {
                    return self.wait_as_place(inner, Role::Borrowed, later);
                }
                (Operator::Index, _) => return self.check_bounds(place, later),
                (operator, [_, arguments @ ..])
                    if operator.std_macro() == Some(StdMacro::FormatArgs) =>
                {
                    let mut arguments = arguments.iter_mut();
                    return arguments
                        .try_for_each(|it| self.wait_as_place(it, Role::Borrowed, later));
                }
                _ => {}
            },
            _ => {}
        }
        self.evaluate(place)?;
        self.make_rvalue(place);
        Ok(())
    }

    /// Indexes now, for the panic, and leaves `element` to index again after the yield.
    fn check_bounds(&mut self, element: &mut Expr, later: &mut [Expr]) -> Result<()> {
        let Kind::Operation(indexing) = &mut element.kind else {
            return Ok(());
        };
        let [container, index] = &mut indexing.operands[..] else {
            return Ok(());
        };
        match container.is_place() && !self.is_operand(container) {
            true => self.evaluate_parts(container, later)?,
            false => self.evaluate(container)?,
        }
        match &mut index.kind {
            Kind::Operation(range) if matches!(range.operator, Operator::Range) => {
                (range.operands.iter_mut()).try_for_each(|end| self.wait_as_value(end, later))?;
            }
            _ => self.wait_as_value(index, later)?,
        }
        let span = container.span;
        let mut probe = indexing.clone();
        probe.operands[0] = build::borrow(probe.operands[0].take(), false, span);
        let borrow = self.name_temporary(&mut probe.operands[0], Lifespan::Statement);
        let problem =
            "this element would be borrowed across a yield, and its container is not one of std's";
        let refusal = Refusal::new(span, problem, HOIST);
        (self.hazards).push(Hazard::new(Test::PureIndex.of(borrow).negated(), refusal));
        let element = build::borrow(Expr::new(Kind::Operation(probe), span), false, span);
        self.push(Stmt::Let(Box::new(build::local(
            build::wildcard(),
            Some(element),
        ))))?;
        self.make_rvalue(&mut indexing.operands[0]);
        Ok(())
    }
}
