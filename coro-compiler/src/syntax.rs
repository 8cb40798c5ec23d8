//! Questions about macro calls and tokens that several passes ask.

use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use syn::parse::Parser;
use syn::punctuated::Punctuated;
use syn::{Block, Expr, Macro, Stmt, Token};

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

/// Whether this is one of std's macros whose arguments are expressions, evaluated as such.
pub(crate) fn is_std_expression_macro(name: &Ident) -> bool {
    const NAMES: [&str; 19] = [
        "assert",
        "assert_eq",
        "assert_ne",
        "dbg",
        "debug_assert",
        "debug_assert_eq",
        "debug_assert_ne",
        "eprint",
        "eprintln",
        "format",
        "format_args",
        "panic",
        "print",
        "println",
        "todo",
        "unreachable",
        "vec",
        "write",
        "writeln",
    ];
    NAMES.iter().any(|known| name == known)
}

/// Of all macros, only our own and std's are known to take expressions.
pub(crate) fn takes_expressions(call: &Macro) -> bool {
    Operator::called_by(call).is_some() || macro_name(call).is_some_and(is_std_expression_macro)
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
