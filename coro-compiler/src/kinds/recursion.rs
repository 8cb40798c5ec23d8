//! Refuses a state machine that would hold itself, which rustc only calls an unresolvable type.

use crate::definition::{Captures, Definition, Source};
use crate::syntax::{Operator, is_group, is_punct};
use crate::walk::visit::{self, Visit};
use proc_macro2::{Delimiter, Ident, TokenTree};
use syn::{Expr, ExprForLoop, Item, Macro};

struct Finder<'a> {
    name: &'a str,
    /// The call in the head of the innermost enclosing `for` that has one.
    iterated: Option<Ident>,
    held: Option<Ident>,
}

/// A method is left to rustc: only types tell whether `child.walk()` is this `walk`.
pub(super) fn check(definition: &Definition) -> syn::Result<()> {
    let mut sources = definition.parameters.iter().map(|it| &it.source);
    if definition.captures != Captures::None
        || sources.any(|it| matches!(it, Source::Argument(name) if name == "self"))
    {
        return Ok(());
    }
    let name: &str = &definition.name;
    let mut finder: Finder<'_> = Finder {
        name,
        iterated: None,
        held: None,
    };
    finder.visit_block(&definition.body);
    finder.held.map_or(Ok(()), |call| {
        let message: String = format!(
            "a state machine cannot hold itself across a yield: add the `boxed` option \
             (or, if this is another `{name}`, call it by its path)"
        );
        Err(syn::Error::new(call.span(), message))
    })
}

impl Finder<'_> {
    fn for_loop(&mut self, each: &ExprForLoop) {
        let outer: Option<Ident> = self.iterated.clone();
        if let Expr::Call(call) = &*each.expr
            && let Expr::Path(callee) = &*call.func
            && callee.path.is_ident(self.name)
        {
            self.iterated = callee.path.get_ident().cloned();
        }
        self.visit_block(&each.body);
        self.iterated = outer;
    }
}

impl Visit<'_> for Finder<'_> {
    fn visit_macro(&mut self, call: &Macro) {
        let operator: Option<Operator> = Operator::called_by(call);
        if self.held.is_some() || operator.is_none() {
            return;
        }
        let tokens: Vec<TokenTree> = call.tokens.clone().into_iter().take(3).collect();
        self.held = match (operator, tokens.as_slice()) {
            (Some(Operator::YieldFrom), [TokenTree::Ident(callee), arguments, rest @ ..])
                if callee == self.name
                    && is_group(arguments, Delimiter::Parenthesis)
                    && rest.iter().all(|it| is_punct(it, ',')) =>
            {
                Some(callee.clone())
            }
            _ => self.iterated.clone(),
        };
    }

    fn visit_expr(&mut self, expr: &Expr) {
        match expr {
            Expr::Closure(_) => {}
            Expr::ForLoop(each) => self.for_loop(each),
            _ => visit::visit_expr(self, expr),
        }
    }

    fn visit_item(&mut self, _: &Item) {}
}
