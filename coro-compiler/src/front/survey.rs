//! Finds what in a body decides the kind of coroutine, and refuses a yield that cannot reach it.
//!
//! A macro's arguments are read as code where they parse as code, and else token by token. Nested
//! coroutines, and the rules of a `macro_rules!`, are not read.

use super::types;
use super::values::gives_value;
use crate::definition::Fallibility;
use crate::std_macros::StdMacro;
use crate::syntax::{
    Operator, arguments_as_code, ends_in_separator, is_failure, is_group, is_nested_coroutine,
    is_punct, is_word, leading_macro_call, macro_name,
};
use crate::walk::visit::{self, Visit};
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::{Attribute, Block, Error, Expr, Item, Macro, Type};

#[derive(Default)]
pub(crate) struct Survey {
    /// The operators that the body names.
    pub operators: Vec<Operator>,
    /// The first `yield_!` or `yield_from!` inside a closure.
    pub yield_in_closure: Option<Span>,
    /// The first `yielder!()`.
    pub yielder: Option<Span>,
    /// The first `.await` that belongs to the body itself.
    pub awaits: Option<Span>,
    /// The first `.await` in a macro's arguments, which the macro may put into an `async` block.
    pub awaits_in_macro: Option<Span>,
    /// The first `?` that leaves the body.
    question_mark: Option<Span>,
    /// A `return Err(..)` leaves the body.
    bails: bool,
    /// A macro is given a `?`, or is called `bail` or `ensure`.
    pub suggests_an_exit: bool,
    /// Some yield's operand is `Ok(..)`, `Err(..)`, `Some(..)` or `None`.
    yields_a_wrapper: bool,
    /// A `return` evidently gives a value.
    pub returns_value: bool,
    /// A `return` has an operand.
    pub returns_operand: bool,
    /// Some macro could hide a yield.
    pub calls_other_macros: bool,
}

impl Survey {
    pub fn of(body: Option<&Block>) -> syn::Result<Self> {
        let mut walk: Walk = Walk::default();
        if let Some(body) = body {
            walk.visit_block(body);
        }
        walk.error.map_or(Ok(walk.survey), Err)
    }

    /// Whether a body with no result of its own yields the error that leaves it.
    pub fn fallibility(&self, yield_type: &Type) -> syn::Result<Fallibility> {
        // A type that is left to inference may stay open for too long to be asked about.
        let is_known = !matches!(yield_type, Type::Infer(_)) || self.yields_a_wrapper;
        match (types::may_be_fallible(yield_type), self.question_mark) {
            (false, Some(span)) => {
                let message = "this `?` has nowhere to put its error: declare a return type \
                    such as `-> Result<(), E>`, or write `yield = Result<..>` to have it yielded";
                Err(Error::new(span, message))
            }
            (true, found) if found.is_some() || self.bails => Ok(Fallibility::Always),
            (true, _) if self.suggests_an_exit || (self.calls_other_macros && is_known) => {
                Ok(Fallibility::Maybe)
            }
            _ => Ok(Fallibility::Never),
        }
    }

    pub fn yields(&self) -> bool {
        !self.operators.is_empty()
    }
}

/// The innermost thing around a piece of code that has exits of its own.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Place {
    #[default]
    Body,
    Closure,
    Async,
    Const,
    Item,
}

#[derive(Default)]
struct Walk {
    survey: Survey,
    place: Place,
    in_macro: bool,
    error: Option<Error>,
}

impl Walk {
    fn inside(&mut self, place: Place, visit: impl FnOnce(&mut Self)) {
        let outer: Place = self.place;
        // A closure is no way out of what a yield cannot leave.
        if place != Place::Closure || outer == Place::Body {
            self.place = place;
        }
        visit(self);
        self.place = outer;
    }

    fn operator(&mut self, operator: Operator, span: Span) {
        if !self.survey.operators.contains(&operator) {
            self.survey.operators.push(operator);
        }
        let (what, fix): (&str, &str) = match (self.place, operator) {
            (Place::Body | Place::Closure, Operator::Yielder) => {
                self.survey.yielder.get_or_insert(span);
                return;
            }
            (Place::Body, _) => return,
            (Place::Closure, _) => {
                self.survey.yield_in_closure.get_or_insert(span);
                return;
            }
            (Place::Async, _) => (
                "an `async` block or closure, which is another future",
                "move it out, or make that a stream with `coro::generator!(async || ..)`",
            ),
            (Place::Const, _) => (
                "a constant, which is evaluated at compile time",
                "move it out",
            ),
            (Place::Item, _) => (
                "a nested item",
                "put `#[coro::coroutine]` on that function and call it in `yield_from!`, \
                 or pass it `yielder!()`",
            ),
        };
        let name: &str = operator.name();
        let message: String =
            format!("`{name}!` cannot reach the coroutine from inside {what}: {fix}");
        self.error.get_or_insert(Error::new(span, message));
    }

    fn question_mark(&mut self, span: Span) {
        match (self.place, self.in_macro) {
            (Place::Body, false) => _ = self.survey.question_mark.get_or_insert(span),
            // The macro may consume it.
            (Place::Body, true) => self.survey.suggests_an_exit = true,
            _ => {}
        }
    }

    fn awaiting(&mut self, span: Span) {
        match (self.place, self.in_macro) {
            (Place::Body, false) => self.survey.awaits.get_or_insert(span),
            (Place::Body, true) => self.survey.awaits_in_macro.get_or_insert(span),
            _ => return,
        };
    }

    fn call(&mut self, name: &Ident, operator: Option<Operator>, arguments: &TokenStream) {
        if is_nested_coroutine(name) {
            return;
        }
        let outer: bool = self.in_macro;
        match (operator, StdMacro::named(&name.to_string())) {
            (Some(operator), _) => {
                let first = arguments.clone().into_iter().next();
                let wrappers = ["Ok", "Err", "Some", "None"];
                self.survey.yields_a_wrapper |=
                    first.is_some_and(|it| wrappers.iter().any(|name| is_word(&it, name)));
                self.operator(operator, name.span());
            }
            (None, Some(StdMacro::Inert)) => return,
            (None, Some(_)) => {}
            (None, None) => (self.survey.calls_other_macros, self.in_macro) = (true, true),
        }
        self.survey.suggests_an_exit |=
            self.place == Place::Body && (name == "bail" || name == "ensure");
        self.arguments(arguments);
        self.in_macro = outer;
    }

    fn arguments(&mut self, arguments: &TokenStream) {
        if let Some(code) = arguments_as_code(arguments) {
            return code.iter().for_each(|it| self.visit_stmt(it));
        }
        let tokens: Vec<TokenTree> = arguments.clone().into_iter().collect();
        let mut index: usize = 0;
        while let Some(token) = tokens.get(index) {
            let before: &[TokenTree] = &tokens[..index];
            if let Some((name, arguments)) = leading_macro_call(&tokens[index..]) {
                let is_qualified: bool = ends_in_separator(before);
                let operator: Option<Operator> = Operator::named(name).filter(|_| !is_qualified);
                self.call(name, operator, &arguments.stream());
                index += 2;
            } else {
                self.token(before, token);
            }
            index += 1;
        }
    }

    fn token(&mut self, before: &[TokenTree], token: &TokenTree) {
        match (before, token) {
            ([.., a] | [.., a, _], TokenTree::Group(block))
                if is_word(a, "async") && is_group(token, Delimiter::Brace) =>
            {
                self.inside(Place::Async, |walk| walk.arguments(&block.stream()));
            }
            (_, TokenTree::Group(group)) => self.arguments(&group.stream()),
            ([.., dot], _) if is_punct(dot, '.') && is_word(token, "await") => {
                self.awaiting(token.span())
            }
            // After an operator it is some other `?`, as in `?Sized` or `info!(a = ?b)`.
            ([.., operand], _)
                if is_punct(token, '?') && !matches!(operand, TokenTree::Punct(_)) =>
            {
                self.question_mark(token.span());
            }
            _ => {}
        }
    }
}

impl Visit<'_> for Walk {
    fn visit_expr(&mut self, expr: &Expr) {
        let place: Place = match expr {
            Expr::Closure(closure) if closure.asyncness.is_none() => Place::Closure,
            Expr::Async(_) | Expr::Closure(_) => Place::Async,
            Expr::Const(_) => Place::Const,
            _ => self.place,
        };
        match expr {
            Expr::Try(it) => self.question_mark(it.question_token.span),
            Expr::Await(it) => self.awaiting(it.await_token.span),
            Expr::Return(syn::ExprReturn {
                expr: Some(value), ..
            }) if place == Place::Body => {
                self.survey.returns_operand = true;
                self.survey.bails |= !self.in_macro && is_failure(value.to_token_stream());
                self.survey.returns_value |= gives_value(value, true);
            }
            _ => {}
        }
        self.inside(place, |walk| visit::visit_expr(walk, expr));
    }

    fn visit_item(&mut self, item: &Item) {
        match item {
            Item::Macro(_) => {}
            Item::Fn(function) if may_be_coroutine(&function.attrs) => {}
            _ => self.inside(Place::Item, |walk| visit::visit_item(walk, item)),
        }
    }

    fn visit_impl_item_fn(&mut self, function: &syn::ImplItemFn) {
        if !may_be_coroutine(&function.attrs) {
            visit::visit_impl_item_fn(self, function);
        }
    }

    fn visit_trait_item_fn(&mut self, function: &syn::TraitItemFn) {
        if !may_be_coroutine(&function.attrs) {
            visit::visit_trait_item_fn(self, function);
        }
    }

    fn visit_macro(&mut self, call: &Macro) {
        if let Some(name) = macro_name(call) {
            self.call(name, Operator::called_by(call), &call.tokens);
        }
    }
}

/// The attribute can be imported under any name, so any that is not built in may be ours.
fn may_be_coroutine(attributes: &[Attribute]) -> bool {
    const BUILT_IN: [&str; 11] = [
        "allow",
        "cfg",
        "cold",
        "deny",
        "doc",
        "expect",
        "forbid",
        "inline",
        "must_use",
        "track_caller",
        "warn",
    ];
    attributes
        .iter()
        .any(|attribute| !BUILT_IN.iter().any(|name| attribute.path().is_ident(name)))
}
