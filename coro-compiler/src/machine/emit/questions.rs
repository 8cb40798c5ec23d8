//! Prints the code that is only there to be type-checked.
//!
//! A *marker*, `Type<T>`, stands for a type that inference will find. It is tied to its variable in
//! unreachable code, which the borrow checker skips. The questions about it are asked at the very end
//! of the closure, when inference has seen every use, and each answer is the type `Yes` or `No`:
//!
//! ```text
//! let x_type = Type::INFERRED;  ..  let x = f(); if false { x_type.is_type_of(&x) }  ..
//! if false { let q0 = x_type.ask::<MemoryOnly>().answer(); choice.is_type_of(&q0.not()) }
//! ```

use super::{Emitter, names, unreachable};
use crate::definition::{Captures, Fallibility};
use crate::diagnostics::{error, fallback_warning, warning};
use crate::inquiry::{CHECKED, Inquiry, NO, YES};
use crate::machine::answers;
use crate::machine::hir::uses::{Action, Event};
use crate::machine::hir::{Origin, VariableId};
use crate::machine::layout::Layout;
use crate::machine::questions::{Condition, Hazard, Hidden, Oracle, Severity, Subject, Test};
use crate::syntax::{choice_marker, count_word};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// The conditions that running code depends on. Each has a marker of its own.
pub(super) struct Answers<'a> {
    layout: &'a Layout,
    conditions: Vec<&'a Condition>,
}

impl<'a> Answers<'a> {
    pub fn new(layout: &'a Layout) -> Self {
        let policies = layout.holdings.policies.iter().map(|(_, it)| it);
        let gates = layout
            .holdings
            .stashes
            .iter()
            .flat_map(|(_, it)| it)
            .map(|(_, it)| it);
        let mut conditions: Vec<&Condition> = Vec::new();
        for condition in policies.chain(gates) {
            if !conditions.contains(&condition) {
                conditions.push(condition);
            }
        }
        Self { layout, conditions }
    }

    pub fn marker(&self, condition: &Condition) -> Option<Ident> {
        let index = self.conditions.iter().position(|it| *it == condition)?;
        Some(names::ours(&format!("__answer{index}")))
    }

    /// The marker of whether the slot of `id` keeps it.
    pub fn policy(&self, id: VariableId) -> Option<Ident> {
        self.marker(self.layout.holdings.policies.get(&id)?)
    }
}

/// The questions that have been asked so far, each of which has a variable for its answer.
#[derive(Default)]
pub(super) struct Asked {
    questions: Vec<Condition>,
    pub statements: TokenStream,
}

fn hidden_marker(hidden: Hidden) -> Ident {
    names::ours(match hidden {
        Hidden::Yield => "__hidden_yield",
        Hidden::Break => "__hidden_break",
    })
}

impl Emitter<'_> {
    /// Ties each of `variables` that has a marker to it. They must be in scope.
    pub(super) fn ties(&self, variables: &mut dyn Iterator<Item = VariableId>) -> TokenStream {
        let ties = variables
            .filter(|it| self.layout.is_marked[it.0])
            .map(|id| {
                let (marker, name) = (self.names.type_of(id), &self.variables[id].ident);
                quote!(#marker.is_type_of(&#name);)
            });
        unreachable(ties.collect())
    }

    /// The occurrence at which the marker of `id` sees its type, if it has no tie of its own. An outer
    /// name may be a generic function, whose type a second mention would leave open.
    pub(super) fn tying_use(&self, id: VariableId) -> Option<usize> {
        let is_outer = self.variables[id].origin == Origin::Outer && self.layout.is_marked[id.0];
        let life = self
            .layout
            .lives
            .iter()
            .filter(|_| is_outer)
            .find(|it| it.id == id)?;
        life.first_pass()
            .filter(|_| life.may_be_a_function(self.variables))
            .map(|it| it.occurrence)
    }

    fn hidden(&self) -> impl Iterator<Item = Hidden> {
        self.layout
            .holdings
            .hazards
            .iter()
            .filter_map(|hazard| match hazard.condition {
                Condition::Hides(hidden) => Some(hidden),
                _ => None,
            })
    }

    /// Whether `id` is from outside, and the closure may capture less than all of it.
    fn is_borrowed_in_part(&self, id: VariableId) -> bool {
        let is_whole = |it: &Event| {
            it.path.is_empty()
                && !matches!(
                    it.action,
                    Action::Bind | Action::Inspect { .. } | Action::Match(_)
                )
        };
        self.variables[id].origin == Origin::Outer
            && self.definition.captures == Captures::Borrow
            && self
                .layout
                .lives
                .iter()
                .any(|it| it.id == id && !it.any(&is_whole))
    }

    /// The markers that go before the closure, since a tie inside it would capture the whole variable.
    pub(super) fn outer_markers(&self) -> TokenStream {
        let outer = self.layout.regions.graph.tables.outer.iter().copied();
        let parted =
            outer.filter(|it| self.layout.is_marked[it.0] && self.is_borrowed_in_part(*it));
        let (markers, ties) = (
            parted.clone().map(|it| self.names.type_of(it)),
            self.ties(&mut parted.clone()),
        );
        quote!(#(let #markers = &__coro::Type::INFERRED;)* #ties)
    }

    /// What goes at the beginning of the closure. It must be printed after the closure's code.
    pub(super) fn markers(&self, is_step: bool) -> TokenStream {
        let marked = self
            .variables
            .ids()
            .filter(|it| self.layout.is_marked[it.0] && !self.is_borrowed_in_part(*it));
        let mut markers: Vec<Ident> = marked.map(|it| self.names.type_of(it)).collect();
        markers.extend(
            self.answers
                .conditions
                .iter()
                .filter_map(|it| self.answers.marker(it)),
        );
        markers.extend(
            self.layout
                .regions
                .loop_ids()
                .filter(|it| self.has_round_type(*it))
                .map(names::round_type),
        );
        markers.extend(self.hidden().filter(|_| is_step).map(hidden_marker));
        markers.extend(
            self.uses_yield_type
                .get()
                .then(|| names::ours("__yield_type")),
        );
        let outer = self.layout.regions.graph.tables.outer.iter().copied();
        let ties = self.ties(
            &mut outer.filter(|it| self.tying_use(*it).is_none() && !self.is_borrowed_in_part(*it)),
        );
        quote!(#(let #markers = __coro::Type::INFERRED;)* #ties)
    }

    /// Gives the closure its type where only a yield would, and there may be none.
    pub(super) fn failure_hint(&self) -> Option<TokenStream> {
        let is_open = self.definition.written_yield_type().is_none()
            && self.layout.regions.graph.yields.is_empty();
        (self.protocol.needs_a_yield() || is_open).then(|| {
            self.uses_yield_type.set(true);
            let leave = self.protocol.suspend(quote!(__yield_type.any()));
            quote!(if false { #leave })
        })
    }

    /// Definitions for the yields that macros hide. Each use gives a marker its type.
    pub(super) fn hidden_yields(&self) -> Option<TokenStream> {
        self.hidden().find(|it| *it == Hidden::Yield)?;
        let (input, linked) = (names::input(), self.definition.linked_item.as_ref());
        let item = match linked
            .cloned()
            .or_else(|| self.definition.written_yield_type())
        {
            Some(ty) => quote!(let _: #ty = $value;),
            None => {
                self.uses_yield_type.set(true);
                quote!(let _ = __yield_type.coerce($value);)
            }
        };
        let resumed = match linked {
            Some(_) => quote!(::coro::__private::resumed(__coro::like(&#input))),
            None if self.keeps_frames() => quote!(__coro::like(&#input).resumed()),
            None => quote!(__coro::like(&#input)),
        };
        let delegate_input = self.definition.input_of_a_delegate(true);
        let [named_yield, named_delegation] = crate::front::names::rules(self.definition);
        Some(quote! {
            #[allow(unused_macros, unused_macro_rules)]
            macro_rules! yield_ {
                #named_yield
                () => { yield_!(()) };
                ($value:expr $(,)?) => {{ __hidden_yield.is_type_of(&()); #item #resumed }};
            }
            #[allow(unused_macros, unused_macro_rules)]
            macro_rules! yield_from {
                #named_delegation
                ($child:expr $(,)?) => { yield_from!($child, ()) };
                ($child:expr, $first:expr $(,)?) => {{
                    __hidden_yield.is_type_of(&());
                    let __child = ($child).__coro_delegate().__coro_resumed_with::<#delegate_input, _>();
                    __coro::result_of(__child.__coro_can_resume().__coro_iterable(), $first)
                }};
            }
        })
    }

    /// A value whose type is `Yes` or `No`. The questions that it needs are added to `asked`.
    pub(super) fn formula(&self, condition: &Condition, asked: &mut Asked) -> TokenStream {
        let mut joined = |parts: &[Condition], method: &str| {
            let (method, mut parts) = (
                names::ours(method),
                parts.iter().map(|it| self.formula(it, asked)),
            );
            let first = parts.next();
            quote!(#first #(.#method(#parts))*)
        };
        match condition {
            Condition::Yes => quote!(__coro::Yes),
            Condition::No => quote!(__coro::No),
            Condition::All(parts) => joined(parts, "and"),
            Condition::Any(parts) => joined(parts, "or"),
            Condition::Not(inner) => {
                let inner = self.formula(inner, asked);
                quote!(#inner.negated())
            }
            Condition::Hides(hidden) => {
                let marker = hidden_marker(*hidden);
                quote!(#marker.__coro_is_given())
            }
            // This call gives references before edition 2024, by the edition of the method's name.
            Condition::OldEdition => {
                let method = Ident::new("into_iter", self.definition.body.brace_token.span.open());
                quote!({ #[allow(boxed_slice_into_iter, clippy::all)] let __item = __coro::answers().#method().next(); __coro::is_a_reference(__item) })
            }
            Condition::Is(test, subject) => {
                let known = asked.questions.iter().position(|it| it == condition);
                let name = names::ours(&format!("__is{}", known.unwrap_or(asked.questions.len())));
                if known.is_none() {
                    let question = self.question(*test, subject);
                    asked.questions.push(condition.clone());
                    let allow = (!subject.fields.is_empty() && self.allows_deprecated())
                        .then(|| quote!(#[allow(deprecated)]));
                    asked
                        .statements
                        .extend(quote!(#allow let #name = #question;));
                }
                name.into_token_stream()
            }
        }
    }

    /// Whether the body may allow a deprecated field in one place, far from our question about it.
    fn allows_deprecated(&self) -> bool {
        *self
            .allows_deprecated
            .get_or_init(|| count_word(&self.definition.body.to_token_stream(), "deprecated") > 0)
    }

    fn question(&self, test: Test, Subject { variable, fields }: &Subject) -> TokenStream {
        let (marker, name) = (
            self.names.type_of(*variable),
            names::ours(&format!("{test:?}")),
        );
        let question = match (test, fields.is_empty()) {
            (Test::Destructor, _) => return quote!(__coro::has_destructor!(#marker)),
            (Test::OwnResult, _) => return self.is_own(&marker.into_token_stream()),
            (_, true) => quote!(#marker.ask::<__coro::test::#name, _>()),
            // A raw borrow works for a field that is packed or has no size.
            (_, false) => {
                quote!(__coro::ask::<__coro::test::#name, _, _>(&raw const #marker.place() #(.#fields)*))
            }
        };
        let wary = Oracle(self.variables)
            .is_wary(test, *variable)
            .then(|| quote!(.__coro_if_settled()));
        quote!(#question #wary .__coro_answer())
    }

    /// What goes at the end of the closure.
    pub(super) fn questions(&self, is_step: bool) -> TokenStream {
        let (mut asked, mut uses) = (Asked::default(), TokenStream::new());
        for condition in &self.answers.conditions {
            let (marker, answer) = (
                self.answers.marker(condition),
                self.formula(condition, &mut asked),
            );
            uses.extend(quote!(#marker.is_type_of(&#answer);));
        }
        if is_step && !self.layout.holdings.hazards.is_empty() {
            uses.extend(self.verdicts(&mut asked));
        }
        if is_step && self.definition.inquiry == Inquiry::Reported {
            uses.extend(self.report(&mut asked));
        }
        let has_no_yield = self.layout.regions.graph.yields.is_empty()
            && self.definition.fallibility != Fallibility::Always;
        if has_no_yield && self.uses_yield_type.get() {
            uses.extend(quote!(__yield_type.__coro_or_unit();));
        }
        if self.keeps_frames() {
            uses.extend(quote!(__link.depth.__coro_is_given();));
        }
        let statements = asked.statements;
        unreachable(quote!(#statements #uses))
    }

    /// Has rustc print its answers for `cargo coro`, if there is a question.
    fn report(&self, asked: &mut Asked) -> TokenStream {
        let (conditions, span) = (answers::conditions(self.layout), self.definition.span);
        if conditions.is_empty() && self.layout.holdings.hazards.is_empty() {
            return TokenStream::new();
        }
        let mut output = warning(&quote!(__coro::Yes), CHECKED, span);
        for (key, condition) in conditions {
            let holds = self.formula(condition, asked);
            let fails = quote!(#holds.negated());
            output.extend(warning(&holds, &format!("{YES}{key}"), span));
            output.extend(warning(&fails, &format!("{NO}{key}"), span));
        }
        output
    }

    /// Reports the first hazard that holds, and with no option makes the choice.
    fn verdicts(&self, asked: &mut Asked) -> TokenStream {
        let mut output = quote!(let __refused = __coro::No;);
        let hazards = &self.layout.holdings.hazards;
        for severity in [Severity::Error, Severity::Refuse, Severity::Warning] {
            for Hazard {
                condition, refusal, ..
            } in hazards.iter().filter(|it| it.severity == severity)
            {
                let (holds, span) = (self.formula(condition, asked), refusal.span);
                let sentence = refusal.sentence();
                if severity == Severity::Warning {
                    output.extend(warning(
                        &quote!(#holds.and(__refused.negated())),
                        &sentence,
                        span,
                    ));
                    continue;
                }
                let first = quote!(__first);
                output.extend(quote!(let (__refused, #first) = __refused.then(#holds);));
                output.extend(match severity {
                    Severity::Error => error(&first, &sentence, span),
                    _ if !self.layout.types_decide => {
                        error(&first, &refusal.message(self.definition), span)
                    }
                    _ if self.definition.warns_of_fallback => {
                        fallback_warning(&first, &sentence, span)
                    }
                    _ => TokenStream::new(),
                });
            }
        }
        let choice = choice_marker();
        output.extend(
            self.layout
                .types_decide
                .then(|| quote!(#choice.is_type_of(&__refused);)),
        );
        output
    }
}
