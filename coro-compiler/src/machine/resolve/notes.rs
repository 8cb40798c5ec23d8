//! Notes on each variable what the operations on it give away.
//!
//! ```text
//! v.push(|| 1)    =>    v is no function, and its type has a closure in it
//! v.as_ptr()      =>    a pointer can tell where v is
//! ```

use super::Resolver;
use crate::machine::hir::{Closures, Expr, Operator, STORING, is_among, uses};

/// Functions and methods that make a pointer which the borrow checker does not follow.
const EXPOSING: &str =
    "as_ptr as_mut_ptr as_ptr_range as_mut_ptr_range downgrade from_mut from_ref";

impl Resolver<'_> {
    /// Notes that what is assigned or stored may settle the type of the place.
    pub(super) fn note_closures(&mut self, operator: &Operator, operands: &[Expr]) {
        let stores = matches!(operator, Operator::Method(name) if is_among(name, STORING));
        let variables = &mut self.scope.variables;
        if let (true, [place, given @ ..]) =
            (stores || matches!(operator, Operator::Assign), operands)
            && let Some((id, _)) =
                uses::root(place).filter(|(id, _)| !variables[*id].has_evident_type)
        {
            let closures = given.iter().map(|it| it.closures(variables));
            variables[id].closures = closures.fold(variables[id].closures, Closures::or);
        }
    }

    pub(super) fn note_subject(
        &mut self,
        operator: &Operator,
        syntax: &syn::Expr,
        operands: &[Expr],
    ) {
        let variables = &mut self.scope.variables;
        if let Some(id) = operands.first().and_then(Expr::variable) {
            variables[id].is_projected |=
                operator.projects() || matches!(operator, Operator::Method(_));
        }
        let exposed = match (operator, syntax, operands) {
            (_, syn::Expr::RawAddr(_), [place]) => Some(place),
            (_, syn::Expr::Cast(it), [value]) if matches!(*it.ty, syn::Type::Ptr(_)) => {
                borrowed(value)
            }
            (Operator::Method(name), _, [receiver]) if is_among(name, EXPOSING) => {
                Some(lender(receiver))
            }
            (Operator::Call, _, [callee, argument]) => {
                let name = callee.item_name().map(ToString::to_string);
                borrowed(argument).filter(|_| name.is_some_and(|it| is_among(&it, EXPOSING)))
            }
            _ => None,
        };
        if let Some(place) = exposed
            && let Some((id, _)) = uses::root(place)
        {
            variables[id].exposure.get_or_insert(place.span);
        }
    }
}

/// `x`, if `value` is `&x`.
fn borrowed(value: &Expr) -> Option<&Expr> {
    match value.unwrapped().operation()? {
        (Operator::Borrow { .. }, [place]) => Some(place),
        _ => None,
    }
}

/// `x`, if `receiver` is `x` or `x.as_bytes()` or the like.
fn lender(receiver: &Expr) -> &Expr {
    match receiver.unwrapped().operation() {
        Some((Operator::Method(name), [inner])) if name.starts_with("as_") => lender(inner),
        _ => receiver,
    }
}
