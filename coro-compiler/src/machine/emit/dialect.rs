//! Prints the user's own code, with our spellings for its variables, its `return`s and its holes.

use super::{Emitter, names};
use crate::front::types::is_unit;
use crate::machine::hir::print::{Dialect, Printer};
use crate::machine::hir::{Expr, Kind, Origin, Recursion, Spelling, Stmt, Use, VariableId};
use crate::machine::structure::Node;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use std::cell::Cell;

struct Output<'e, 'a> {
    emitter: &'e Emitter<'a>,
    holes: &'a [Vec<Node>],
    /// A closure's `return` is its own.
    is_in_closure: Cell<bool>,
}

fn path(name: proc_macro2::Ident) -> syn::Expr {
    let (attrs, qself, path) = (Vec::new(), None, name.into());
    syn::Expr::Path(syn::ExprPath { attrs, qself, path })
}

impl<'a> Emitter<'a> {
    pub(super) fn code(&self, statement: &Stmt, holes: &'a [Vec<Node>]) -> TokenStream {
        let output = Output {
            emitter: self,
            holes,
            is_in_closure: Cell::new(false),
        };
        let mut tokens = Printer(&output).statement(statement).into_token_stream();
        if let Stmt::Let(local) = statement {
            tokens.extend(self.ties(&mut local.pattern.variables()));
        }
        tokens
    }

    /// `let __item = value;`, which coerces it to the yielded type.
    fn item(&self, printer: &Printer<'_>, value: &Expr) -> TokenStream {
        let (printed, span) = (printer.expr(value), value.span);
        if value.recursion != Some(Recursion::Item) {
            return self.coerced(printed, span);
        }
        let item = self.coerced(path(names::ours("__item")), span);
        quote! {
            let __item = match #printed {
                __coro::Some(__item) => { #item __coro::Some(__item) }
                __coro::None => __coro::None,
            };
        }
    }

    fn coerced(&self, value: syn::Expr, span: Span) -> TokenStream {
        match self.definition.written_yield_type() {
            Some(ty) if is_unit(&ty) && !matches!(value, syn::Expr::Verbatim(_)) => {
                let checked = quote_spanned!(span=> __coro::Undeclared(#value).unit());
                quote!(let __item: #ty = #checked;)
            }
            Some(ty) => quote!(let __item: #ty = #value;),
            None => {
                self.uses_yield_type.set(true);
                quote!(let __item = __yield_type.coerce(#value);)
            }
        }
    }

    /// Lets the marker of `id` see the type of `value`. Only unreachable code names the marker,
    /// which would otherwise keep every borrow in that type alive.
    fn seen(&self, id: VariableId, value: syn::Expr, span: Span) -> syn::Expr {
        let marker = self.names.type_of(id);
        let witness = quote!(if false { __coro::never(); #marker } else { __coro::Type::INFERRED });
        syn::Expr::Verbatim(
            quote_spanned!(Span::call_site().located_at(span)=> __coro::seen(#witness, #value)),
        )
    }

    fn variable(&self, name: Use, span: Span) -> syn::Expr {
        let id = name.variable;
        let mut ident = match name.spelling {
            Spelling::Name => self.variables[id].ident.clone(),
            Spelling::Former => self.names.former(id),
            Spelling::InPlace => self.names.in_place(id),
        };
        ident.set_span(match name.spelling {
            Spelling::Name => span,
            _ => span.resolved_at(ident.span()),
        });
        match name.spelling {
            Spelling::Name if self.tying_use(id) == Some(name.occurrence) => {
                self.seen(id, path(ident), span)
            }
            Spelling::Name | Spelling::Former => path(ident),
            Spelling::InPlace => syn::Expr::Unary(syn::ExprUnary {
                attrs: Vec::new(),
                op: syn::UnOp::Deref(syn::Token![*](span)),
                expr: Box::new(path(ident)),
            }),
        }
    }
}

impl Dialect for Output<'_, '_> {
    fn spell(&self, printer: &Printer<'_>, expr: &Expr) -> Option<syn::Expr> {
        let emitter = self.emitter;
        match expr.recursion {
            Some(Recursion::Mention(id)) if emitter.layout.is_marked[id.0] => {
                return Some(emitter.seen(id, printer.as_written(expr), expr.span));
            }
            Some(Recursion::Call(id)) => {
                return Some(syn::Expr::Verbatim(emitter.own_call(
                    printer.as_written(expr),
                    expr,
                    id,
                )));
            }
            None if emitter.keeps_frames() && matches!(expr.kind, Kind::Input) => {
                let input = names::input();
                return Some(syn::Expr::Verbatim(quote!(#input.resumed())));
            }
            _ => {}
        }
        Some(syn::Expr::Verbatim(match &expr.kind {
            Kind::Variable(name) => return Some(emitter.variable(*name, expr.span)),
            Kind::Temporary(id, value) if emitter.layout.is_marked[id.0] => {
                return Some(emitter.seen(*id, printer.expr(value), expr.span));
            }
            Kind::Closure(_) => {
                let was_in_closure = self.is_in_closure.replace(true);
                let closure = printer.as_written(expr);
                self.is_in_closure.set(was_in_closure);
                return Some(closure);
            }
            Kind::Input => return Some(path(names::input())),
            Kind::Hole(index) => emitter.nodes(self.holes.get(*index)?),
            Kind::Item(value) => emitter.item(printer, value),
            Kind::Return(value) if !self.is_in_closure.get() => {
                let value = value
                    .as_ref()
                    .map(|it| printer.expr(it).into_token_stream());
                let complete = emitter.protocol.complete(value, expr.span);
                quote!(({ #complete }))
            }
            // Only unreachable code still has these.
            Kind::Yield(it) => {
                let value = it.value.as_ref()?;
                let (item, leave) = (
                    emitter.item(printer, value),
                    emitter.suspend(Some(&it.site)),
                );
                quote!({ #item if false { #leave } })
            }
            _ => return None,
        }))
    }

    fn is_rewritten(&self, expr: &Expr) -> bool {
        match &expr.kind {
            Kind::Variable(name) => {
                let variable = &self.emitter.variables[name.variable];
                name.spelling != Spelling::Name
                    || variable.origin == Origin::Operand
                    || variable.name == "self"
            }
            // It may have been a `matches!`.
            Kind::Match(_) | Kind::Hole(_) | Kind::Return(_) => true,
            _ => false,
        }
    }

    fn after_binding(&self, variables: &mut dyn Iterator<Item = VariableId>) -> TokenStream {
        self.emitter.ties(variables)
    }
}
