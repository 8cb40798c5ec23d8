//! Gets the borrow checker to say how a borrow can cross a yield.
//!
//! Its errors print the state's type, and the name of the closure's parameter, so those are the
//! advice. It prints them only where it finds no later use of the borrow to blame. So an exit is
//! rehearsed in a branch that never runs and leads nowhere, and the error is reported there.
//!
//! ```text
//! if FOR_REAL {} else { let _moved = (text,); loop {} }  put(state, Yield1(text, word))
//! ```

use super::Emitter;
use super::versions::Version;
use crate::definition::{Captures, Definition};
use crate::machine::graph::{Access, BlockId, Graph, JumpId};
use crate::machine::holds::Held;
use crate::machine::regions::{BODY, Root};
use crate::machine::shape::Shape;
use crate::machine::variables::{Origin, VariableId};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{quote, quote_spanned};

/// The name of the state's type.
pub(super) fn state(definition: &Definition) -> Ident {
    let name: &str = match definition.captures {
        _ if !definition.loans.is_empty() => "CopyWhatYouKeepAcrossAYield_As_pinned_TakesNoLoan",
        Captures::Borrow => "ToBorrowAcrossAYieldAddTheOption_pinned_Or_move_AReferenceIn",
        _ => "ToBorrowALocalAcrossAYieldAddTheOption_pinned",
    };
    Ident::new(name, Span::call_site())
}

/// The name of the parameter that refers to the state.
pub(super) fn parameter(definition: &Definition) -> Ident {
    let name: &str = match definition.captures {
        _ if !definition.loans.is_empty() => {
            "__copy_what_you_keep_across_a_yield_as_pinned_takes_no_loan"
        }
        Captures::Borrow => {
            "__to_borrow_across_a_yield_add_the_option_pinned_or_move_a_reference_in"
        }
        _ => "__to_borrow_a_local_across_a_yield_add_the_option_pinned",
    };
    Ident::new(name, Span::call_site())
}

/// For each variable, whether something may borrow from it.
pub(super) fn lenders(graph: &Graph) -> Vec<bool> {
    let mut lends: Vec<bool> = vec![false; graph.variables.len()];
    for event in graph.flow.node_weights().flat_map(|point| &point.events) {
        let variable = &graph.variables[event.variable];
        lends[event.variable.0] |= variable.origin == Origin::Written
            && !variable.shape.is_copy()
            && event.access().is_some_and(|access| match access {
                Access::Read | Access::Update | Access::Refill => false,
                Access::Take(_) => variable.shape == Shape::Exclusive,
                _ => true,
            });
    }
    lends
}

impl Emitter<'_> {
    /// Where errors about a jump to `root` point: at its yield, or at the items of its `for`.
    fn span_of(&self, root: BlockId) -> Option<Span> {
        let (plan, graph) = (self.plan, &self.plan.layout.graph);
        match plan.layout.roots[root.0]? {
            Root::Resume(index) => Some(graph.yields[index].span),
            Root::Head(level) => {
                let held = plan.in_place[level.0].iter().chain(&plan.carried[root.0]);
                let variables = held.map(|it| &graph.variables[it.variable]);
                let driven = variables.filter(|it| it.origin == Origin::Driven);
                driven.map(|it| it.ident.span()).next_back()
            }
            _ => None,
        }
    }

    /// The statement that stores `variant` in `state`, on the way to `root`.
    pub(super) fn put(&self, root: BlockId, state: &Ident, variant: &TokenStream) -> TokenStream {
        let ours: Span = Span::call_site();
        let span: Span = self.span_of(root).map_or(ours, |it| ours.located_at(it));
        quote_spanned!(span=> __coro::put(#state, #variant);)
    }

    /// The name of `variable`, as `jump` hands it over.
    pub(super) fn handed(&self, variable: VariableId, jump: JumpId) -> Ident {
        let mut name: Ident = self.plan.layout.graph.variables[variable].ident.clone();
        if let Some(span) = self.span_of(self.plan.layout.graph[jump].to) {
            name.set_span(name.span().located_at(span));
        }
        name
    }

    /// Whether something among `held`, other than `owner`, may be a borrow.
    pub(super) fn may_hand_a_borrow(&self, held: &[&Held], owner: Option<VariableId>) -> bool {
        let variables = &self.plan.layout.graph.variables;
        let may_borrow = |shape: Shape| !matches!(shape, Shape::Primitive | Shape::Range);
        let mut others = held.iter().filter(|it| Some(it.variable) != owner);
        self.version_of(BODY) != Version::Draining
            && others.any(|it| may_borrow(variables[it.variable].shape))
    }

    /// Rehearses the moves of `variables`.
    pub(super) fn rehearse_moves(&self, variables: &[VariableId], jump: JumpId) -> TokenStream {
        if variables.is_empty() {
            return TokenStream::new();
        }
        let names = variables.iter().map(|it| self.handed(*it, jump));
        quote!(if __coro::FOR_REAL {} else { let _moved = (#(#names,)*); loop {} })
    }

    /// Rehearses the drops on the way to a loop that is inside another.
    pub(super) fn rehearse_drops(&self, jump: JumpId, held: &[&Held]) -> Option<TokenStream> {
        let layout = &self.plan.layout;
        let target: BlockId = layout.graph[jump].to;
        let source: BlockId = layout.graph.source(jump)?;
        let enters: bool = matches!(layout.roots[target.0], Some(Root::Head(level)) if !layout.is_inside(source, level));
        (enters && layout.block_levels[source.0] != BODY && self.may_hand_a_borrow(held, None))
            .then(|| {
                let leave: TokenStream = self.interface.leave(quote!(__coro::Stepped::Over));
                quote!(if __coro::FOR_REAL {} else { #leave })
            })
    }
}
