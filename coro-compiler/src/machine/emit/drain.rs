//! Writes a second closure, for `fold`, `sum` and `for_each`: it runs a coroutine from its start to
//! its end in one call, and hands each item to a sink.
//!
//! It comes from the same plan, so every value is dropped exactly when stepping would drop it. It
//! only helps the optimiser, so a build with debug assertions leaves it out.

use super::checks::Markers;
use super::versions::{self, Version};
use super::{Emitter, lints};
use crate::definition::Captures;
use crate::machine::graph::START;
use crate::machine::interface::{self, Protocol};
use crate::machine::regions::{BODY, Member};
use crate::machine::variables::Origin;
use proc_macro2::TokenStream;
use quote::quote;

/// Each yield nests the code one level deeper.
const MOST_YIELDS: usize = 32;

impl Emitter<'_> {
    fn can_drain(&self) -> bool {
        let (definition, interface, graph) =
            (self.definition, self.interface, &self.plan.layout.graph);
        // Two closures cannot capture one variable.
        let may_capture: bool = definition.captures != Captures::None
            && graph
                .variables
                .ids()
                .any(|it| graph.variables[it].origin == Origin::Outer);
        let is_plain_iterator: bool = interface.resumes_unit
            && interface.returns_unit
            && interface.protocol == Protocol::Direct;
        is_plain_iterator
            && !(definition.clone || definition.serde || may_capture)
            && (1..=MOST_YIELDS).contains(&graph.yields.len())
            && versions::can_repeat_body(self.plan)
    }

    /// The statement that adds the closure to `__machine`.
    pub(super) fn draining_closure(&mut self) -> Option<TokenStream> {
        if !self.optimise || !self.can_drain() {
            return None;
        }
        self.markers = Markers::default();
        let body: TokenStream = self.level(BODY, Version::Draining);
        let (markers, checks): (TokenStream, TokenStream) = self.checks();
        let (state, input, lints) = (
            self.states.reference(BODY),
            interface::input(),
            lints::of_closure(),
        );
        let start: TokenStream = self.states.path(Member::Region(START));
        Some(quote! {
            #[allow(unused)]
            #lints
            let __machine = __coro::draining(__machine, #[inline(always)] |#state, __sink| {
                let #input = ();
                #markers
                if let #start { .. } = #state { #body }
                #checks
                __coro::Stepped::Over
            });
        })
    }
}
