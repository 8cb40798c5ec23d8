//! Writes the code that is only there to be type-checked.
//!
//! A marker, `Type<T>`, stands for a type that inference will find. It is tied to its variable in
//! unreachable code, which the borrow checker skips. Questions about the type are asked at the very
//! end of the closure, when inference has seen every use.

use super::versions::Version;
use super::{Emitter, names};
use crate::machine::graph::{Event, Projection};
use crate::machine::interface;
use crate::machine::regions::{BODY, LevelId};
use crate::machine::syntax;
use crate::machine::variables::{Origin, Variable, VariableId};
use crate::sorted::Set;
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};
use syn::Expr;

/// The markers that the code written so far has turned out to need.
#[derive(Default)]
pub(super) struct Markers {
    yield_type: bool,
    resume_type: bool,
    rounds: Set<LevelId>,
}

fn unreachable(statements: TokenStream) -> TokenStream {
    match statements.is_empty() {
        true => statements,
        false => quote!(if false { __coro::never(); #statements }),
    }
}

/// Runs `yes` or `no`, by the type of `question`, which both can name as `__answer`. The other begins
/// with a call that returns an empty type, so the borrow checker skips it.
pub(super) fn either(question: TokenStream, yes: TokenStream, no: TokenStream) -> TokenStream {
    let tie: TokenStream = unreachable(quote!(__answer.is_type_of(&#question);));
    quote!({
        let __answer = __coro::Type::INFERRED;
        #tie
        if __answer.keeps() { __answer.prove(); #yes } else { __answer.disprove(); #no }
    })
}

/// `Yes` or `No`, as a value of that type.
fn has_destructor(marker: &Ident) -> TokenStream {
    quote!(__coro::has_destructor!(#marker))
}

/// Fails the build at `span` unless `answer` is `No`. rustc adds that its type is not `CanBe{what}`.
pub(super) fn refuse(
    span: Span,
    answer: TokenStream,
    message: &str,
    label: &str,
    what: &str,
) -> TokenStream {
    let name: Ident = quote::format_ident!("CanBe{what}");
    let demand = quote_spanned!(span=> let _: &dyn #name = &__answer;);
    let answer = quote_spanned!(span=> let __answer = #answer;);
    quote!({
        #answer
        {
            #[diagnostic::on_unimplemented(message = #message, label = #label)]
            trait #name {}
            #[diagnostic::do_not_recommend]
            impl #name for __coro::No {}
            #demand
        }
    })
}

fn released_message(variable: &Variable, is_matched: bool) -> String {
    let name: &str = &variable.name;
    let fix: String = match variable.origin {
        Origin::Written if is_matched => format!(
            "write `drop({name})` where it should end, or match on `{{{{ {name} }}}}` if a pattern consumes it, \
             or write `{{{{ {name} }}}}.method()` if a call does, or add the `pinned` option"
        ),
        Origin::Written => format!(
            "write `drop({name})` where it should end, or `{{{{ {name} }}}}.method()` if a call consumes it, or add the `pinned` option"
        ),
        _ => {
            "give it a name, and write `drop(name)` where it should end, or add the `pinned` option"
                .to_owned()
        }
    };
    format!(
        "`{name}` has a destructor, and a state machine cannot tell whether its last use consumed it: {fix}"
    )
}

impl Emitter<'_> {
    pub(super) fn tie(&self, variable: VariableId) -> TokenStream {
        if !self.plan.facts[variable.0].needs_type() {
            return TokenStream::new();
        }
        let (marker, name) = (
            self.names.type_of(variable),
            &self.plan.layout.graph.variables[variable].ident,
        );
        unreachable(quote!(#marker.is_type_of(&#name);))
    }

    /// Makes every copy of a loop agree on the types that its head is handed. `assign` is given a
    /// value of those types.
    pub(super) fn tie_round(
        &mut self,
        level: LevelId,
        assign: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        if self.plan.carried[self.plan.layout.levels[level.0].head.0].is_empty() {
            return TokenStream::new();
        }
        self.markers.rounds.insert(level);
        let marker: Ident = names::round_type(level);
        unreachable(assign(quote!(#marker.any())))
    }

    /// Declares the slot of `variable`.
    pub(super) fn slot(&self, variable: VariableId, contents: Option<&Ident>) -> TokenStream {
        let (slot, policy, marker) = (
            self.names.slot(variable),
            self.names.policy(variable),
            self.names.type_of(variable),
        );
        let contents: TokenStream = contents.map_or(quote!(__coro::empty()), |it| quote!(#it));
        let tie: TokenStream = unreachable(quote!(#slot = #policy.keep(#marker.any());));
        quote!(let mut #slot = #contents; #tie)
    }

    /// Moves `variable` into its slot, if that keeps it.
    pub(super) fn stash(&self, variable: VariableId) -> TokenStream {
        let (slot, policy, alias) = (
            self.names.slot(variable),
            self.names.policy(variable),
            self.names.alias(variable),
        );
        let value: TokenStream = match &self.plan.layout.graph.variables[variable] {
            Variable { shadowed: true, .. } => quote!(#alias!()),
            Variable { ident, .. } => quote!(#ident),
        };
        quote!(if #policy.keeps() { #policy.prove(); #slot = #policy.keep(#value); })
    }

    /// Follows a binding of `variable`, so that `stash` can name it where another hides it.
    pub(super) fn alias(&self, variable: VariableId) -> TokenStream {
        let alias: Ident = self.names.alias(variable);
        let Variable {
            ident, shadowed, ..
        } = &self.plan.layout.graph.variables[variable];
        match *shadowed && self.plan.facts[variable.0].has_slot {
            true => quote!(#[allow(unused_macros)] macro_rules! #alias { () => { #ident }; }),
            false => TokenStream::new(),
        }
    }

    /// The part of a `let` that coerces `value` to the yielded type.
    pub(super) fn item(&mut self, value: &Expr) -> TokenStream {
        match self.interface.written_yield_type() {
            Some(ty) if interface::is_unit(&ty) && !matches!(value, Expr::Verbatim(_)) => {
                let checked =
                    quote_spanned!(syntax::first_span(value)=> __coro::Undeclared(#value).unit());
                quote!(: #ty = #checked)
            }
            Some(ty) => quote!(: #ty = #value),
            None => {
                self.markers.yield_type = true;
                quote!(= __yield_type.coerce(#value))
            }
        }
    }

    pub(super) fn unreachable_input(&mut self) -> TokenStream {
        self.markers.resume_type = true;
        let input: Ident = interface::input();
        quote!(let #input = __resume_type.any();)
    }

    pub(super) fn unreachable_yield(&mut self, value: &Expr) -> TokenStream {
        self.markers.resume_type = true;
        let item: TokenStream = self.item(value);
        let leave: TokenStream = self
            .interface
            .suspend(quote!(__coro::Stepped::Yielded(__item)));
        quote!(({ let __item #item; if false { #leave } __resume_type.any() }))
    }

    /// What goes at the beginning of the closure, and what at its end.
    pub(super) fn checks(&self) -> (TokenStream, TokenStream) {
        let variables = &self.plan.layout.graph.variables;
        let (mut markers, mut checks): (Vec<Ident>, TokenStream) = Default::default();
        for id in variables
            .ids()
            .filter(|it| self.plan.facts[it.0].needs_type())
        {
            let (facts, marker, variable) = (
                &self.plan.facts[id.0],
                self.names.type_of(id),
                &variables[id],
            );
            if facts.has_slot {
                let policy: Ident = self.names.policy(id);
                let answer: TokenStream = if facts.always_kept {
                    quote!(__coro::Yes)
                } else {
                    has_destructor(&marker)
                };
                checks.extend(quote!(#policy.is_type_of(&#answer);));
                markers.push(policy);
            }
            if facts.is_released {
                let answer: TokenStream = has_destructor(&marker);
                checks.extend(refuse(
                    variable.ident.span(),
                    quote!(#answer.blame(&#marker)),
                    &released_message(variable, facts.is_matched),
                    "this would be dropped before its scope ends",
                    "EndedEarly",
                ));
            }
            if facts.must_be_direct {
                let message: String = format!(
                    "a field of `{}` is moved out before a yield, and another is used after it: \
                     take it apart with a `let` pattern first, or add the `pinned` option",
                    variable.name
                );
                checks.extend(refuse(
                    variable.ident.span(),
                    quote!((&#marker).__coro_is_pointer().blame(&#marker)),
                    &message,
                    "this is a pointer",
                    "HeldFieldByField",
                ));
            }
            markers.push(marker);
        }
        if self.version_of(BODY) != Version::Draining {
            checks.extend(self.verdicts());
        }
        let named =
            |is_needed: bool, name: &str| is_needed.then(|| Ident::new(name, Span::call_site()));
        markers.extend(
            self.markers
                .rounds
                .iter()
                .map(|level| names::round_type(*level)),
        );
        markers.extend(named(self.markers.yield_type, "__yield_type"));
        markers.extend(named(self.markers.resume_type, "__resume_type"));
        let input: Ident = interface::input();
        let tie: Option<TokenStream> = self
            .markers
            .resume_type
            .then(|| unreachable(quote!(__resume_type.is_type_of(&#input);)));
        (
            quote!(#(let #markers = __coro::Type::INFERRED;)* #tie),
            unreachable(checks),
        )
    }

    /// A `move` generator binds its captures anew. This makes the outer `mut` count as used, and
    /// makes its absence an error, as a closure would.
    pub(super) fn capture_checks(&self) -> TokenStream {
        let flow = &self.plan.layout.graph.flow;
        let check = |(name, variable): (&Ident, VariableId)| {
            let events = flow
                .node_weights()
                .flat_map(|point| &point.events)
                .filter(|it| it.variable == variable);
            let is_direct = |event: &&Event| {
                event
                    .path
                    .iter()
                    .all(|it| matches!(it, Projection::Field(_)))
            };
            let written = events
                .filter(|it| it.writes())
                .find(is_direct)
                .map(|event| {
                    let fields = event.path.iter().filter_map(|it| match it {
                        Projection::Field(field) => Some(field),
                        _ => None,
                    });
                    quote_spanned!(event.span=> let _ = &mut #name #(.#fields)*;)
                });
            quote!(#written let _ = &mut { #name };)
        };
        let captures = self
            .arguments
            .iter()
            .filter_map(|it| Some((&it.ident, it.capture?)));
        let checks: TokenStream = captures.map(check).collect();
        match checks.is_empty() {
            true => checks,
            false => {
                quote!(#[allow(unused_braces, clippy::all)] if false { #checks __coro::never() })
            }
        }
    }
}
