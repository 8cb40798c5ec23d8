//! Finds the calls that may be of the function itself. Only types can tell whether they are.
//!
//! ```text
//! fn walk(&self) {
//!     yield_from!(self.left.walk());        a frame on the machine's own stack, if it is this `walk`
//!     for x in self.right.walk() { .. }     a reason to fall back, if it is this `walk`
//! }
//! ```
//!
//! A state cannot contain itself, but a future can, since it is in a box.

use super::Desugarer;
use crate::definition::{Definition, Source};
use crate::front::{fingerprint, types};
use crate::machine::hir::{
    Expr, Kind, Operator, Origin, Position, Recursion, Stmt, Variables, is_capitalised,
};
use crate::machine::questions::{Hazard, Test};
use crate::machine::refusal::Refusal;
use crate::machine::resolve::Resolved;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::ext::IdentExt;

/// What is known of a body that calls its own name.
pub(in crate::machine) struct OwnCalls {
    /// The type that tells this instance of this function from every other.
    pub key: TokenStream,
    /// Some call is the operand of a `yield_from!`, and can be a frame.
    pub keeps_frames: bool,
}

struct Finder<'a> {
    definition: &'a Definition,
    variables: &'a mut Variables,
    /// The function is known to be in an `impl` or a trait, so `Self` can be named.
    has_self: bool,
    can_keep_frames: bool,
    keeps_frames: bool,
    hazards: Vec<Hazard>,
}

/// Marks the calls in the body. The hazards are those of the calls that cannot be frames.
pub(super) fn find(
    resolved: &mut Resolved,
    definition: &Definition,
) -> (Option<OwnCalls>, Vec<Hazard>) {
    let Some(identity) = &definition.identity else {
        return (None, Vec::new());
    };
    let name = &definition.name;
    if !resolved.body.any(&mut |it| calls(it, name)) {
        return (None, Vec::new());
    }
    let through_self = |it: &Expr| calls(it, name) && qualifier(it).is_some_and(|it| it == "Self");
    // A result that borrows a lent input would have another type at each resume.
    let result_is_lent =
        (types::lifetimes(&definition.return_type).iter()).any(|it| definition.loans.contains(it));
    let mut finder = Finder {
        definition,
        variables: &mut resolved.variables,
        has_self: has_receiver(definition) || resolved.body.any(&mut |it| through_self(it)),
        // A `self` that the closure captures would be the same in every frame.
        can_keep_frames: identity.generics.is_some()
            && !result_is_lent
            && resolved.outer.is_empty(),
        keeps_frames: false,
        hazards: Vec::new(),
    };
    finder.visit(&mut resolved.body, Position::Tail);
    if !finder.keeps_frames && finder.hazards.is_empty() {
        return (None, Vec::new());
    }
    let text = definition.body.to_token_stream().to_string();
    let hash = fingerprint::hash([name.as_str(), &text]);
    let own_type = (finder.has_self).then(|| quote!(::core::marker::PhantomData<Self>,));
    let generics = identity.generics.iter().flatten();
    let module = quote!(::coro::__private::machine::recursion);
    let own_calls = OwnCalls {
        key: quote!(#module::Key<{ #module::in_module(::core::module_path!(), #hash) }, (#own_type #(#generics,)*)>),
        keeps_frames: finder.keeps_frames,
    };
    (Some(own_calls), finder.hazards)
}

impl Desugarer<'_> {
    /// Notes that `call` consumes its receiver, if it is of this function and that takes `self` by value.
    pub(super) fn note_receiver(&mut self, call: &Expr) {
        let self_type = self
            .definition
            .parameters
            .first()
            .and_then(|it| it.ty.as_ref());
        if let Some(Recursion::Call(id)) = call.recursion
            && let Some((Operator::Method(name), [receiver, ..])) = call.operation()
            && !matches!(self_type, Some(syn::Type::Reference(_)))
        {
            let variable = match receiver.unwrapped().kind {
                Kind::Temporary(temporary, _) => Some(temporary),
                _ => receiver.variable(),
            };
            if let Some(variable) = variable {
                self.variables[variable].own_call = Some((id, name.clone()));
            }
        }
    }
}

fn has_receiver(definition: &Definition) -> bool {
    let first = definition.parameters.first();
    first.is_some_and(|it| matches!(&it.source, Source::Argument(name) if name == "self"))
}

/// Whether `expr` is a call of a function or method of this name.
fn calls(expr: &Expr, name: &str) -> bool {
    match expr.operation() {
        Some((Operator::Method(method), _)) => method.trim_start_matches("r#") == name,
        Some((Operator::Call, [callee, ..])) => {
            callee.item_name().is_some_and(|it| it.unraw() == name)
        }
        _ => false,
    }
}

/// The `a` of a call of `a::f`.
fn qualifier(call: &Expr) -> Option<&syn::Ident> {
    let Some((Operator::Call, [callee, ..])) = call.operation() else {
        return None;
    };
    let segments = &callee.item_path()?.segments;
    Some(&segments[segments.len().checked_sub(2)?].ident)
}

fn is_bare_return(statement: &Stmt) -> bool {
    matches!(statement, Stmt::Expr(it, _) if matches!(it.kind, Kind::Return(None)))
}

impl Finder<'_> {
    /// Whether `expr` calls our name, with as many arguments as the function takes.
    fn may_be_own(&self, expr: &Expr) -> bool {
        let parameters = self.definition.parameters.iter();
        let count = parameters
            .filter(|it| !matches!(it.source, Source::Resume))
            .count();
        calls(expr, &self.definition.name)
            && match expr.operation() {
                Some((Operator::Method(_), all)) => {
                    has_receiver(self.definition) && all.len() == count
                }
                Some((_, all)) => all.len() == count + 1,
                None => false,
            }
    }

    fn can_be_a_frame(&self, call: &Expr, first_input: Option<&Expr>) -> bool {
        // The arguments are printed twice, so each must have the same type in both places.
        let is_unique = call.any(&mut Expr::has_identity);
        // Only `Self` says which instance of an `impl` the call is of.
        let names_a_type = qualifier(call).is_some_and(is_capitalised);
        // The arguments wait outside the frame while the first input is evaluated.
        let may_leave = |it: &Expr| {
            matches!(it.kind, Kind::Return(_) | Kind::Jump(_) | Kind::Opaque(_))
                || matches!(it.operation(), Some((Operator::Unwrap, _)))
        };
        self.can_keep_frames
            && self.may_be_own(call)
            && !is_unique
            && (first_input.is_some() || !self.definition.may_drop_inputs())
            && (self.has_self || !names_a_type)
            && !first_input.is_some_and(|it| it.suspends || it.any(&mut |it| may_leave(it)))
    }

    fn visit(&mut self, expr: &mut Expr, position: Position) {
        if self.definition.may_fall_back() && self.may_be_own(expr) {
            self.mention(expr);
        }
        let inner = |this: &mut Self, it: &mut Expr| this.visit(it, Position::Inner);
        match &mut expr.kind {
            Kind::Closure(_) => {}
            Kind::Delegate(it) => {
                let (delegation, first) = &mut **it;
                match &mut delegation.value {
                    Some(call) if self.can_be_a_frame(call, first.as_ref()) => {
                        (delegation.site.own_call, self.keeps_frames) = (Some(position), true);
                        self.frame(call);
                        call.each_child_mut(&mut |it| inner(self, it));
                    }
                    other => other.iter_mut().for_each(|it| inner(self, it)),
                }
                first.iter_mut().for_each(|it| inner(self, it));
            }
            Kind::Return(Some(value)) => self.visit(value, Position::Tail),
            Kind::Block(block) => {
                let returns_unit = types::is_unit(&self.definition.return_type);
                let mut next = position;
                for statement in block.statements.iter_mut().rev() {
                    match &mut *statement {
                        Stmt::Expr(it, end) if end.is_none() || returns_unit => {
                            self.visit(it, next)
                        }
                        other => other.each_child_mut(&mut |it| inner(self, it)),
                    }
                    next = match is_bare_return(statement) {
                        true => Position::Tail,
                        false => Position::Inner,
                    };
                }
            }
            Kind::If(it) => {
                inner(self, &mut it.condition);
                self.visit(&mut it.then, position);
                (it.otherwise.iter_mut()).for_each(|it| self.visit(it, position));
            }
            Kind::Match(it) => {
                inner(self, &mut it.scrutinee);
                for (head, body) in &mut it.arms {
                    head.guard.iter_mut().for_each(|it| inner(self, it));
                    self.visit(body, position);
                }
            }
            _ => expr.each_child_mut(&mut |it| inner(self, it)),
        }
    }

    fn frame(&mut self, call: &mut Expr) {
        let id = self.variables.invent("call", Origin::Operand, call.span);
        call.recursion = Some(Recursion::Call(id));
    }

    fn mention(&mut self, call: &mut Expr) {
        let id = self.variables.invent("call", Origin::Operand, call.span);
        call.recursion = Some(Recursion::Mention(id));
        let problem =
            "a state machine can only keep a call of itself that `yield_from!` makes directly";
        let fix = format!(
            "write `yield_from!({}(..))`, or add the option `boxed`",
            self.definition.name
        );
        let refusal = Refusal::new(call.span, problem, fix);
        self.hazards
            .push(Hazard::new(Test::OwnResult.of(id), refusal));
    }
}
