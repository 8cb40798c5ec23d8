//! Constructors for the code that the passes add.

use super::{
    ArmHead, Binding, Block, Coverage, Expr, If, Jump, Kind, LabelId, Local, Loop, LoopHead,
    MacroCall, Match, Operation, Operator, Pattern, Spelling, Stmt, Use, VariableId, Variables,
};
use crate::std_macros::StdMacro;
use proc_macro2::{Ident, Span, TokenStream};
use quote::quote;
use syn::{Pat, Token, token};

/// Each operand of a generated operation is filled in when it is printed.
fn slot() -> Box<syn::Expr> {
    Box::new(syn::Expr::PLACEHOLDER)
}

fn operation(operator: Operator, syntax: syn::Expr, operands: Vec<Expr>, span: Span) -> Expr {
    let operation = Operation {
        operator,
        syntax: Box::new(syntax),
        operands,
    };
    Expr::new(Kind::Operation(operation), span)
}

pub(in crate::machine) fn variable(variable: VariableId, span: Span) -> Expr {
    let name = Use {
        variable,
        occurrence: 0,
        is_deferred: false,
        spelling: Spelling::Name,
    };
    Expr::new(Kind::Variable(name), span)
}

/// Tokens that use no variable.
pub(in crate::machine) fn tokens(tokens: TokenStream, span: Span) -> Expr {
    Expr::new(Kind::Leaf(Box::new(syn::Expr::Verbatim(tokens))), span)
}

pub(in crate::machine) fn boolean(value: bool) -> Expr {
    let span = Span::call_site();
    let literal = syn::Expr::Lit(syn::ExprLit {
        attrs: Vec::new(),
        lit: syn::Lit::Bool(syn::LitBool::new(value, span)),
    });
    Expr::new(Kind::Leaf(Box::new(literal)), span)
}

pub(in crate::machine) fn unit(span: Span) -> Expr {
    let syntax = syn::Expr::Tuple(syn::ExprTuple {
        attrs: Vec::new(),
        paren_token: token::Paren(span),
        elems: Default::default(),
    });
    operation(Operator::Tuple, syntax, Vec::new(), span)
}

/// The path of `segments`, from the root if the first is empty.
pub(in crate::machine) fn path(segments: &[&str], span: Span) -> Expr {
    let names = segments.iter().filter(|it| !it.is_empty());
    let path = syn::Expr::Path(syn::ExprPath {
        attrs: Vec::new(),
        qself: None,
        path: syn::Path {
            leading_colon: segments[0].is_empty().then(|| Token![::](span)),
            segments: (names.map(|it| syn::PathSegment::from(Ident::new(it, span)))).collect(),
        },
    });
    Expr::new(Kind::Leaf(Box::new(path)), span)
}

/// A call whose closing parenthesis is at `end`.
pub(in crate::machine) fn call(callee: Expr, arguments: Vec<Expr>, end: Span) -> Expr {
    let syntax = syn::Expr::Call(syn::ExprCall {
        attrs: Vec::new(),
        func: slot(),
        paren_token: token::Paren(end),
        args: arguments.iter().map(|_| *slot()).collect(),
    });
    let span = callee.span;
    let operands = [callee].into_iter().chain(arguments).collect();
    operation(Operator::Call, syntax, operands, span)
}

/// A call of the runtime's function of this name.
pub(in crate::machine) fn runtime(name: &str, arguments: Vec<Expr>) -> Expr {
    let span = Span::call_site();
    call(path(&["__coro", name], span), arguments, span)
}

/// Stands where control cannot arrive.
pub(in crate::machine) fn never() -> Expr {
    runtime("never", Vec::new())
}

pub(in crate::machine) fn method(receiver: Expr, name: &str, span: Span) -> Expr {
    method_with(receiver, name, None, None, span)
}

/// `receiver.name::<turbofish>(argument)`
pub(in crate::machine) fn method_with(
    receiver: Expr,
    name: &str,
    turbofish: Option<syn::AngleBracketedGenericArguments>,
    argument: Option<Expr>,
    span: Span,
) -> Expr {
    let syntax = syn::Expr::MethodCall(syn::ExprMethodCall {
        attrs: Vec::new(),
        receiver: slot(),
        dot_token: Token![.](span),
        method: Ident::new(name, span),
        turbofish,
        paren_token: token::Paren(span),
        args: argument.iter().map(|_| *slot()).collect(),
    });
    let start = receiver.span;
    let operands = [receiver].into_iter().chain(argument).collect();
    operation(Operator::Method(name.into()), syntax, operands, start)
}

/// A call of one of core's macros.
pub(in crate::machine) fn core_macro(
    name: &str,
    kind: StdMacro,
    arguments: Vec<Expr>,
    span: Span,
) -> Expr {
    let name = Ident::new(name, span);
    let call = MacroCall {
        kind,
        names: vec![None; arguments.len()],
        written: arguments.len(),
        is_repeat: false,
    };
    let syntax = syn::parse_quote_spanned!(span=> ::core::#name!());
    operation(Operator::Macro(Box::new(call)), syntax, arguments, span)
}

pub(in crate::machine) fn parenthesised(inner: Expr, span: Span) -> Expr {
    let syntax = syn::Expr::Paren(syn::ExprParen {
        attrs: Vec::new(),
        paren_token: token::Paren(span),
        expr: slot(),
    });
    operation(Operator::Paren, syntax, vec![inner], span)
}

pub(in crate::machine) fn borrow(place: Expr, is_mutable: bool, span: Span) -> Expr {
    let syntax = syn::Expr::Reference(syn::ExprReference {
        attrs: Vec::new(),
        and_token: Token![&](span),
        mutability: is_mutable.then(|| Token![mut](span)),
        expr: slot(),
    });
    operation(Operator::Borrow { is_mutable }, syntax, vec![place], span)
}

fn unary(operator: Operator, op: syn::UnOp, operand: Expr, span: Span) -> Expr {
    let (attrs, expr) = (Vec::new(), slot());
    let syntax = syn::Expr::Unary(syn::ExprUnary { attrs, op, expr });
    operation(operator, syntax, vec![operand], span)
}

pub(in crate::machine) fn dereference(pointer: Expr, span: Span) -> Expr {
    let star = syn::UnOp::Deref(Token![*](span));
    unary(Operator::Deref, star, pointer, span)
}

pub(in crate::machine) fn not(condition: Expr) -> Expr {
    let (bang, span) = (syn::UnOp::Not(Default::default()), Span::call_site());
    let operand = parenthesised(condition, span);
    unary(Operator::Arithmetic, bang, operand, span)
}

pub(in crate::machine) fn binary(
    left: Expr,
    operator: Operator,
    op: syn::BinOp,
    right: Expr,
) -> Expr {
    let syntax = syn::Expr::Binary(syn::ExprBinary {
        attrs: Vec::new(),
        left: slot(),
        op,
        right: slot(),
    });
    let span = left.span;
    operation(operator, syntax, vec![left, right], span)
}

pub(in crate::machine) fn and(left: Expr, right: Expr) -> Expr {
    let op = syn::BinOp::And(Default::default());
    binary(left, Operator::And, op, right)
}

pub(in crate::machine) fn assign(left: Expr, right: Expr) -> Expr {
    let syntax = syn::Expr::Assign(syn::ExprAssign {
        attrs: Vec::new(),
        left: slot(),
        eq_token: Default::default(),
        right: slot(),
    });
    let span = left.span;
    operation(Operator::Assign, syntax, vec![left, right], span)
}

pub(in crate::machine) fn block(statements: Vec<Stmt>, span: Span) -> Expr {
    let block = Block {
        label: None,
        unsafety: None,
        braces: token::Brace(span),
        statements,
        source: None,
    };
    Expr::new(Kind::Block(Box::new(block)), span)
}

/// `{ value }`, which moves from a variable where the bare name would be a place.
pub(in crate::machine) fn braced(value: Expr, span: Span) -> Expr {
    block(vec![Stmt::Expr(value, None)], span)
}

pub(in crate::machine) fn statement(expr: Expr) -> Stmt {
    Stmt::Expr(expr, Some(Default::default()))
}

pub(in crate::machine) fn local(pattern: Pattern, value: Option<Expr>) -> Local {
    Local {
        attributes: Vec::new(),
        keyword: Default::default(),
        pattern,
        value,
        otherwise: None,
        semicolon: Default::default(),
    }
}

pub(in crate::machine) fn conditional(
    condition: Expr,
    then: Expr,
    otherwise: Option<Expr>,
) -> Expr {
    let branch = If {
        condition,
        then,
        otherwise,
    };
    Expr::new(Kind::If(Box::new(branch)), Span::call_site())
}

pub(in crate::machine) fn arm(
    pattern: Pattern,
    guard: Option<Expr>,
    body: Expr,
) -> (ArmHead, Expr) {
    let head = ArmHead {
        attributes: Vec::new(),
        pattern,
        guard,
    };
    (head, body)
}

pub(in crate::machine) fn matching(scrutinee: Expr, arms: Vec<(ArmHead, Expr)>) -> Expr {
    let choice = Match {
        scrutinee,
        braces: Default::default(),
        arms,
    };
    Expr::new(Kind::Match(Box::new(choice)), Span::call_site())
}

pub(in crate::machine) fn endless(label: Option<syn::Lifetime>, id: LabelId, body: Expr) -> Expr {
    let keyword = Span::call_site();
    let repeated = Loop {
        label,
        id,
        keyword,
        head: LoopHead::Forever,
        body,
    };
    Expr::new(Kind::Loop(Box::new(repeated)), keyword)
}

/// A `break`. Without a `label`, `target` must be the innermost loop.
pub(in crate::machine) fn breaking(
    label: Option<syn::Lifetime>,
    target: LabelId,
    value: Option<Expr>,
) -> Expr {
    let jump = Jump {
        label,
        target: Some(target),
        is_continue: false,
        value,
        leaves_split_code: false,
    };
    Expr::new(Kind::Jump(Box::new(jump)), Span::call_site())
}

/// A pattern that binds nothing.
pub(in crate::machine) fn plain_pattern(tokens: TokenStream) -> Pattern {
    Pattern {
        syntax: Pat::Verbatim(tokens),
        bindings: Vec::new(),
        coverage: Coverage::Nothing,
    }
}

pub(in crate::machine) fn wildcard() -> Pattern {
    plain_pattern(quote!(_))
}

/// The pattern that binds `id`, with the type `ty` if there is one.
pub(in crate::machine) fn binding(
    variables: &Variables,
    id: VariableId,
    ty: Option<syn::Type>,
) -> Pattern {
    let (ident, is_mutable) = (variables[id].ident.clone(), variables[id].is_mutable);
    let mut syntax = crate::syntax::binding(ident, is_mutable.then(Default::default));
    if let Some(ty) = ty {
        syntax = Pat::Type(syn::PatType {
            attrs: Vec::new(),
            pat: Box::new(syntax),
            colon_token: Default::default(),
            ty: Box::new(ty),
        });
    }
    Pattern {
        syntax,
        bindings: vec![Binding {
            variable: id,
            is_reference: false,
        }],
        coverage: Coverage::Whole,
    }
}

/// `variant(inner)`, for a variant of one of our own enums or of `Option`.
pub(in crate::machine) fn variant(variant: TokenStream, inner: Pattern) -> Pattern {
    let syntax = &inner.syntax;
    Pattern {
        syntax: Pat::Verbatim(quote!(#variant(#syntax))),
        coverage: match inner.leaves_nothing() {
            true => Coverage::Complete,
            false => Coverage::Partial,
        },
        bindings: inner.bindings,
    }
}
