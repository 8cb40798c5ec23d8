//! Takes the names off yields, so that no back end need know of them.
//!
//! ```text
//! yield_!('paid total); yield_!(0)    =>    yield_!(total); yield_!(0)    and    [Some('paid), None]
//! ```
//!
//! A yield that a macro's rules write is out of sight. The operator that it reaches drops its name,
//! by [`rules`].

use super::form::Form;
use crate::definition::Definition;
use crate::std_macros::StdMacro;
use crate::syntax::{
    Operator, ends_in_separator, is_nested_coroutine, is_punct, leading_macro_call, macro_name,
    refilled,
};
use crate::walk::visit_mut::VisitMut;
use proc_macro2::{Delimiter, Ident, Span, TokenStream, TokenTree};
use quote::quote;
use syn::Error;
use syn::ext::IdentExt;

#[derive(Clone)]
pub(crate) struct Name {
    /// Without its apostrophe.
    pub text: String,
    /// That of the operator.
    #[cfg_attr(not(feature = "inspect"), expect(dead_code))]
    pub site: Span,
}

/// The name that an operator's `operands` begin with, and how many tokens it takes.
pub(crate) fn leading(operands: &[TokenTree]) -> Option<(Ident, usize)> {
    let (name, length) = match operands {
        [tick, TokenTree::Ident(name), ..] if is_punct(tick, '\'') => (name.clone(), 2),
        // A `$name:lifetime`.
        [TokenTree::Group(group), ..] if group.delimiter() == Delimiter::None => {
            let inner = Vec::from_iter(group.stream());
            let (name, _) = leading(&inner).filter(|(_, length)| *length == inner.len())?;
            (name, 1)
        }
        _ => return None,
    };
    let is_colon = |at: usize| operands.get(at).is_some_and(|it| is_punct(it, ':'));
    let is_label = is_colon(length) && !is_colon(length + 1);
    (!is_label).then_some((name, length))
}

/// The first rule of the `macro_rules!` for `yield_!`, and of that for `yield_from!`.
pub(crate) fn rules(definition: &Definition) -> [Option<TokenStream>; 2] {
    let rule = |operator: TokenStream| quote!(($name:lifetime $($operand:expr),* $(,)?) => { #operator!($($operand),*) };);
    let is_needed = definition.provenance.may_hide_names;
    [quote!(yield_), quote!(yield_from)].map(|it| is_needed.then(|| rule(it)))
}

/// Gives the name of each yield of `form`, in the order of the text.
pub(crate) fn take(form: &mut Form) -> syn::Result<Vec<Option<Name>>> {
    let mut taker = Taker::default();
    form.visit(&mut taker);
    taker.error.map_or(Ok(taker.names), Err)
}

#[derive(Default)]
struct Taker {
    names: Vec<Option<Name>>,
    error: Option<Error>,
}

impl Taker {
    /// The new arguments of a macro, or `None` if they do not change.
    fn call(&mut self, callee: &Ident, is_bare: bool, tokens: TokenStream) -> Option<TokenStream> {
        let is_inert = StdMacro::named(&callee.to_string()) == Some(StdMacro::Inert);
        if is_inert || is_nested_coroutine(callee) {
            return None;
        }
        let tokens = Vec::from_iter(tokens);
        if !is_bare || Operator::named(callee).is_none_or(|it| it == Operator::Yielder) {
            return self.tokens(&tokens);
        }
        let Some((name, length)) = leading(&tokens) else {
            self.names.push(None);
            return self.tokens(&tokens);
        };
        let (text, operands) = (name.unraw().to_string(), &tokens[length..]);
        if self.names.iter().flatten().any(|it| it.text == text) {
            let message = format!("two yields have the name `'{text}`: give this one another");
            self.error.get_or_insert(Error::new(name.span(), message));
        }
        if let Some(comma) = operands.first().filter(|it| is_punct(it, ',')) {
            let message = format!("a name takes no comma: write `{callee}!('{text} value)`");
            self.error.get_or_insert(Error::new(comma.span(), message));
        }
        let site = callee.span();
        self.names.push(Some(Name { text, site }));
        (self.tokens(operands)).or_else(|| Some(operands.iter().cloned().collect()))
    }

    fn tokens(&mut self, tokens: &[TokenTree]) -> Option<TokenStream> {
        let mut output: Option<Vec<TokenTree>> = None;
        for (index, token) in tokens.iter().enumerate() {
            let TokenTree::Group(group) = token else {
                continue;
            };
            let (before, call) = tokens[..=index].split_at(index.saturating_sub(2));
            let changed = match leading_macro_call(call) {
                Some((callee, _)) => self.call(callee, !ends_in_separator(before), group.stream()),
                None => self.tokens(&Vec::from_iter(group.stream())),
            };
            if let Some(contents) = changed {
                output.get_or_insert_with(|| tokens.to_vec())[index] = refilled(group, contents);
            }
        }
        output.map(TokenStream::from_iter)
    }
}

impl VisitMut for Taker {
    fn visit_item_mut(&mut self, _: &mut syn::Item) {}

    fn visit_macro_mut(&mut self, call: &mut syn::Macro) {
        let is_bare = call.path.get_ident().is_some();
        if let Some(callee) = macro_name(call)
            && let Some(tokens) = self.call(callee, is_bare, call.tokens.clone())
        {
            call.tokens = tokens;
        }
    }
}
