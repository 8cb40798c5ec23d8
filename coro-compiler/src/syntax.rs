//! Questions about macro calls and tokens that several passes ask, and syntax that several make.

use crate::std_macros::StdMacro;
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Attribute, Block, Expr, Macro, Member, Pat, PatIdent, Stmt, Token};

/// A macro that a coroutine's body can use with no import.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Operator {
    Yield,
    YieldFrom,
    Yielder,
}

impl Operator {
    pub const ALL: [Self; 3] = [Self::Yield, Self::YieldFrom, Self::Yielder];

    pub fn name(self) -> &'static str {
        match self {
            Self::Yield => "yield_",
            Self::YieldFrom => "yield_from",
            Self::Yielder => "yielder",
        }
    }

    pub fn named(name: &Ident) -> Option<Self> {
        Self::ALL.into_iter().find(|it| name == it.name())
    }

    /// The operator that `call` is, once `coro::` paths have been removed.
    pub fn called_by(call: &Macro) -> Option<Self> {
        call.path.get_ident().and_then(Self::named)
    }
}

/// Whether a macro of this name makes a coroutine of its own, which owns the yields in it.
pub(crate) fn is_nested_coroutine(name: &Ident) -> bool {
    // The last two are async-stream's.
    name == "generator" || name == "stream" || name == "try_stream"
}

/// Of all macros, only our own and std's are known to take expressions.
pub(crate) fn takes_expressions(call: &Macro) -> bool {
    let is_evaluating = |it: StdMacro| !matches!(it, StdMacro::Inert | StdMacro::Matches);
    Operator::called_by(call).is_some() || StdMacro::at(&call.path).is_some_and(is_evaluating)
}

/// The last segment of a macro's path.
pub(crate) fn macro_name(call: &Macro) -> Option<&Ident> {
    call.path.segments.last().map(|segment| &segment.ident)
}

/// The name and arguments of the macro call that `tokens` starts with.
pub(crate) fn leading_macro_call(tokens: &[TokenTree]) -> Option<(&Ident, &Group)> {
    const KEYWORDS: [&str; 7] = ["if", "while", "match", "in", "return", "break", "yield"];
    match tokens {
        [
            TokenTree::Ident(name),
            bang,
            TokenTree::Group(arguments),
            ..,
        ] if is_punct(bang, '!') && !KEYWORDS.iter().any(|keyword| name == keyword) => {
            Some((name, arguments))
        }
        _ => None,
    }
}

/// A macro's arguments as code, if they are a list of expressions or of statements.
pub(crate) fn arguments_as_code(arguments: &TokenStream) -> Option<Vec<Stmt>> {
    Punctuated::<Expr, Token![,]>::parse_terminated
        .parse2(arguments.clone())
        .map(|list| list.into_iter().map(|it| Stmt::Expr(it, None)).collect())
        .or_else(|_| Block::parse_within.parse2(arguments.clone()))
        .ok()
}

pub(crate) fn is_punct(token: &TokenTree, wanted: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == wanted)
}

/// Whether `tokens` ends in `::`.
pub(crate) fn ends_in_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [.., a, b] if is_punct(a, ':') && is_punct(b, ':'))
}

pub(crate) fn is_word(token: &TokenTree, wanted: &str) -> bool {
    matches!(token, TokenTree::Ident(ident) if ident == wanted)
}

/// Whether `value` is `Err(..)` or `None`.
pub(crate) fn is_failure(value: TokenStream) -> bool {
    match &value.into_iter().take(3).collect::<Vec<TokenTree>>()[..] {
        [name] => is_word(name, "None"),
        [name, error] => is_word(name, "Err") && is_group(error, Delimiter::Parenthesis),
        _ => false,
    }
}

pub(crate) fn is_group(token: &TokenTree, wanted: Delimiter) -> bool {
    matches!(token, TokenTree::Group(group) if group.delimiter() == wanted)
}

/// `group` with other contents.
pub(crate) fn refilled(group: &Group, contents: TokenStream) -> TokenTree {
    let mut refilled: Group = Group::new(group.delimiter(), contents);
    refilled.set_span(group.span());
    refilled.into()
}

/// The span of the first token of `node`, its attributes aside.
pub(crate) fn first_span(node: &dyn ToTokens) -> Span {
    let mut tokens = node.to_token_stream().into_iter();
    while let Some(token) = tokens.next() {
        if !is_punct(&token, '#') {
            return token.span();
        }
        tokens.next();
    }
    Span::call_site()
}

pub(crate) fn last_span(node: &dyn ToTokens) -> Span {
    let last = node.to_token_stream().into_iter().last();
    last.map_or_else(Span::call_site, |it| it.span())
}

/// How often `tokens` have the identifier `word`, raw or not.
pub(crate) fn count_word(tokens: &TokenStream, word: &str) -> usize {
    let count = |token: TokenTree| match token {
        TokenTree::Ident(it) => usize::from(syn::ext::IdentExt::unraw(&it) == word),
        TokenTree::Group(it) => count_word(&it.stream(), word),
        _ => 0,
    };
    tokens.clone().into_iter().map(count).sum()
}

/// `.a.b`
pub(crate) fn dotted(path: &[Member]) -> String {
    let step = |it: &Member| format!(".{}", it.to_token_stream());
    path.iter().map(step).collect()
}

pub(crate) fn binding(ident: Ident, mutability: Option<Token![mut]>) -> Pat {
    Pat::Ident(PatIdent {
        attrs: Vec::new(),
        by_ref: None,
        mutability,
        ident,
        subpat: None,
    })
}

pub(crate) fn allow(lint: &str) -> Attribute {
    let lint = Ident::new(lint, Span::call_site());
    syn::parse_quote!(#[allow(#lint)])
}

/// The marker whose type says whether the body falls back. Both copies of the body name it.
pub(crate) fn choice_marker() -> Ident {
    Ident::new("__falls_back", Span::call_site())
}

/// The name of a `generator!`'s own type. rustc prints it where two of them should have one type.
pub(crate) const ONE_TYPE_FOR_TWO: &str = "TwoGeneratorsHaveOneTypeOnlyWithTheOption_boxed";
