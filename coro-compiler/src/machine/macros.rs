//! Opens macro calls so that the passes see their arguments, and closes them again.
//!
//! `format!("{a} {}", b)` becomes the call `format!()("{a} {}", b, a = a)`. A macro that we do not
//! know keeps its tokens, and its "arguments" are the variables that those tokens mention.

use super::marks::Mark;
use super::syntax;
use crate::syntax::Operator;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{ParseStream, Parser};
use syn::{Attribute, Expr, ExprCall, ExprMacro, Macro, Pat, Token};

/// Declares the enum together with the list in which a mark's index is looked up.
macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum MacroKind {
            $($(#[$doc])* $kind,)*
        }

        const KINDS: &[MacroKind] = &[$($kind),*];
    };
}

kinds! {
    Yield,
    YieldFrom,
    /// `format!`, `println!` and the like: a format string and its arguments.
    Format,
    FormatArgs,
    /// As `Format`, and it does not return.
    Panic,
    /// A receiver, then as `Format`.
    Write,
    /// A condition, then a message that is only evaluated on failure.
    Assert,
    /// Two borrowed operands, then such a message.
    AssertCompare,
    /// `vec![a, b]`
    VecList,
    /// `vec![a; n]`
    VecRepeat,
    Dbg,
    /// Its one argument is the `match` that it stands for.
    Matches,
    /// It evaluates nothing.
    Inert,
    Unknown,
    /// `bail!`: unknown, but it does not return.
    Bail,
}

use MacroKind::*;

impl MacroKind {
    /// Goes by the name, so the caller must rule out a macro defined in the body.
    pub fn of(call: &Macro) -> Self {
        match Operator::called_by(call) {
            Some(Operator::Yield) => return Yield,
            Some(Operator::YieldFrom) => return YieldFrom,
            _ => {}
        }
        let names: Vec<String> = call
            .path
            .segments
            .iter()
            .map(|it| it.ident.to_string())
            .collect();
        let name: &str = match names.as_slice() {
            [.., name] if name == "bail" => return Bail,
            [name] => name,
            [library, .., name] if ["std", "core", "alloc"].contains(&library.as_str()) => name,
            _ => return Unknown,
        };
        match name {
            "format" | "print" | "println" | "eprint" | "eprintln" => Format,
            "format_args" => FormatArgs,
            "panic" | "unreachable" | "todo" | "unimplemented" => Panic,
            "write" | "writeln" => Write,
            "assert" | "debug_assert" => Assert,
            "assert_eq" | "assert_ne" | "debug_assert_eq" | "debug_assert_ne" => AssertCompare,
            "vec" => VecList,
            "dbg" => Dbg,
            "matches" => Matches,
            "stringify" | "concat" | "line" | "column" | "file" | "module_path" | "cfg" | "env"
            | "option_env" | "include_str" | "include_bytes" | "compile_error" | "thread_local" => {
                Inert
            }
            _ => Unknown,
        }
    }

    /// Where the format string stands among the arguments.
    pub fn format_position(self) -> Option<usize> {
        match self {
            Format | FormatArgs | Panic => Some(0),
            Write | Assert => Some(1),
            AssertCompare => Some(2),
            _ => None,
        }
    }

    /// Whether the call keeps its tokens as written.
    pub fn is_opaque(self) -> bool {
        matches!(self, Inert | Unknown | Bail)
    }
}

/// The kind of an opened call.
pub(super) fn kind(expr: &Expr) -> Option<MacroKind> {
    match expr {
        Expr::Call(call) => call_kind(call),
        _ => None,
    }
}

pub(super) fn call_kind(call: &ExprCall) -> Option<MacroKind> {
    let Expr::Macro(callee) = &*call.func else {
        return None;
    };
    Mark::all(&callee.attrs).find_map(|mark| match mark {
        Mark::Macro(index) => KINDS.get(index).copied(),
        _ => None,
    })
}

/// The macro of an opened call.
pub(super) fn callee(call: &ExprCall) -> Option<&Macro> {
    match &*call.func {
        Expr::Macro(callee) => Some(&callee.mac),
        _ => None,
    }
}

/// The rank of an opened `yield_!` or `yield_from!` in the source, by which saves name it.
pub(super) fn yield_number(call: &ExprCall) -> usize {
    let Expr::Macro(callee) = &*call.func else {
        return 0;
    };
    let number = Mark::all(&callee.attrs).find_map(|mark| match mark {
        Mark::Yield(number) => Some(number),
        _ => None,
    });
    number.unwrap_or_default()
}

pub(super) fn set_yield_number(call: &mut ExprCall, number: usize) {
    if let Expr::Macro(callee) = &mut *call.func {
        callee.attrs.push(Mark::Yield(number).attribute());
    }
}

pub(super) fn opened(
    attrs: Vec<Attribute>,
    mac: Macro,
    kind: MacroKind,
    arguments: Vec<Expr>,
) -> ExprCall {
    let marks: Vec<Attribute> = vec![Mark::Macro(kind as usize).attribute()];
    ExprCall {
        attrs,
        func: Box::new(Expr::Macro(ExprMacro { attrs: marks, mac })),
        paren_token: Default::default(),
        args: arguments.into_iter().collect(),
    }
}

/// Parses the arguments of a macro that is not opaque. `vec![a; n]` changes the kind.
pub(super) fn arguments(tokens: TokenStream, kind: &mut MacroKind) -> syn::Result<Vec<Expr>> {
    let parser = |input: ParseStream<'_>| -> syn::Result<Vec<Expr>> {
        if *kind == Matches {
            return Ok(vec![parse_matches(input)?]);
        }
        let mut arguments: Vec<Expr> = Vec::new();
        while !input.is_empty() {
            let may_be_named: bool = kind
                .format_position()
                .is_some_and(|at| arguments.len() > at);
            if may_be_named
                && input.peek(Ident::peek_any)
                && input.peek2(Token![=])
                && !input.peek2(Token![==])
            {
                let name: Ident = Ident::parse_any(input)?;
                input.parse::<Token![=]>()?;
                arguments.push(syntax::assign(
                    Expr::Verbatim(name.into_token_stream()),
                    input.parse()?,
                ));
            } else {
                arguments.push(input.parse()?);
            }
            if *kind == VecList && arguments.len() == 1 && input.peek(Token![;]) {
                input.parse::<Token![;]>()?;
                *kind = VecRepeat;
            } else if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(arguments)
    };
    parser.parse2(tokens)
}

fn parse_matches(input: ParseStream<'_>) -> syn::Result<Expr> {
    let scrutinee: Expr = input.parse()?;
    input.parse::<Token![,]>()?;
    let pattern: Pat = Pat::parse_multi_with_leading_vert(input)?;
    let guard: Option<Expr> = match input.parse::<Option<Token![if]>>()? {
        Some(_) => Some(input.parse()?),
        None => None,
    };
    input.parse::<Option<Token![,]>>()?;
    let arms: Vec<syn::Arm> = vec![
        syntax::arm(pattern, guard, syntax::boolean(true)),
        syntax::arm(syntax::wildcard(), None, syntax::boolean(false)),
    ];
    Ok(syntax::matching(scrutinee, arms))
}

/// The name of a named format argument.
pub(super) fn argument_name(argument: &Expr) -> Option<String> {
    match argument {
        Expr::Assign(named) => match &*named.left {
            Expr::Verbatim(name) => Some(name.to_string().trim_start_matches("r#").to_owned()),
            _ => None,
        },
        _ => None,
    }
}

/// The value of a format argument, named or not.
pub(super) fn argument_value(argument: &mut Expr) -> &mut Expr {
    let is_named: bool =
        matches!(argument, Expr::Assign(it) if matches!(*it.left, Expr::Verbatim(_)));
    match (is_named, argument) {
        (true, Expr::Assign(named)) => &mut named.right,
        (_, argument) => argument,
    }
}

/// The names that a format string takes as values, widths and precisions.
pub(super) fn captured_names(format: &str) -> Vec<String> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let mut names: Vec<String> = Vec::new();
    let mut rest: &str = format;
    while let Some((_, after)) = rest.split_once('{') {
        if let Some(escaped) = after.strip_prefix('{') {
            rest = escaped;
            continue;
        }
        let (placeholder, after): (&str, &str) = after.split_once('}').unwrap_or(("", ""));
        let (value, spec): (&str, &str) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        let counts = spec.split_inclusive('$').filter_map(|piece| {
            let word: &str = piece.strip_suffix('$')?.rsplit(|c| !is_part(c)).next()?;
            Some(word.trim_start_matches('0'))
        });
        for name in counts.chain([value.trim()]) {
            let is_name: bool =
                name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(is_part);
            if is_name && !names.iter().any(|it| it == name) {
                names.push(name.to_owned());
            }
        }
        rest = after;
    }
    names
}

/// The macro call that an opened one stands for. Its arguments must be free of marks.
pub(super) fn closed(call: ExprCall, kind: MacroKind) -> Expr {
    let Expr::Macro(ExprMacro { mut mac, .. }) = *call.func else {
        return Expr::Call(call);
    };
    let arguments = call.args.iter();
    match (kind, call.args.first()) {
        _ if kind.is_opaque() => {}
        (VecRepeat, _) => mac.tokens = quote!(#(#arguments);*),
        (Matches, Some(Expr::Match(test)))
            if test.arms.len() == 2 && matches!(*test.arms[1].body, Expr::Lit(_)) =>
        {
            let (scrutinee, pattern): (&Expr, &Pat) = (&test.expr, &test.arms[0].pat);
            let guard = test.arms[0]
                .guard
                .as_ref()
                .map(|(word, guard)| quote!(#word #guard));
            mac.tokens = quote!(#scrutinee, #pattern #guard);
        }
        (Matches, Some(rewritten)) => return rewritten.clone(),
        _ => mac.tokens = quote!(#(#arguments),*),
    }
    Expr::Macro(ExprMacro {
        attrs: call.attrs,
        mac,
    })
}

#[cfg(test)]
mod tests {
    use super::captured_names;

    #[test]
    fn finds_values_widths_and_precisions() {
        assert_eq!(captured_names("{a} {{b}} {{{c:?}}} {0} {} {a}"), ["a", "c"]);
        assert_eq!(
            captured_names("{:>w$} {x:0n$.p$} {:1$}"),
            ["w", "n", "p", "x"]
        );
    }
}
