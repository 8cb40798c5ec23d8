//! Finishes a piece of the user's code: acts on its marks, and removes them.

use super::region::Region;
use crate::machine::graph::{JumpId, PointId};
use crate::machine::macros::{self, MacroKind};
use crate::machine::marks::Mark;
use crate::machine::shape::Shape;
use crate::machine::syntax;
use crate::machine::variables::{Origin, VariableId};
use crate::walk::visit_mut::{self, VisitMut};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::{Attribute, BinOp, Block, Expr, ExprCall, FieldValue, Item, Stmt, UnOp};

pub(super) struct Fragment<'r, 'e, 'a> {
    region: &'r mut Region<'e, 'a>,
    /// How many closures and async blocks enclose the current node. They own their `return`s.
    closures: usize,
    /// How many names do not read as the user wrote them.
    renamed: usize,
}

impl<'e, 'a> Region<'e, 'a> {
    pub fn fragment(&mut self) -> Fragment<'_, 'e, 'a> {
        Fragment {
            region: self,
            closures: 0,
            renamed: 0,
        }
    }
}

/// `value`, followed by `statements`.
fn then(value: Expr, statements: &TokenStream) -> Expr {
    match statements.is_empty() {
        true => value,
        false => syntax::call(
            quote!(__coro::first),
            [value, Expr::Verbatim(quote!({ #statements }))],
        ),
    }
}

fn append(expr: &mut Expr, statements: &TokenStream) {
    *expr = then(syntax::take(expr), statements);
}

fn append_to_block(block: &mut Block, statements: &TokenStream) {
    if !statements.is_empty() {
        let inner: Expr = syntax::block(
            std::mem::take(&mut block.stmts),
            block.brace_token.span.join(),
        );
        block.stmts.push(Stmt::Expr(then(inner, statements), None));
    }
}

/// Adds `ends[i]` at the end of the branch `i` of `expr`, as `trace::flow` counts them.
fn hook(expr: &mut Expr, ends: &[TokenStream]) {
    match (&mut *expr, ends) {
        _ if ends.iter().all(TokenStream::is_empty) => {}
        (Expr::If(it), [then_end, else_end]) => {
            append_to_block(&mut it.then_branch, then_end);
            let otherwise: Expr = it
                .else_branch
                .take()
                .map_or_else(syntax::unit, |(_, it)| *it);
            let otherwise: Expr = syntax::block(
                vec![Stmt::Expr(then(otherwise, else_end), None)],
                Span::call_site(),
            );
            it.else_branch = Some((Default::default(), Box::new(otherwise)));
        }
        (Expr::Match(it), _) => it
            .arms
            .iter_mut()
            .zip(ends)
            .for_each(|(arm, end)| append(&mut arm.body, end)),
        (Expr::Binary(it), [skipped, evaluated]) => {
            let is_or: bool = matches!(it.op, BinOp::Or(_));
            let mut branches: [Expr; 2] = [
                then(syntax::take(&mut it.right), evaluated),
                then(syntax::boolean(is_or), skipped),
            ];
            if is_or {
                branches.reverse();
            }
            let [holds, fails]: [Expr; 2] = branches;
            let choice: Expr = syntax::conditional(
                syntax::take(&mut it.left),
                vec![Stmt::Expr(holds, None)],
                Some(fails),
            );
            *expr = syntax::parenthesised(choice, Span::call_site());
        }
        (Expr::Block(it), [end]) => append_to_block(&mut it.block, end),
        (
            Expr::Break(syn::ExprBreak {
                expr: Some(value), ..
            }),
            [end],
        ) => append(value, end),
        (Expr::Break(_) | Expr::Continue(_), [end]) => {
            *expr = Expr::Verbatim(quote!(({ #end #expr })))
        }
        (
            Expr::Loop(syn::ExprLoop { body, .. })
            | Expr::While(syn::ExprWhile { body, .. })
            | Expr::ForLoop(syn::ExprForLoop { body, .. }),
            [round, end @ ..],
        ) if !end.is_empty() => {
            append_to_block(body, round);
            hook(expr, end);
        }
        (Expr::While(it), [end]) => {
            let mut round: Expr = syntax::conditional(
                syntax::take(&mut it.cond),
                Vec::new(),
                Some(Expr::Verbatim(quote!(#end break))),
            );
            if let Expr::If(round) = &mut round {
                std::mem::swap(&mut round.then_branch, &mut it.body);
            }
            *expr = syntax::endless(it.label.take(), round);
        }
        (
            Expr::ForLoop(syn::ExprForLoop {
                label,
                pat,
                expr: items,
                body,
                ..
            }),
            [end],
        ) => {
            let round = quote!(match ::core::iter::Iterator::next(&mut __items) { __coro::Some(#pat) => #body, __coro::None => { #end break } });
            *expr = Expr::Verbatim(
                quote!(match ::core::iter::IntoIterator::into_iter(#items) { mut __items => #label loop { #round } }),
            );
        }
        _ => {}
    }
}

impl Fragment<'_, '_, '_> {
    /// What stands for a use of `id` that is written at `span`, if not its name.
    fn replacement(&mut self, id: VariableId, span: Span, marks: &[Mark]) -> Option<Expr> {
        let variable = &self.region.emitter.plan.layout.graph.variables[id];
        self.renamed +=
            usize::from(variable.origin == Origin::Temporary || variable.name == "self");
        let is_former = |mark: &Mark| matches!((mark, self.region.former(id)), (Mark::Occurrence(it), Some(former)) if former.uses.contains(it));
        if marks.iter().any(is_former) {
            self.renamed += 1;
            let mut name: Ident = self.region.emitter.names.former(id);
            name.set_span(name.span().located_at(span));
            return Some(syntax::path(name, Vec::new()));
        }
        if !self.region.is_in_place(id) {
            return None;
        }
        self.renamed += 1;
        let mut name: Ident = self.region.emitter.names.in_place(id);
        name.set_span(span.resolved_at(name.span()));
        let reference: Expr = match marks.contains(&Mark::Receiver)
            && !variable.mutable
            && matches!(variable.shape, Shape::Owned | Shape::Unknown)
        {
            true => Expr::Verbatim(
                quote_spanned!(span=> ::coro::__private::machine::Immutable(#name).__coro_get()),
            ),
            false => syntax::path(name, Vec::new()),
        };
        Some(syntax::dereference(reference, span))
    }

    /// The statements that drop the old values, held elsewhere, of the variables that `left` assigns.
    fn old_values(&self, left: &mut Expr) -> TokenStream {
        let emitter = &self.region.emitter;
        let mut drops: TokenStream = TokenStream::new();
        let variables = syntax::assigned_variables(left).into_iter();
        for id in variables.filter(|_| self.closures == 0) {
            if let Some(former) = self.region.former(id) {
                drops.extend(emitter.replace_former(id, former));
            }
            if emitter.plan.facts[id.0].has_slot {
                let slot: Ident = emitter.names.slot(id);
                drops.extend(quote!(#slot = __coro::empty();));
            }
        }
        drops
    }

    fn macro_call(&mut self, mut call: ExprCall, kind: MacroKind) -> Expr {
        Mark::take(&mut call.attrs);
        if kind.is_opaque() {
            return macros::closed(call, kind);
        }
        let renamed: usize = self.renamed;
        for mut argument in std::mem::take(&mut call.args) {
            let is_implicit: bool =
                matches!(&argument, Expr::Assign(it) if Mark::Implicit.is_on(&it.attrs));
            let before: usize = self.renamed;
            self.visit_expr_mut(&mut argument);
            if !is_implicit
                || self.renamed > before
                || !matches!(macros::argument_value(&mut argument), Expr::Path(_))
            {
                call.args.push(argument);
            }
        }
        let mut arguments = call.args.iter().map(ToTokens::to_token_stream);
        match kind {
            // Only unreachable code still has these.
            MacroKind::Yield => Expr::Verbatim(
                self.region
                    .emitter
                    .unreachable_yield(call.args.first().unwrap_or(&syntax::unit())),
            ),
            MacroKind::YieldFrom => {
                let (delegate, input) = (arguments.next(), arguments.next().unwrap_or(quote!(())));
                Expr::Verbatim(quote!(__coro::result_of((#delegate).__coro_delegate(), #input)))
            }
            MacroKind::Assert if self.renamed > renamed && call.args.len() == 1 => {
                let written: TokenStream = macros::callee(&call)
                    .map(|it| it.tokens.clone())
                    .unwrap_or_default();
                let message = quote!(
                    "{}",
                    ::core::concat!("assertion failed: ", ::core::stringify!(#written))
                );
                call.args.push(Expr::Verbatim(message));
                macros::closed(call, kind)
            }
            _ => macros::closed(call, kind),
        }
    }
}

impl VisitMut for Fragment<'_, '_, '_> {
    fn visit_expr_mut(&mut self, expr: &mut Expr) {
        if let Some(kind) = macros::kind(expr) {
            if let Expr::Call(call) = syntax::take(expr) {
                *expr = self.macro_call(call, kind);
            }
            return;
        }
        let marks: Vec<Mark> = syntax::attributes(expr).map(Mark::take).unwrap_or_default();
        let drops: TokenStream = match expr {
            Expr::Assign(it) => self.old_values(&mut it.left),
            _ => TokenStream::new(),
        };
        let is_closure: usize = usize::from(matches!(
            expr,
            Expr::Closure(_) | Expr::Async(_) | Expr::Const(_)
        ));
        self.closures += is_closure;
        visit_mut::visit_expr_mut(self, expr);
        self.closures -= is_closure;
        parenthesise_base(expr);
        append(expr, &drops);
        if let (Expr::Return(it), 0) = (&*expr, self.closures) {
            let value: Option<TokenStream> = it.expr.as_ref().map(ToTokens::to_token_stream);
            let complete: TokenStream = self
                .region
                .emitter
                .interface
                .complete(value, it.return_token.span);
            *expr = Expr::Verbatim(quote!(({ #complete })));
        }
        for mark in &marks {
            match (*mark, &*expr) {
                (Mark::Variable(id), Expr::Path(name)) => {
                    let span: Span = name.path.segments[0].ident.span();
                    if let Some(replacement) = self.replacement(id, span, &marks) {
                        *expr = replacement;
                    }
                }
                (Mark::Jump(index), _) => {
                    let exit: TokenStream = self.region.exit(JumpId(index), None, true);
                    *expr = Expr::Verbatim(quote!(({ #exit })));
                }
                (Mark::Branches(index), _) => {
                    let points: &[Option<PointId>] =
                        &self.region.emitter.plan.layout.graph.branches[index];
                    hook(
                        expr,
                        &points
                            .iter()
                            .map(|point| self.region.stashes(*point))
                            .collect::<Vec<_>>(),
                    );
                }
                _ => {}
            }
        }
    }

    fn visit_field_value_mut(&mut self, field: &mut FieldValue) {
        visit_mut::visit_field_value_mut(self, field);
        let is_shorthand: bool = matches!((&field.member, &field.expr), (syn::Member::Named(name), Expr::Path(it)) if it.path.is_ident(name));
        if !is_shorthand {
            field.colon_token.get_or_insert_default();
        }
    }

    fn visit_attributes_mut(&mut self, attributes: &mut Vec<Attribute>) {
        if !attributes.is_empty() {
            Mark::take(attributes);
        }
    }

    fn visit_item_mut(&mut self, _: &mut Item) {}

    fn visit_type_mut(&mut self, _: &mut syn::Type) {}

    fn visit_path_mut(&mut self, _: &mut syn::Path) {}
}

/// Makes `*x` in `*x.f` an operand. Parentheses of the printer's would move a panic off its line.
fn parenthesise_base(expr: &mut Expr) {
    let base: &mut Expr = match expr {
        Expr::Await(it) => &mut it.base,
        Expr::Call(it) => &mut it.func,
        Expr::Field(it) => &mut it.base,
        Expr::Index(it) => &mut it.expr,
        Expr::MethodCall(it) => &mut it.receiver,
        Expr::Try(it) => &mut it.expr,
        _ => return,
    };
    if let Expr::Unary(syn::ExprUnary {
        op: UnOp::Deref(star),
        ..
    }) = base
    {
        let span: Span = star.span;
        *base = syntax::parenthesised(syntax::take(base), span);
    }
}
