//! Turns HIR back into syn's tree, whose printer knows where parentheses are needed.
//!
//! The user's tokens come out with the spans that they had. What has no spelling of its own, such
//! as a yield or a hole, is left to a [`Dialect`]: `emit` has one, and `inspect` another.

use super::{
    ArmHead, Block, Expr, Kind, Local, Loop, LoopHead, MacroCall, Operation, Operator, Stmt,
    VariableId, attributes_of, operands_of,
};
use crate::std_macros::StdMacro;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::{Token, token};

pub(in crate::machine) trait Dialect {
    /// Spells a variable, a yield, the input, a temporary or a hole. It may also take over any
    /// other expression. `None` prints it as it was written.
    fn spell(&self, printer: &Printer<'_>, expr: &Expr) -> Option<syn::Expr>;

    /// Whether the text of `expr` will differ from what the user wrote, its children aside.
    fn is_rewritten(&self, expr: &Expr) -> bool;

    /// Statements to put right after a pattern has bound `variables`.
    fn after_binding(&self, _variables: &mut dyn Iterator<Item = VariableId>) -> TokenStream {
        TokenStream::new()
    }
}

pub(in crate::machine) struct Printer<'a>(pub &'a dyn Dialect);

fn verbatim(tokens: TokenStream) -> syn::Stmt {
    syn::Stmt::Expr(syn::Expr::Verbatim(tokens), None)
}

fn label(name: Option<&syn::Lifetime>) -> Option<syn::Label> {
    name.map(|name| syn::Label {
        name: name.clone(),
        colon_token: Token![:](name.span()),
    })
}

pub(in crate::machine) fn block_expr(block: syn::Block) -> syn::Expr {
    let (attrs, label) = (Vec::new(), None);
    syn::Expr::Block(syn::ExprBlock {
        attrs,
        label,
        block,
    })
}

/// `statements` in braces of our own.
pub(in crate::machine) fn braces(statements: TokenStream) -> syn::Block {
    syn::Block {
        brace_token: Default::default(),
        stmts: vec![verbatim(statements)],
    }
}

impl Printer<'_> {
    pub fn expr(&self, expr: &Expr) -> syn::Expr {
        let mut printed = (self.0.spell(self, expr)).unwrap_or_else(|| self.as_written(expr));
        if !expr.attributes.is_empty()
            && let Some(attributes) = attributes_of(&mut printed)
        {
            attributes.clone_from(&expr.attributes);
        }
        printed
    }

    fn boxed(&self, expr: &Expr) -> Box<syn::Expr> {
        Box::new(self.expr(expr))
    }

    pub fn as_written(&self, expr: &Expr) -> syn::Expr {
        let (attrs, span) = (Vec::new(), expr.span);
        match &expr.kind {
            Kind::Leaf(leaf) => (**leaf).clone(),
            Kind::Operation(it) => self.operation(it),
            Kind::Opaque(it) => {
                let mac = it.call.clone();
                syn::Expr::Macro(syn::ExprMacro { attrs, mac })
            }
            Kind::Closure(it) => {
                let mut closure = it.syntax.clone();
                match &mut closure {
                    syn::Expr::Closure(closure) => closure.body = self.boxed(&it.body),
                    syn::Expr::Async(future) => future.block = self.body(&it.body, &[]),
                    _ => {}
                }
                closure
            }
            Kind::Block(it) => match it.unsafety {
                Some(unsafe_token) => syn::Expr::Unsafe(syn::ExprUnsafe {
                    attrs,
                    unsafe_token,
                    block: self.block(it),
                }),
                None => syn::Expr::Block(syn::ExprBlock {
                    attrs,
                    label: label(it.label.as_ref().map(|(name, _)| name)),
                    block: self.block(it),
                }),
            },
            Kind::If(it) => {
                let then = self.body(&it.then, &it.condition.let_bindings());
                let otherwise = it.otherwise.as_ref().map(|it| self.expr(it));
                self.conditional(span, &it.condition, then, otherwise)
            }
            Kind::Let(it) => syn::Expr::Let(syn::ExprLet {
                attrs,
                let_token: Token![let](span),
                pat: Box::new(it.0.syntax.clone()),
                eq_token: Token![=](span),
                expr: self.boxed(&it.1),
            }),
            Kind::Match(it) => {
                let arms = it.arms.iter().map(|(head, body)| {
                    let prologue = self.0.after_binding(&mut head.pattern.variables());
                    let body = match prologue.is_empty() {
                        true => self.expr(body),
                        false => block_expr(self.after(prologue, body)),
                    };
                    self.arm(head, body)
                });
                self.matching(span, &it.scrutinee, it.braces, arms.collect())
            }
            Kind::Loop(it) => self.repeated(it),
            Kind::Jump(it) if it.is_continue => syn::Expr::Continue(syn::ExprContinue {
                attrs,
                continue_token: Token![continue](span),
                label: it.label.clone(),
            }),
            Kind::Jump(it) => syn::Expr::Break(syn::ExprBreak {
                attrs,
                break_token: Token![break](span),
                label: it.label.clone(),
                expr: it.value.as_ref().map(|it| self.boxed(it)),
            }),
            Kind::Return(value) => syn::Expr::Return(syn::ExprReturn {
                attrs,
                return_token: Token![return](span),
                expr: value.as_ref().map(|it| self.boxed(it)),
            }),
            Kind::Temporary(_, value) | Kind::Item(value) => self.expr(value),
            Kind::Variable(_) | Kind::Yield(_) | Kind::Delegate(_) | Kind::Input => {
                syn::Expr::PLACEHOLDER
            }
            Kind::Hole(_) => syn::Expr::PLACEHOLDER,
        }
    }

    pub fn conditional(
        &self,
        keyword: Span,
        condition: &Expr,
        then_branch: syn::Block,
        otherwise: Option<syn::Expr>,
    ) -> syn::Expr {
        syn::Expr::If(syn::ExprIf {
            attrs: Vec::new(),
            if_token: Token![if](keyword),
            cond: self.boxed(condition),
            then_branch,
            else_branch: otherwise.map(|it| (Token![else](keyword), Box::new(it))),
        })
    }

    pub fn matching(
        &self,
        keyword: Span,
        scrutinee: &Expr,
        brace_token: token::Brace,
        arms: Vec<syn::Arm>,
    ) -> syn::Expr {
        syn::Expr::Match(syn::ExprMatch {
            attrs: Vec::new(),
            match_token: Token![match](keyword),
            expr: self.boxed(scrutinee),
            brace_token,
            arms,
        })
    }

    pub fn arm(&self, head: &ArmHead, body: syn::Expr) -> syn::Arm {
        syn::Arm {
            attrs: head.attributes.clone(),
            pat: head.pattern.syntax.clone(),
            guard: (head.guard.as_ref()).map(|it| (Token![if](it.span), self.boxed(it))),
            fat_arrow_token: Default::default(),
            body: Box::new(body),
            comma: Some(Default::default()),
        }
    }

    fn repeated(&self, it: &Loop) -> syn::Expr {
        let (attrs, label) = (Vec::new(), label(it.label.as_ref()));
        match &it.head {
            LoopHead::Forever => syn::Expr::Loop(syn::ExprLoop {
                attrs,
                label,
                loop_token: Token![loop](it.keyword),
                body: self.body(&it.body, &[]),
            }),
            LoopHead::While(condition) => syn::Expr::While(syn::ExprWhile {
                attrs,
                label,
                while_token: Token![while](it.keyword),
                cond: self.boxed(condition),
                body: self.body(&it.body, &condition.let_bindings()),
            }),
            LoopHead::For(pattern, items, _) => syn::Expr::ForLoop(syn::ExprForLoop {
                attrs,
                label,
                for_token: Token![for](it.keyword),
                pat: Box::new(pattern.syntax.clone()),
                in_token: Token![in](it.keyword),
                expr: self.boxed(items),
                body: self.body(&it.body, &Vec::from_iter(pattern.variables())),
            }),
        }
    }

    /// The block of a branch or a loop, whose head has bound `bound`.
    fn body(&self, body: &Expr, bound: &[VariableId]) -> syn::Block {
        let prologue = self.0.after_binding(&mut bound.iter().copied());
        match &body.kind {
            Kind::Block(it) if it.label.is_none() && it.unsafety.is_none() => {
                let mut block = self.block(it);
                if !prologue.is_empty() {
                    block.stmts.insert(0, verbatim(prologue));
                }
                block
            }
            _ => self.after(prologue, body),
        }
    }

    /// `{ prologue; value }`
    fn after(&self, prologue: TokenStream, value: &Expr) -> syn::Block {
        let mut block = braces(prologue);
        block.stmts.push(syn::Stmt::Expr(self.expr(value), None));
        block
    }

    fn block(&self, block: &Block) -> syn::Block {
        let mut stmts = Vec::new();
        for statement in &block.statements {
            stmts.push(self.statement(statement));
            if let Stmt::Let(local) = statement {
                let epilogue = self.0.after_binding(&mut local.pattern.variables());
                stmts.extend((!epilogue.is_empty()).then(|| verbatim(epilogue)));
            }
        }
        syn::Block {
            brace_token: block.braces,
            stmts,
        }
    }

    pub fn statement(&self, statement: &Stmt) -> syn::Stmt {
        match statement {
            Stmt::Let(local) => {
                let otherwise = local.otherwise.as_ref().map(|it| self.expr(it));
                syn::Stmt::Local(self.local(local, otherwise))
            }
            Stmt::Expr(expr, semicolon) => syn::Stmt::Expr(self.expr(expr), *semicolon),
            Stmt::Item(item) => syn::Stmt::Item((**item).clone()),
        }
    }

    pub fn local(&self, local: &Local, otherwise: Option<syn::Expr>) -> syn::Local {
        let span = local.keyword.span;
        syn::Local {
            attrs: local.attributes.clone(),
            let_token: local.keyword,
            pat: local.pattern.syntax.clone(),
            init: local.value.as_ref().map(|value| syn::LocalInit {
                eq_token: Token![=](span),
                expr: self.boxed(value),
                diverge: otherwise.map(|it| (Token![else](span), Box::new(it))),
            }),
            semi_token: local.semicolon,
        }
    }

    fn operation(&self, operation: &Operation) -> syn::Expr {
        let mut syntax = (*operation.syntax).clone();
        if let (Operator::Macro(call), syn::Expr::Macro(it)) = (&operation.operator, &mut syntax) {
            it.mac.tokens = self.macro_arguments(call, &operation.operands, &it.mac.tokens);
            return syntax;
        }
        for (slot, operand) in operands_of(&mut syntax)
            .into_iter()
            .zip(&operation.operands)
        {
            *slot = self.expr(operand);
        }
        match &mut syntax {
            syn::Expr::Struct(it) => it.fields.iter_mut().for_each(expand_shorthand),
            syn::Expr::Call(syn::ExprCall { func: base, .. })
            | syn::Expr::Field(syn::ExprField { base, .. })
            | syn::Expr::Index(syn::ExprIndex { expr: base, .. })
            | syn::Expr::MethodCall(syn::ExprMethodCall { receiver: base, .. })
            | syn::Expr::Try(syn::ExprTry { expr: base, .. }) => parenthesise_dereference(base),
            _ => {}
        }
        syntax
    }

    fn macro_arguments(
        &self,
        call: &MacroCall,
        operands: &[Expr],
        written: &TokenStream,
    ) -> TokenStream {
        let is_rewritten = |it: &Expr| it.any(&mut |it| self.0.is_rewritten(it));
        let mut arguments: Vec<TokenStream> = Vec::new();
        for (index, (operand, name)) in operands.iter().zip(&call.names).enumerate() {
            // A name in the format string finds its variable unaided, unless that has moved.
            let is_plain = matches!(operand.kind, Kind::Variable(_)) && !is_rewritten(operand);
            if index < call.written || !is_plain {
                let (name, value) = (name.iter(), self.expr(operand));
                arguments.push(quote!(#(#name =)* #value));
            }
        }
        if call.kind == StdMacro::Assert && matches!(operands, [only] if is_rewritten(only)) {
            // The panic must quote the condition as the user wrote it.
            let text = quote!(::core::concat!(
                "assertion failed: ",
                ::core::stringify!(#written)
            ));
            arguments.extend(["{}".to_token_stream(), text]);
        }
        match call.is_repeat {
            true => quote!(#(#arguments);*),
            false => quote!(#(#arguments),*),
        }
    }
}

/// Writes `S { x }` as `S { x: .. }` once the value is no longer just that name.
fn expand_shorthand(field: &mut syn::FieldValue) {
    match (&field.member, &field.expr) {
        (syn::Member::Named(name), syn::Expr::Path(it)) if it.path.is_ident(name) => {}
        _ => _ = field.colon_token.get_or_insert_default(),
    }
}

/// Makes `*x` in `*x.f` an operand. Parentheses of syn's own would move a panic off its line.
fn parenthesise_dereference(base: &mut syn::Expr) {
    if let syn::Expr::Unary(it) = base
        && let syn::UnOp::Deref(star) = it.op
    {
        *base = syn::Expr::Paren(syn::ExprParen {
            attrs: Vec::new(),
            paren_token: token::Paren(star.span),
            expr: Box::new(std::mem::replace(base, syn::Expr::PLACEHOLDER)),
        });
    }
}
