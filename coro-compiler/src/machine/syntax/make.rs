//! Constructors for the syntax that the passes make. `parse_quote!` would not do: an operand may
//! carry marks, which do not parse.

use proc_macro2::{Ident, Span, TokenStream};
use syn::punctuated::Punctuated;
use syn::{Attribute, BinOp, Block, Expr, Pat, Stmt, Token, UnOp, token};

pub(in crate::machine) fn path(name: Ident, attrs: Vec<Attribute>) -> Expr {
    Expr::Path(syn::ExprPath {
        attrs,
        qself: None,
        path: name.into(),
    })
}

pub(in crate::machine) fn binding(ident: Ident, mutable: bool, attrs: Vec<Attribute>) -> Pat {
    Pat::Ident(syn::PatIdent {
        attrs,
        by_ref: None,
        mutability: mutable.then(Default::default),
        ident,
        subpat: None,
    })
}

pub(in crate::machine) fn call(
    function: TokenStream,
    arguments: impl IntoIterator<Item = Expr>,
) -> Expr {
    Expr::Call(syn::ExprCall {
        attrs: Vec::new(),
        func: Box::new(Expr::Verbatim(function)),
        paren_token: Default::default(),
        args: arguments.into_iter().collect(),
    })
}

pub(in crate::machine) fn block(stmts: Vec<Stmt>, span: Span) -> Expr {
    Expr::Block(syn::ExprBlock {
        attrs: Vec::new(),
        label: None,
        block: Block {
            brace_token: token::Brace(span),
            stmts,
        },
    })
}

pub(in crate::machine) fn block_expr(block: Block) -> Expr {
    self::block(block.stmts, block.brace_token.span.join())
}

pub(in crate::machine) fn statement(expr: Expr) -> Stmt {
    Stmt::Expr(expr, Some(Default::default()))
}

pub(in crate::machine) fn parenthesised(expr: Expr, span: Span) -> Expr {
    Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: token::Paren(span),
        expr: Box::new(expr),
    })
}

pub(in crate::machine) fn reference(expr: Expr, mutable: bool, span: Span) -> Expr {
    Expr::Reference(syn::ExprReference {
        attrs: Vec::new(),
        and_token: Token![&](span),
        mutability: mutable.then(|| Token![mut](span)),
        expr: Box::new(expr),
    })
}

pub(in crate::machine) fn unary(op: UnOp, expr: Expr) -> Expr {
    Expr::Unary(syn::ExprUnary {
        attrs: Vec::new(),
        op,
        expr: Box::new(expr),
    })
}

pub(in crate::machine) fn dereference(expr: Expr, span: Span) -> Expr {
    unary(UnOp::Deref(Token![*](span)), expr)
}

pub(in crate::machine) fn binary(left: Expr, op: BinOp, right: Expr) -> Expr {
    Expr::Binary(syn::ExprBinary {
        attrs: Vec::new(),
        left: Box::new(left),
        op,
        right: Box::new(right),
    })
}

pub(in crate::machine) fn assign(left: Expr, right: Expr) -> Expr {
    Expr::Assign(syn::ExprAssign {
        attrs: Vec::new(),
        left: Box::new(left),
        eq_token: Default::default(),
        right: Box::new(right),
    })
}

/// Stands where control cannot arrive.
pub(in crate::machine) fn never() -> Expr {
    call(quote::quote!(__coro::never), [])
}

pub(in crate::machine) fn unit() -> Expr {
    Expr::Tuple(syn::ExprTuple {
        attrs: Vec::new(),
        paren_token: Default::default(),
        elems: Punctuated::new(),
    })
}

pub(in crate::machine) fn boolean(value: bool) -> Expr {
    Expr::Lit(syn::ExprLit {
        attrs: Vec::new(),
        lit: syn::Lit::Bool(syn::LitBool::new(value, Span::call_site())),
    })
}

pub(in crate::machine) fn local(pat: Pat, value: Option<Expr>) -> syn::Local {
    syn::Local {
        attrs: Vec::new(),
        let_token: Default::default(),
        pat,
        init: value.map(|value| syn::LocalInit {
            eq_token: Default::default(),
            expr: Box::new(value),
            diverge: None,
        }),
        semi_token: Default::default(),
    }
}

pub(in crate::machine) fn typed(pat: Pat, ty: Option<syn::Type>) -> Pat {
    match ty {
        None => pat,
        Some(ty) => Pat::Type(syn::PatType {
            attrs: Vec::new(),
            pat: Box::new(pat),
            colon_token: Default::default(),
            ty: Box::new(ty),
        }),
    }
}

pub(in crate::machine) fn arm(pat: Pat, guard: Option<Expr>, body: Expr) -> syn::Arm {
    syn::Arm {
        attrs: Vec::new(),
        pat,
        guard: guard.map(|guard| (Default::default(), Box::new(guard))),
        fat_arrow_token: Default::default(),
        body: Box::new(body),
        comma: Some(Default::default()),
    }
}

pub(in crate::machine) fn wildcard() -> Pat {
    Pat::Wild(syn::PatWild {
        attrs: Vec::new(),
        underscore_token: Default::default(),
    })
}

pub(in crate::machine) fn matching(scrutinee: Expr, arms: Vec<syn::Arm>) -> Expr {
    Expr::Match(syn::ExprMatch {
        attrs: Vec::new(),
        match_token: Default::default(),
        expr: Box::new(scrutinee),
        brace_token: Default::default(),
        arms,
    })
}

pub(in crate::machine) fn conditional(
    condition: Expr,
    then: Vec<Stmt>,
    otherwise: Option<Expr>,
) -> Expr {
    Expr::If(syn::ExprIf {
        attrs: Vec::new(),
        if_token: Default::default(),
        cond: Box::new(condition),
        then_branch: Block {
            brace_token: Default::default(),
            stmts: then,
        },
        else_branch: otherwise.map(|it| {
            let braced: Expr = block(vec![Stmt::Expr(it, None)], Span::call_site());
            (Default::default(), Box::new(braced))
        }),
    })
}

pub(in crate::machine) fn breaking(label: Option<syn::Lifetime>, value: Option<Expr>) -> Expr {
    Expr::Break(syn::ExprBreak {
        attrs: Vec::new(),
        break_token: Default::default(),
        label,
        expr: value.map(Box::new),
    })
}

pub(in crate::machine) fn labelled(name: &syn::Lifetime, stmts: Vec<Stmt>) -> Expr {
    Expr::Block(syn::ExprBlock {
        attrs: Vec::new(),
        label: Some(syn::Label {
            name: name.clone(),
            colon_token: Default::default(),
        }),
        block: Block {
            brace_token: Default::default(),
            stmts,
        },
    })
}

pub(in crate::machine) fn endless(label: Option<syn::Label>, body: Expr) -> Expr {
    Expr::Loop(syn::ExprLoop {
        attrs: Vec::new(),
        label,
        loop_token: Default::default(),
        body: Block {
            brace_token: Default::default(),
            stmts: vec![Stmt::Expr(body, None)],
        },
    })
}

/// `path(inner)` as a pattern.
pub(in crate::machine) fn variant(path: TokenStream, inner: Pat) -> Pat {
    use syn::parse::Parser;
    match syn::Path::parse_mod_style.parse2(path) {
        Ok(path) => Pat::TupleStruct(syn::PatTupleStruct {
            attrs: Vec::new(),
            qself: None,
            path,
            paren_token: Default::default(),
            elems: [inner].into_iter().collect(),
        }),
        Err(error) => Pat::Verbatim(error.into_compile_error()),
    }
}

pub(in crate::machine) fn method_call(receiver: Expr, method: Ident) -> Expr {
    Expr::MethodCall(syn::ExprMethodCall {
        attrs: Vec::new(),
        receiver: Box::new(receiver),
        dot_token: Default::default(),
        paren_token: token::Paren(method.span()),
        method,
        turbofish: None,
        args: Punctuated::new(),
    })
}
