//! Formats HIR as source text for a reader.

use super::written::{Shown, Written, is_filler, is_ours, trial};
use crate::machine::hir::print::{Dialect, Printer};
use crate::machine::hir::{
    Expr, Kind, Match, Operator, Origin, Pattern, Stmt, VariableId, Variables,
};
use crate::syntax::{is_punct, is_word, refilled};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

/// Stands for a part of a line that other nodes show.
pub(super) const ELIDED: &str = "…";
const ELIDED_NAME: &str = "__coro_elided";

/// Formats statements. What is not valid Rust is printed token by token.
pub(crate) fn format(statements: TokenStream) -> String {
    let Ok(file) = syn::parse2::<syn::File>(quote!(fn f() { #statements })) else {
        return statements.to_string();
    };
    let text = prettyplease::unparse(&file);
    let mut lines = text.lines();
    let _braces = [lines.next(), lines.next_back()];
    let lines: Vec<&str> = lines
        .map(|it| it.strip_prefix("    ").unwrap_or(it))
        .collect();
    lines.join("\n")
}

/// Formats a macro call whose arguments are expressions, as prettyplease does only for std's.
pub(crate) fn format_call(name: &Ident, arguments: TokenStream) -> String {
    format(quote!(#name(#arguments))).replacen('(', "!(", 1)
}

pub(super) fn one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<&str>>().join(" ")
}

/// Leaves out the paths by which generated code names what every reader knows, and the `mut` of
/// its own variables.
fn shorten(tokens: TokenStream) -> TokenStream {
    let mut short: Vec<TokenTree> = Vec::new();
    for token in tokens {
        if matches!(&short[..], [.., a, b] if is_word(a, "let") && is_word(b, "mut"))
            && token.to_string().starts_with("__")
        {
            short.pop();
        }
        short.push(match &token {
            TokenTree::Group(group) => refilled(group, shorten(group.stream())),
            _ => token,
        });
        for path in [
            &["__coro", ":", ":"][..],
            &[":", ":", "core", ":", ":", "iter", ":", ":"],
        ] {
            let start = short.len().saturating_sub(path.len());
            let is_same = |(token, word): (&TokenTree, &&str)| {
                is_word(token, word) || (*word == ":" && is_punct(token, ':'))
            };
            if short.len() >= path.len() && short[start..].iter().zip(path).all(is_same) {
                short.truncate(start);
            }
        }
    }
    short.into_iter().collect()
}

/// Whether a detailed drawing gives the parts of `expr` nodes of their own.
pub(super) fn is_branching(expr: &Expr) -> bool {
    matches!(
        expr.kind,
        Kind::Block(_) | Kind::If(_) | Kind::Match(_) | Kind::Loop(_)
    )
}

#[derive(Clone, Copy)]
pub(super) struct Text<'a> {
    pub variables: &'a Variables,
    /// Leaves out the branches and loops inside a line.
    pub elides: bool,
    /// Writes each use of a variable with its number.
    pub numbers: bool,
    /// Writes the user's code in the place of ours.
    pub written: Option<&'a Written>,
}

impl<'a> Text<'a> {
    pub fn plain(variables: &'a Variables) -> Self {
        Self {
            variables,
            elides: false,
            numbers: false,
            written: None,
        }
    }

    pub fn name(self, id: VariableId) -> String {
        let variable = &self.variables[id];
        let name = match variable.origin {
            Origin::Written | Origin::Outer if variable.name == "self" => variable.name.clone(),
            _ => variable.ident.to_string(),
        };
        match self.numbers {
            true => format!("{name}·{}", id.0),
            false => name,
        }
    }

    fn finish(self, mut tokens: TokenStream) -> String {
        if self.written.is_some() {
            tokens = self.without_our_bindings(tokens);
        }
        let text = format(shorten(tokens)).replace(ELIDED_NAME, ELIDED);
        // An assertion that yields is lowered to these.
        let macros = ["cfg!", "panic!", "format_args!"].into_iter();
        macros.fold(text, |text, it| text.replace(&format!("::core::{it}"), it))
    }

    /// A name of ours that is still there is in a pattern, where the user wrote `_`.
    fn without_our_bindings(self, tokens: TokenStream) -> TokenStream {
        let is_meant =
            |name: &Ident, id| is_ours(self.variables, id) && self.variables[id].ident == *name;
        let mut kept: Vec<TokenTree> = Vec::new();
        for token in tokens {
            let token = match &token {
                TokenTree::Group(it) => refilled(it, self.without_our_bindings(it.stream())),
                TokenTree::Ident(it) if self.variables.ids().any(|id| is_meant(it, id)) => {
                    kept.pop_if(|it| is_word(it, "mut"));
                    Ident::new("_", it.span()).into()
                }
                _ => token,
            };
            kept.push(token);
        }
        kept.into_iter().collect()
    }

    pub fn value(self, value: &Expr) -> String {
        let text = self.statement(&Stmt::Expr(value.clone(), None));
        text.trim_end_matches(';').to_owned()
    }

    /// What the user wrote, where `expr` has code of ours. `None` if it has none.
    fn as_the_user_s(self, printer: &Printer<'_>, expr: &Expr) -> Option<syn::Expr> {
        let written = self.written?;
        let elided = || syn::Expr::Verbatim(format_ident!("{ELIDED_NAME}").into_token_stream());
        if let Some(trial) = trial(expr) {
            return tried(printer, trial);
        }
        match (&expr.kind, expr.operation()) {
            (Kind::Input, _) => Some(elided()),
            (Kind::Variable(name), _) if is_ours(self.variables, name.variable) => {
                Some((written.value(name.variable)).map_or_else(elided, |it| printer.expr(it)))
            }
            (Kind::Variable(name), _) => syn::parse_str(&self.name(name.variable)).ok(),
            // A binding of the pattern, in a guard that yields.
            (_, Some((Operator::Pure, [place]))) => match place.operation()? {
                (Operator::Deref, [borrow]) => tried(printer, trial(borrow)?),
                _ => None,
            },
            _ if self.elides => None,
            (Kind::Block(block), _) => {
                let mut shown = (**block).clone();
                let statements = block.statements.iter().filter_map(|it| {
                    match written.shown(self.variables, it) {
                        Shown::Whole => Some(it.clone()),
                        Shown::Value(value) => {
                            Some(Stmt::Expr(value.clone(), Some(Default::default())))
                        }
                        _ => None,
                    }
                });
                shown.statements = statements.collect();
                Some(printer.as_written(&Expr::new(Kind::Block(shown.into()), expr.span)))
            }
            (Kind::Match(choice), _) => {
                let mut shown = choice.clone();
                shown.arms.retain(|(head, _)| !is_filler(head));
                Some(printer.as_written(&Expr::new(Kind::Match(shown), expr.span)))
            }
            _ => None,
        }
    }

    pub fn statement(self, statement: &Stmt) -> String {
        self.finish(Printer(&self).statement(statement).into_token_stream())
    }

    /// `keyword value`, where the keyword is one that takes an operand as `return` does.
    pub fn operation(self, keyword: &str, value: &Expr) -> String {
        let value = Printer(&self).expr(value);
        let text = self.finish(quote!(return #value;));
        text.replacen("return", keyword, 1)
            .trim_end_matches(';')
            .to_owned()
    }

    /// The head of a construct, which is `opening` and then `value`.
    pub fn head(self, opening: TokenStream, value: &Expr) -> String {
        let value = Printer(&self).expr(value);
        let text = self.finish(quote!(#opening #value {}));
        text.trim_end_matches(['{', '}']).trim_end().to_owned()
    }

    pub fn pattern(self, pattern: &Pattern) -> String {
        let pattern = match &pattern.syntax {
            syn::Pat::Type(typed) => &typed.pat,
            other => other,
        };
        let test = one_line(&self.finish(quote!(if let #pattern = _ {})));
        test.trim_start_matches("if let ")
            .trim_end_matches(" = _ {}")
            .to_owned()
    }
}

/// What a guard that yields gets from trying its pattern: whether it matches, or one of its bindings.
fn tried(printer: &Printer<'_>, trial: &Match) -> Option<syn::Expr> {
    let (head, _) = trial.arms.first()?;
    let (guard, leave) = match head.guard.as_ref()?.operation()? {
        (Operator::And, [guard, leave]) => (Some(printer.expr(guard)), leave),
        _ => (None, head.guard.as_ref()?),
    };
    if let Kind::Jump(jump) = &leave.unwrapped().kind
        && let Some((Operator::Borrow { .. }, [binding])) = jump.value.as_ref()?.operation()
    {
        return Some(printer.expr(binding));
    }
    let (scrutinee, pattern) = (printer.expr(&trial.scrutinee), &head.pattern.syntax);
    let guard = guard.iter();
    Some(syn::Expr::Verbatim(quote!(
        matches!(#scrutinee, #pattern #(if #guard)*)
    )))
}

impl Dialect for Text<'_> {
    fn spell(&self, printer: &Printer<'_>, expr: &Expr) -> Option<syn::Expr> {
        let optional = |it: &Option<Expr>| it.as_ref().map(|it| printer.expr(it));
        if let Some(written) = self.as_the_user_s(printer, expr) {
            return Some(written);
        }
        Some(syn::Expr::Verbatim(match &expr.kind {
            _ if self.elides && is_branching(expr) => {
                format_ident!("{ELIDED_NAME}").into_token_stream()
            }
            Kind::Closure(_) => {
                return Some(
                    Printer(&Self {
                        elides: false,
                        ..*self
                    })
                    .as_written(expr),
                );
            }
            Kind::Variable(name) => self.name(name.variable).parse().ok()?,
            Kind::Input => quote!(__input),
            Kind::Yield(it) => {
                let value = optional(&it.value);
                quote!(yield_!(#value))
            }
            Kind::Delegate(it) => {
                let operands = [optional(&it.0.value), optional(&it.1)]
                    .into_iter()
                    .flatten();
                quote!(yield_from!(#(#operands),*))
            }
            _ => return None,
        }))
    }

    fn is_rewritten(&self, _: &Expr) -> bool {
        false
    }
}
