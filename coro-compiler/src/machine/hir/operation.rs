//! The expressions that evaluate their operands in order and then do one thing.
//!
//! An operation keeps its syn node, with the operands taken out, so it is printed as it was written.
//! [`operands_of`] lists where the operands go, and [`Operator::role`] what is done with each. Those two
//! and [`Operator::of`] are all that a new kind of expression has to be added to.

use super::Expr;
use crate::std_macros::StdMacro;
use proc_macro2::Ident;
use syn::{Attribute, BinOp, Member, UnOp};

#[derive(Clone)]
pub(in crate::machine) struct Operation {
    pub operator: Operator,
    pub syntax: Box<syn::Expr>,
    pub operands: Vec<Expr>,
}

#[derive(Clone)]
pub(in crate::machine) enum Operator {
    Paren,
    /// Parentheses around a place that can be evaluated again at any time, with no effect.
    Pure,
    Field(Member),
    Index,
    Deref,
    Borrow {
        is_mutable: bool,
    },
    /// The callee is the first operand.
    Call,
    /// The receiver is the first operand.
    Method(String),
    Tuple,
    /// `[a, b]` or `[a; n]`.
    Array,
    /// With `has_base`, the last operand is the `..base`.
    Struct {
        has_base: bool,
    },
    Range,
    /// A unary or binary operator that takes its operands by value, or a cast.
    Arithmetic,
    Compare,
    And,
    Or,
    Assign,
    /// `+=` and the like.
    Update,
    /// `?` or `.await`.
    Unwrap,
    Macro(Box<MacroCall>),
}

/// A call of one of std's macros. Its arguments are the operands.
#[derive(Clone)]
pub(in crate::machine) struct MacroCall {
    pub kind: StdMacro,
    /// For each operand, its name if it is a named format argument.
    pub names: Vec<Option<Ident>>,
    /// How many operands were written. The others are the names that the format string captures.
    pub written: usize,
    /// `vec![a; n]`
    pub is_repeat: bool,
}

/// What an operation does with one of its operands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::machine) enum Role {
    Value,
    /// It may borrow the operand, copy it, or project from it.
    Place,
    /// It borrows the operand, and reads it only once the later ones have been evaluated.
    Borrowed,
    /// A format string, which is not evaluated and must stay where it is.
    Template,
}

impl Operator {
    /// `None` if `expr` is no operation.
    pub fn of(expr: &syn::Expr) -> Option<Self> {
        use syn::Expr::*;
        Some(match expr {
            Paren(_) | Group(_) => Self::Paren,
            Field(it) => Self::Field(it.member.clone()),
            Index(_) => Self::Index,
            Unary(it) if matches!(it.op, UnOp::Deref(_)) => Self::Deref,
            Unary(_) | Cast(_) => Self::Arithmetic,
            Reference(it) => Self::Borrow {
                is_mutable: it.mutability.is_some(),
            },
            RawAddr(it) => Self::Borrow {
                is_mutable: matches!(it.mutability, syn::PointerMutability::Mut(_)),
            },
            Call(_) => Self::Call,
            MethodCall(it) => Self::Method(it.method.to_string()),
            Tuple(_) => Self::Tuple,
            Array(_) | Repeat(_) => Self::Array,
            Struct(it) => Self::Struct {
                has_base: it.rest.is_some(),
            },
            Range(_) => Self::Range,
            Assign(_) => Self::Assign,
            Binary(it) => Self::of_binary(&it.op),
            Try(_) | Await(_) => Self::Unwrap,
            _ => return None,
        })
    }

    fn of_binary(operator: &BinOp) -> Self {
        use BinOp::*;
        match operator {
            And(_) => Self::And,
            Or(_) => Self::Or,
            Eq(_) | Ne(_) | Lt(_) | Le(_) | Gt(_) | Ge(_) => Self::Compare,
            Add(_) | Sub(_) | Mul(_) | Div(_) | Rem(_) | BitXor(_) | BitAnd(_) | BitOr(_)
            | Shl(_) | Shr(_) => Self::Arithmetic,
            _ => Self::Update,
        }
    }

    /// The role of the operand at `index`, of `count`.
    pub fn role(&self, index: usize, count: usize) -> Role {
        match (self, index) {
            (Self::Pure | Self::Field(_) | Self::Deref | Self::Borrow { .. }, _) => Role::Place,
            (Self::Call | Self::Method(_) | Self::Assign | Self::Update, 0) => Role::Place,
            (Self::Compare, _) => Role::Place,
            (Self::Index, 0) => Role::Borrowed,
            (Self::Struct { has_base: true }, _) if index + 1 == count => Role::Place,
            (Self::Macro(call), _) => match (call.kind, call.kind.format_position()) {
                (_, Some(position)) if position == index => Role::Template,
                (StdMacro::Assert, _) if index == 0 => Role::Value,
                (StdMacro::Write, _) if index == 0 => Role::Place,
                (_, Some(_)) => Role::Borrowed,
                (_, None) => Role::Value,
            },
            _ => Role::Value,
        }
    }

    /// Whether it leads from the place of its first operand to another place.
    pub fn projects(&self) -> bool {
        matches!(
            self,
            Self::Pure | Self::Field(_) | Self::Index | Self::Deref
        )
    }

    pub fn std_macro(&self) -> Option<StdMacro> {
        match self {
            Self::Macro(call) => Some(call.kind),
            _ => None,
        }
    }
}

/// The operands of an operation's syntax, in the order of the text.
pub(in crate::machine) fn operands_of(expr: &mut syn::Expr) -> Vec<&mut syn::Expr> {
    use syn::Expr::*;
    match expr {
        Paren(it) => vec![&mut it.expr],
        Group(it) => vec![&mut it.expr],
        Field(it) => vec![&mut it.base],
        Unary(it) => vec![&mut it.expr],
        Cast(it) => vec![&mut it.expr],
        Reference(it) => vec![&mut it.expr],
        RawAddr(it) => vec![&mut it.expr],
        Repeat(it) => vec![&mut it.expr],
        Try(it) => vec![&mut it.expr],
        Await(it) => vec![&mut it.base],
        Index(it) => vec![&mut it.expr, &mut it.index],
        Assign(it) => vec![&mut it.left, &mut it.right],
        Binary(it) => vec![&mut it.left, &mut it.right],
        Call(it) => [&mut *it.func].into_iter().chain(&mut it.args).collect(),
        MethodCall(it) => [&mut *it.receiver]
            .into_iter()
            .chain(&mut it.args)
            .collect(),
        Tuple(it) => it.elems.iter_mut().collect(),
        Array(it) => it.elems.iter_mut().collect(),
        Range(it) => (it.start.as_deref_mut().into_iter())
            .chain(it.end.as_deref_mut())
            .collect(),
        Struct(it) => (it.fields.iter_mut().map(|field| &mut field.expr))
            .chain(it.rest.as_deref_mut())
            .collect(),
        _ => Vec::new(),
    }
}

/// The attributes of any expression that syn has parsed.
pub(in crate::machine) fn attributes_of(expr: &mut syn::Expr) -> Option<&mut Vec<Attribute>> {
    macro_rules! of {
        ($($kind:ident)*) => {
            match expr {
                $(syn::Expr::$kind(it) => Some(&mut it.attrs),)*
                _ => None,
            }
        };
    }
    of!(Array Assign Async Await Binary Block Break Call Cast Closure Const Continue Field ForLoop
        Group If Index Infer Let Lit Loop Macro Match MethodCall Paren Path Range RawAddr Reference
        Repeat Return Struct Try Tuple Unary Unsafe While)
}
