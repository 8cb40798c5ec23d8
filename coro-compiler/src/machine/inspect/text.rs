//! Turns the graph's syntax back into source text: without marks, and with its macros closed.

use super::caption::{Captions, Exit, Line, is_branching, runs_elsewhere};
use crate::machine::macros;
use crate::machine::marks::{self, Mark};
use crate::machine::syntax;
use crate::machine::variables::{Origin, VariableId, Variables};
use crate::syntax::{is_punct, is_word, refilled};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, Span, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use syn::{Attribute, Expr, Pat, Stmt};

/// Stands for a part of a line that other nodes show.
pub(super) const ELIDED: &str = "…";
const ELIDED_NAME: &str = "__coro_elided";

/// Formats statements. What is not valid Rust is printed token by token.
pub(crate) fn format(statements: TokenStream) -> String {
    let Ok(file) = syn::parse2::<syn::File>(quote!(fn f() { #statements })) else {
        return statements.to_string();
    };
    let text: String = prettyplease::unparse(&file);
    let mut lines = text.lines();
    let _braces: [Option<&str>; 2] = [lines.next(), lines.next_back()];
    let lines: Vec<&str> = lines
        .map(|it| it.strip_prefix("    ").unwrap_or(it))
        .collect();
    lines.join("\n")
}

/// Formats a macro call whose arguments are expressions, as prettyplease does only for std's.
pub(crate) fn format_call(name: &Ident, arguments: TokenStream) -> String {
    let call: String = format(quote!(#name(#arguments)));
    call.replacen('(', "!(", 1)
}

/// Leaves out the paths by which generated code names what every reader knows.
fn shorten(tokens: TokenStream) -> TokenStream {
    let mut short: Vec<TokenTree> = Vec::new();
    for token in tokens {
        short.push(match &token {
            TokenTree::Group(group) => refilled(group, shorten(group.stream())),
            _ => token,
        });
        for path in [
            &["__coro", ":", ":"][..],
            &[":", ":", "core", ":", ":", "iter", ":", ":"],
        ] {
            let start: usize = short.len().saturating_sub(path.len());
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

#[derive(Clone, Copy)]
pub(super) struct Printer<'a> {
    pub variables: &'a Variables,
    pub captions: &'a Captions,
    /// Leaves out the branches and loops inside a line.
    pub elides: bool,
    /// Writes each variable with its number.
    pub numbers: bool,
}

impl Printer<'_> {
    pub fn name(self, id: VariableId) -> String {
        let variable = &self.variables[id];
        let name: String = match variable.origin {
            Origin::Written | Origin::Outer if variable.name == "self" => variable.name.clone(),
            _ => variable.ident.to_string(),
        };
        match self.numbers {
            true => format!("{name}·{}", id.0),
            false => name,
        }
    }

    fn rename(self, ident: &mut Ident, attributes: &[Attribute]) {
        if let Some(id) = marks::marked_variable(attributes) {
            *ident = format_ident!("{}", self.name(id));
        }
    }

    fn expr(mut self, expr: &Expr) -> Expr {
        let mut expr: Expr = expr.clone();
        self.visit_expr_mut(&mut expr);
        expr
    }

    fn pattern(mut self, pattern: &Pat) -> Pat {
        let mut pattern: Pat = pattern.clone();
        self.visit_pat_mut(&mut pattern);
        pattern
    }

    fn finish(tokens: TokenStream) -> String {
        format(shorten(tokens)).replace(ELIDED_NAME, ELIDED)
    }

    /// The head of `construct`, which ends in an empty block.
    fn head(construct: TokenStream) -> String {
        let text: String = Self::finish(construct);
        text.trim_end_matches(['{', '}']).trim_end().to_owned()
    }

    /// `keyword value`, where the keyword is one that takes an operand as `return` does.
    fn operation(self, keyword: &str, value: &Expr) -> String {
        let value: Expr = self.expr(value);
        let text: String = Self::finish(quote!(return #value;));
        text.replacen("return", keyword, 1)
            .trim_end_matches(';')
            .to_owned()
    }

    pub fn line(mut self, line: &Line) -> String {
        let test = |keyword: TokenStream, value: &Expr| {
            let value: Expr = self.expr(value);
            Self::head(quote!(#keyword #value {}))
        };
        match line {
            Line::Code(statement) => {
                let mut statement: Stmt = statement.clone();
                self.visit_stmt_mut(&mut statement);
                Self::finish(statement.into_token_stream())
            }
            Line::If(condition) => test(quote!(if), condition),
            Line::Match(scrutinee) => test(quote!(match), scrutinee),
            Line::While(condition) => test(quote!(while), condition),
            Line::For(pattern, items) => {
                let pattern: Pat = self.pattern(pattern);
                test(quote!(for #pattern in), items)
            }
            Line::Loop => "loop".to_owned(),
            Line::Yield(value, _) => self.operation("yield", value),
            Line::Return(Some(value)) => self.operation("return", value),
            Line::Return(None) => "return".to_owned(),
        }
    }

    pub fn exit(self, exit: &Exit) -> String {
        let (pattern, guard) = match exit {
            Exit::True => return "true".to_owned(),
            Exit::False => return "false".to_owned(),
            Exit::Otherwise => return "otherwise".to_owned(),
            Exit::Done => return "done".to_owned(),
            Exit::Pattern(pattern, guard) => (self.pattern(pattern), guard),
        };
        let test: String = one_line(&Self::head(quote!(if let #pattern = _ {})));
        let pattern: &str = test.trim_start_matches("if let ").trim_end_matches(" = _");
        match guard {
            Some(guard) => format!(
                "{pattern} {}",
                one_line(&self.line(&Line::If((**guard).clone())))
            ),
            None => pattern.to_owned(),
        }
    }
}

pub(super) fn one_line(text: &str) -> String {
    text.lines().map(str::trim).collect::<Vec<&str>>().join(" ")
}

impl VisitMut for Printer<'_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let (Some(kind), Expr::Call(call)) = (macros::kind(expr), &mut *expr) {
            let is_implicit =
                |it: &Expr| matches!(it, Expr::Assign(it) if Mark::Implicit.is_on(&it.attrs));
            call.args = call
                .args
                .iter()
                .filter(|it| !is_implicit(it))
                .map(|it| self.expr(it))
                .collect();
            Mark::take(&mut call.attrs);
            *expr = macros::closed(call.clone(), kind);
            return;
        }
        match expr {
            _ if self.elides && is_branching(expr) => {
                *expr = syntax::path(Ident::new(ELIDED_NAME, Span::call_site()), Vec::new());
            }
            Expr::Path(it) => {
                if let Some(first) = it.path.segments.first_mut() {
                    self.rename(&mut first.ident, &it.attrs);
                }
            }
            Expr::Break(it) => {
                let written = Mark::all(&it.attrs).find_map(|mark| match mark {
                    Mark::Jump(index) => self.captions.jumps.get(&index),
                    _ => None,
                });
                if let Some(written) = written {
                    *expr = written.clone();
                }
            }
            _ => {}
        }
        let mut inner: Self = Self {
            elides: self.elides && !runs_elsewhere(expr),
            ..*self
        };
        visit_mut::visit_expr_mut(&mut inner, expr);
    }

    fn visit_pat_mut(&mut self, pattern: &mut syn::Pat) {
        if let syn::Pat::Ident(binding) = pattern {
            self.rename(&mut binding.ident, &binding.attrs);
            if marks::marked_variable(&binding.attrs)
                .is_some_and(|it| self.variables[it].origin != Origin::Written)
            {
                binding.mutability = None;
            }
        }
        visit_mut::visit_pat_mut(self, pattern);
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        Mark::take(attributes);
    }
}
