//! Prints the statements of a region.

use super::{Emitter, lints, names, unreachable};
use crate::machine::desugar::Braces;
use crate::machine::hir::VariableId;
use crate::machine::loops::{BODY, LevelId};
use crate::machine::ownership::Held;
use crate::machine::questions::Condition;
use crate::machine::regions::Member;
use crate::machine::structure::{Label, Mode, Node, Value};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

impl<'a> Emitter<'a> {
    pub(super) fn nodes(&self, nodes: &'a [Node]) -> TokenStream {
        nodes.iter().map(|it| self.node(it)).collect()
    }

    fn node(&self, node: &'a Node) -> TokenStream {
        match node {
            Node::Code(statement, holes) => self.code(statement, holes),
            Node::Braces(braces, body) => braced(braces, self.nodes(body)),
            Node::Block(name, results, body) => {
                let (label, body, results) = (
                    names::of_label(*name),
                    self.nodes(body),
                    self.tuple(results),
                );
                match name {
                    Label::Block(_) => quote!(#label: { #body };),
                    Label::Stage(..) => quote!(let #results = #label: { #body };),
                }
            }
            Node::Loop(label, body) => {
                let (label, body) = (names::of_label(*label), self.nodes(body));
                quote!(#label: loop { #body })
            }
            Node::Dead(body) => {
                let dead = unreachable(self.nodes(body));
                quote!(#[allow(unused)] #dead)
            }
            Node::Fenced(span, body) => {
                // The borrow checker prints this name if a hidden `continue` leads round the loop.
                let once = Ident::new(
                    "a_macro_hides_a_continue_which_needs_the_option_pinned",
                    *span,
                );
                let (body, set) = (self.nodes(body), quote_spanned!(*span=> #once = ();));
                quote!(#[allow(unused_variables)] let #once; __hidden_break.coerce(loop { #set { #body }; __coro::never() }); __coro::never())
            }
            other => self.simple(other),
        }
    }

    /// A node with no others inside it.
    // Not inlined, so that deep nesting does not pay for this large frame at each level.
    #[inline(never)]
    fn simple(&self, node: &Node) -> TokenStream {
        match node {
            Node::Rebind(id, value) => self.rebind(*id, value.as_ref()),
            Node::BindFormer(held) => {
                let (former, value) = (
                    self.names.former(held.variable),
                    self.names.in_transit(held),
                );
                quote!(let mut #former = #value;)
            }
            Node::ReplaceFormer(id, remains) => self.replace_former(*id, remains),
            Node::Spend(id) => {
                let name = &self.variables[*id].ident;
                quote!(if false { #name = __coro::any(); })
            }
            Node::Slot(id, handed) => self.slot(*id, handed.as_ref()),
            Node::ClearSlot(id) => {
                let slot = self.names.slot(*id);
                quote!(#slot = __coro::empty();)
            }
            Node::Alias(id) => {
                let (alias, name) = (self.names.alias(*id), &self.variables[*id].ident);
                quote!(#[allow(unused_macros)] macro_rules! #alias { () => { #name }; })
            }
            Node::Stash(id, value, gate) => self.stash(*id, self.value(value), gate),
            Node::Rehearse(_) if self.current().mode == Mode::Draining => TokenStream::new(),
            Node::Rehearse(values) => {
                let values = self.tuple(values);
                quote!(if __coro::FOR_REAL {} else { let _moved = #values; loop {} })
            }
            Node::Break(name, values) => {
                let (label, values) = (
                    names::of_label(*name),
                    matches!(name, Label::Stage(..)).then(|| self.tuple(values)),
                );
                quote!(break #label #values)
            }
            Node::Continue(label) => {
                let label = names::of_label(*label);
                quote!(continue #label)
            }
            Node::Goto(root, values) => self.forward(Member::Region(*root), self.tuple(values)),
            Node::Repeat(values) => self.repeat(self.tuple(values)),
            Node::Enter {
                level,
                installed,
                carried,
                span,
            } => self.enter(*level, installed, self.tuple(carried), *span),
            Node::Suspend(root, values, _) if self.current().mode == Mode::Draining => {
                let values = self.tuple(values);
                self.forward(Member::Region(*root), quote!((__item, #values)))
            }
            Node::Suspend(root, values, span) => {
                let store = self.store(Member::Region(*root), self.values(values), *span);
                let leave = self.suspend(self.own_call_before(*root));
                quote!(#store #leave)
            }
            Node::SuspendAs(variants, span) => {
                let store = self.store_nested(variants, *span);
                let leave = self.protocol.suspend(quote!(__item));
                quote!(#store #leave)
            }
            Node::Complete => self.protocol.complete(None, self.definition.span),
            // The borrow checker refuses this if it can be reached.
            Node::Unreachable => quote!(let this_must_diverge: __coro::Never; this_must_diverge),
            Node::Code(..)
            | Node::Braces(..)
            | Node::Block(..)
            | Node::Loop(..)
            | Node::Dead(_)
            | Node::Fenced(..) => TokenStream::new(),
        }
    }

    fn value(&self, value: &Value) -> TokenStream {
        match value {
            Value::Variable(id, span) => {
                let mut name = self.variables[*id].ident.clone();
                name.set_span(name.span().located_at(*span));
                name.into_token_stream()
            }
            Value::Aliased(id) => {
                let alias = self.names.alias(*id);
                quote!(#alias!())
            }
            Value::Former(id) => self.names.former(*id).into_token_stream(),
            Value::Slot(id) => self.names.slot(*id).into_token_stream(),
            Value::Remains(variable, remains) => self.remains(&self.value(variable), remains),
            Value::InTransit(held) => self.names.in_transit(held).into_token_stream(),
            Value::Literal(literal) => literal.into_token_stream(),
            Value::Item => quote!(__item),
        }
    }

    fn values(&self, values: &[Value]) -> Vec<TokenStream> {
        values.iter().map(|it| self.value(it)).collect()
    }

    fn tuple(&self, values: &[Value]) -> TokenStream {
        let values = self.values(values);
        quote!((#(#values,)*))
    }

    fn rebind(&self, id: VariableId, value: Option<&Value>) -> TokenStream {
        let variable = &self.variables[id];
        let (name, mutability) = (&variable.ident, variable.is_mutable.then(|| quote!(mut)));
        let lints = lints::of_rebinding([variable]);
        if let Some(value) = value.map(|it| self.value(it)) {
            return quote!(#lints let #mutability #name = #value;);
        }
        let (annotation, tie) = (variable.annotation.iter(), self.ties(&mut [id].into_iter()));
        quote!(#lints let #mutability #name #(: #annotation)*; #tie)
    }

    fn slot(&self, id: VariableId, handed: Option<&Held>) -> TokenStream {
        let (slot, marker, policy) = (
            self.names.slot(id),
            self.names.type_of(id),
            self.answers.policy(id),
        );
        let contents = handed.map_or(quote!(__coro::empty()), |it| {
            self.names.in_transit(it).into_token_stream()
        });
        let tie = unreachable(quote!(#slot = #policy.slot_for(#marker);));
        quote!(let mut #slot = #contents; #tie)
    }

    /// Where the gate does not hold, the borrow checker skips the move, which then prolongs no borrow.
    fn stash(&self, id: VariableId, value: TokenStream, gate: &Condition) -> TokenStream {
        let (slot, gate) = (self.names.slot(id), self.answers.marker(gate));
        quote!(if #gate.holds() { #gate.prove(); #slot = #gate.if_yes(__coro::Some(#value)); })
    }

    /// Stores the variant of `member` in its level's enum, if that level has one.
    fn store(&self, member: Member, fields: Vec<TokenStream>, span: Span) -> Option<TokenStream> {
        let level = self.layout.regions.owner(member);
        self.layout.has_enum(level).then(|| {
            let (state, variant) = (
                self.states.holder(member),
                self.states.variant(member, fields),
            );
            quote_spanned!(Span::call_site().located_at(span)=> __coro::put(#state, #variant);)
        })
    }

    /// Stores the first of `variants`, with each of the others inside the one before it.
    fn store_nested(&self, variants: &[(Member, Vec<Value>)], span: Span) -> Option<TokenStream> {
        let ((first, values), others) = variants.split_first()?;
        let mut inner = None;
        for (member, values) in others.iter().rev() {
            let mut fields = self.values(values);
            fields.extend(inner);
            let has_enum = self.layout.has_enum(self.layout.regions.owner(*member));
            inner = has_enum.then(|| self.states.variant(*member, fields));
        }
        let mut fields = self.values(values);
        fields.extend(inner);
        self.store(*first, fields, span)
    }

    fn enter(
        &self,
        level: LevelId,
        installed: &[Value],
        carried: TokenStream,
        span: Span,
    ) -> TokenStream {
        let (member, outer) = (Member::Level(level), self.current());
        let mut fields = self.values(installed);
        fields.extend(self.states.placeholder(level));
        let store = self.store(member, fields, span);
        let hint =
            (self.tree.has_hints && outer.mode.is_resumable() && outer.level == BODY).then(|| {
                let state = self.states.reference(BODY);
                quote!(__coro::filled(#state);)
            });
        let jump = match outer.resumes_into(level) {
            true => self.forward(member, quote!(__coro::Head(#carried))),
            false => self.forward(member, carried),
        };
        quote!(#store #hint #jump)
    }

    fn repeat(&self, carried: TokenStream) -> TokenStream {
        let (level, mode) = (self.current().level, self.current().mode);
        let (enter, round) = (names::enter(level), names::round(level));
        let (again, head) = (names::label("loop", level.0), names::label("head", level.0));
        match mode {
            Mode::Switched => quote!(#enter = __coro::Head(#carried); continue #again),
            Mode::Fresh => quote!(#round = #carried; continue #again),
            Mode::Draining => quote!(break #again #carried),
            Mode::Resumed if !self.tree.step.resumes_into(level) => {
                self.forward(Member::Level(level), carried)
            }
            Mode::Resumed => quote!(break #head #carried),
        }
    }
}

fn braced(braces: &Braces, mut contents: TokenStream) -> TokenStream {
    let Braces {
        unsafety,
        attributes,
        items,
    } = braces;
    if !items.is_empty() {
        contents = quote!({ #(#[allow(unused)] #items)* #contents });
    }
    if unsafety.is_some() {
        contents = quote!(#[allow(unused_unsafe, clippy::undocumented_unsafe_blocks)] #unsafety { #contents };);
    }
    if !attributes.is_empty() {
        contents = quote!(#(#attributes)* { #contents };);
    }
    contents
}
