//! Prints what a body needs whose `yield_from!` may be a call of the function itself.
//!
//! Such a call is printed twice, and its type chooses one copy. The first is the call as written. The
//! second does not call at all: it makes the callee's first state, and leaves that in the step's link.
//!
//! ```text
//! if !own.holds() { let child = walk(left); own.is_type_of(is_own(child)); child }
//! else { own.call(link, (left, ()), |(a, ())| State::Start(a)) }
//! ```

use super::{Emitter, names};
use crate::definition::Source;
use crate::machine::cfg::{BlockId, START};
use crate::machine::hir::{Expr, Position, Site, VariableId, operands_of};
use crate::machine::loops::BODY;
use crate::machine::regions::Member;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::cell::Cell;
use syn::Type;

/// `(a, (b, ()))`, whose type the runtime can ask about whatever its length.
fn list(parts: &[impl ToTokens]) -> TokenStream {
    (parts.iter().rev()).fold(quote!(()), |rest, part| quote!((#part, #rest)))
}

fn numbered(stem: &str, count: usize) -> Vec<Ident> {
    Vec::from_iter((0..count).map(|index| names::ours(&format!("__{stem}{index}"))))
}

impl Emitter<'_> {
    pub(super) fn keeps_frames(&self) -> bool {
        let own_calls = &self.layout.regions.graph.tables.own_calls;
        own_calls.as_ref().is_some_and(|it| it.keeps_frames)
    }

    /// `Yes` or `No`: whether the type of `marker` is what the function itself returns.
    pub(super) fn is_own(&self, marker: &TokenStream) -> TokenStream {
        let own_calls = &self.layout.regions.graph.tables.own_calls;
        let key = own_calls.as_ref().map(|it| &it.key);
        quote!(#marker.__coro_maker().__coro_is::<#key>().__coro_answer())
    }

    /// The types that the closure takes and returns.
    pub(super) fn signature(&self) -> (TokenStream, TokenStream) {
        let (input, output) = (&self.definition.resume_type, self.protocol.output());
        let result = &self.definition.return_type;
        match self.keeps_frames() {
            true => (
                quote!(__coro::recursion::Input<#input, #result>),
                quote!(__coro::recursion::Linked<#output, _, #input, _>),
            ),
            false => (input.to_token_stream(), output),
        }
    }

    /// The closure's body, with `__link` in scope.
    pub(super) fn with_link(&self, body: TokenStream) -> TokenStream {
        if !self.keeps_frames() {
            return body;
        }
        let output = self.protocol.output();
        let output = (self.definition.loans.is_empty()).then(|| quote!(-> #output));
        let (state, input) = (self.states.reference(BODY), names::input());
        quote!(__coro::recursion::linked(#state, #input, #[inline(always)] |#state, #input, __link| #output { #body }))
    }

    /// The `yield_from!` that leads to `root`, if it may be a call of the function itself.
    pub(super) fn own_call_before(&self, root: BlockId) -> Option<&Site> {
        let graph = &self.layout.regions.graph;
        let mut yields = self.keeps_frames().then_some(&graph.yields)?.iter();
        let found = yields.find(|(exit, _)| graph.target(*exit) == root);
        found.map(|(_, site)| site)
    }

    /// Ends the step with `__item`.
    pub(super) fn suspend(&self, site: Option<&Site>) -> TokenStream {
        match site.and_then(|it| it.own_call) {
            Some(_) => self
                .protocol
                .leave(quote!(__coro::recursion::relayed(__item))),
            None => self.protocol.suspend(quote!(__item)),
        }
    }

    /// The delegate of the call `source`, which has been printed as `call`.
    pub(super) fn own_call(
        &self,
        mut call: syn::Expr,
        source: &Expr,
        id: VariableId,
    ) -> TokenStream {
        let is_a_method = matches!(call, syn::Expr::MethodCall(_));
        let mut operands = operands_of(&mut call);
        let head = operands.remove(0).clone();
        let markers = numbered("parameter", operands.len());
        let mut arguments = Vec::new();
        // The call as written tells each marker what to coerce its argument to.
        for (operand, marker) in operands.into_iter().zip(&markers) {
            arguments.push(quote!(#marker.coerce(#operand)));
            *operand = syn::Expr::Verbatim(quote!(#marker.coerce(#operand)));
        }
        let mut values = numbered("value", arguments.len());
        let mut statements = quote!(#(let #values = #arguments;)*);
        if is_a_method {
            let receiver = self.receiver(&head);
            let receiver = quote!(let __receiver = #receiver;);
            // As in a method call, the arguments may read a place that the receiver will borrow.
            let is_a_place = source
                .operation()
                .is_some_and(|(_, all)| is_plain_place(&all[0]));
            statements = match is_a_place {
                true => quote!(#statements #receiver),
                false => quote!(#receiver #statements),
            };
            values.insert(0, names::ours("__receiver"));
        }
        let fields = values.iter().map(ToTokens::to_token_stream).collect();
        let (start, list) = (
            self.states.variant(Member::Region(START), fields),
            list(&values),
        );
        let input = self.definition.input_of_a_delegate(true);
        let savable = (self.definition.serde)
            .then(|| quote!(.__coro_source().__coro_savable().__coro_converted()));
        let is_own = self.is_own(&quote!(__coro::Type::of(&__child)));
        let marker = self.layout.is_marked[id.0]
            .then(|| self.names.type_of(id))
            .into_iter();
        quote!({
            let __own = __coro::Type::INFERRED;
            #(let #markers = __coro::Type::INFERRED;)*
            if !__own.holds() {
                __own.disprove();
                let __child = (#call).__coro_delegate();
                if false { __coro::never(); __own.is_type_of(&#is_own); #(#marker.is_type_of(&__child);)* }
                __own.if_no(__child.__coro_resumed_with::<#input, _>().__coro_can_resume().__coro_iterable() #savable)
            } else {
                __own.prove();
                #statements
                __own.if_yes(__own.call(__link, #list, |#list| #start))
            }
        })
    }

    /// `receiver` as the function's own `self`.
    fn receiver(&self, receiver: &syn::Expr) -> TokenStream {
        let mut parameters = self.definition.parameters.iter();
        let first = parameters.find(|it| !matches!(it.source, Source::Resume));
        let ty = first.and_then(|it| it.ty.as_ref());
        let own = quote!(__coro::Type::<#ty>::INFERRED);
        let borrow = match ty {
            Some(Type::Reference(it)) if it.mutability.is_some() => quote!(__coro_exclusive),
            Some(Type::Reference(_)) => quote!(__coro_shared),
            _ => return quote!(__own.unboxed(#own, #receiver)),
        };
        quote!(__own.receiver(#own).coerce((#receiver).#borrow()))
    }

    /// `machine`, which runs one frame, on a stack of them.
    pub(super) fn with_frames(&self, machine: TokenStream) -> TokenStream {
        let graph = &self.layout.regions.graph;
        let tails = (graph.yields.iter()).filter(|(_, site)| site.own_call == Some(Position::Tail));
        let arms = tails.map(|(exit, _)| {
            let mut bound = Vec::new();
            let pattern = self.states.state_at(graph.target(*exit), &mut |_| {
                let name = names::ours(&format!("__field{}", bound.len()));
                bound.push(name.clone());
                name.into_token_stream()
            });
            quote!(#pattern => true #(&& __coro::recursion::is_inert(#bound))*,)
        });
        let count = Cell::new(0);
        let state = self.states.full_type(&|_| {
            count.set(count.get() + 1);
            names::ours(&format!("__Field{}", count.get() - 1)).into_token_stream()
        });
        let parameters = numbered("Field", count.get());
        quote!({
            #[allow(unreachable_patterns, non_local_definitions, clippy::all, clippy::pedantic)]
            impl<#(#parameters),*> __coro::recursion::Calling for #state {
                #[inline(always)]
                fn is_at_a_tail_call(&self) -> bool {
                    match self { #(#arms)* _ => false }
                }
            }
            __coro::recursion::recursive(#machine)
        })
    }
}

/// Whether `expr` is a variable or a field of one, so that evaluating it later does the same.
fn is_plain_place(expr: &Expr) -> bool {
    use crate::machine::hir::Operator::{Field, Paren};
    match expr.operation() {
        Some((Field(_) | Paren, [base])) => is_plain_place(base),
        _ => expr.variable().is_some(),
    }
}
