//! What the syntax alone gives away about a type.
//!
//! A macro sees no types. A shape only ever lets a pass skip work that it would otherwise do.

use super::macros::{self, MacroKind};
use super::marks;
use super::syntax::{is_comparison, is_lazy, unwrapped};
use super::variables::Variables;
use crate::walk::visit::{self, Visit};
use syn::{Expr, Lit, Pat, Type, UnOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shape {
    /// A number, `bool` or `char`.
    Primitive,
    /// Any other `Copy` type: a shared reference, or an array or tuple of `Copy` types.
    Copy,
    /// A `&mut`.
    Exclusive,
    /// A range of primitives: it has no destructor, but may not be `Copy`.
    Range,
    /// Not a reference.
    Owned,
    Unknown,
}

const PRIMITIVES: [&str; 16] = [
    "u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize", "f32",
    "f64", "bool", "char",
];

impl Shape {
    pub fn is_copy(self) -> bool {
        matches!(self, Self::Primitive | Self::Copy)
    }

    /// Whether dropping it does nothing, so that when it is dropped cannot matter.
    pub fn is_inert(self) -> bool {
        !matches!(self, Self::Owned | Self::Unknown)
    }

    fn aggregate(mut parts: impl Iterator<Item = Self>) -> Self {
        if parts.all(Self::is_copy) {
            Self::Copy
        } else {
            Self::Owned
        }
    }

    pub fn of_type(ty: &Type) -> Self {
        match ty {
            Type::Paren(it) => Self::of_type(&it.elem),
            Type::Group(it) => Self::of_type(&it.elem),
            Type::Reference(it) if it.mutability.is_some() => Self::Exclusive,
            Type::Reference(_) | Type::Ptr(_) | Type::BareFn(_) => Self::Copy,
            Type::Array(it) => Self::aggregate([Self::of_type(&it.elem)].into_iter()),
            Type::Tuple(it) => Self::aggregate(it.elems.iter().map(Self::of_type)),
            Type::Path(it) if it.qself.is_none() => match it.path.get_ident() {
                Some(name) if PRIMITIVES.contains(&name.to_string().as_str()) => Self::Primitive,
                _ => Self::Owned,
            },
            _ => Self::Unknown,
        }
    }

    /// `resumed` is the shape of a `yield_!`.
    pub fn of_expr(expr: &Expr, variables: &Variables, resumed: Self) -> Self {
        let of = |expr: &Expr| Self::of_expr(expr, variables, resumed);
        let primitive_if = |it: bool| if it { Self::Primitive } else { Self::Unknown };
        match unwrapped(expr) {
            Expr::Lit(it) => match it.lit {
                Lit::Str(_) | Lit::ByteStr(_) | Lit::CStr(_) => Self::Copy,
                _ => Self::Primitive,
            },
            Expr::Path(_) if makes_a_value(unwrapped(expr)) && marks::variable(expr).is_none() => {
                Self::Owned
            }
            Expr::Path(_) => marks::variable(expr).map_or(Self::Unknown, |id| variables[id].shape),
            Expr::Reference(it) if it.mutability.is_some() => Self::Exclusive,
            Expr::Reference(_) => Self::Copy,
            Expr::Cast(it) if Self::of_type(&it.ty).is_copy() => Self::of_type(&it.ty),
            Expr::Unary(it) if !matches!(it.op, UnOp::Deref(_)) => {
                primitive_if(of(&it.expr) == Self::Primitive)
            }
            Expr::Binary(it) => primitive_if(
                is_comparison(&it.op)
                    || is_lazy(&it.op)
                    || (of(&it.right) == Self::Primitive && of(&it.left) == Self::Primitive),
            ),
            Expr::Range(it)
                if it
                    .start
                    .iter()
                    .chain(&it.end)
                    .any(|end| of(end) == Self::Primitive) =>
            {
                Self::Range
            }
            // An empty array says nothing about its elements.
            Expr::Array(it) if !it.elems.is_empty() => Self::aggregate(it.elems.iter().map(of)),
            Expr::Repeat(it) => Self::aggregate([of(&it.expr)].into_iter()),
            Expr::Tuple(it) => Self::aggregate(it.elems.iter().map(of)),
            Expr::Struct(_) | Expr::Closure(_) => Self::Owned,
            Expr::Call(it) => match macros::kind(expr) {
                Some(MacroKind::Yield) => resumed,
                Some(MacroKind::VecList | MacroKind::VecRepeat) => Self::Owned,
                None if makes_a_value(&it.func) => Self::Owned,
                _ => Self::Unknown,
            },
            _ => Self::Unknown,
        }
    }
}

/// `Name(..)` or `Name::new(..)`.
fn makes_a_value(function: &Expr) -> bool {
    let Expr::Path(function) = function else {
        return false;
    };
    function.path.segments.last().is_some_and(|last| {
        last.ident == "new" || last.ident.to_string().starts_with(char::is_uppercase)
    })
}

/// Whether `ty` is a shared pointer, or a box with a type argument that is `dyn` or a slice.
fn may_be_unsized(ty: &Type) -> bool {
    struct Finder(bool);

    impl Visit<'_> for Finder {
        fn visit_type(&mut self, ty: &Type) {
            self.0 |= matches!(ty, Type::TraitObject(_) | Type::Slice(_));
            visit::visit_type(self, ty);
        }
    }

    let Type::Path(path) = ty else { return false };
    match path
        .path
        .segments
        .last()
        .map(|it| it.ident.to_string())
        .as_deref()
    {
        Some("Rc" | "Arc") => true,
        Some("Box") => {
            let mut finder: Finder = Finder(false);
            finder.visit_type(ty);
            finder.0
        }
        _ => false,
    }
}

/// What a pattern is matched against, as far as it can be seen.
#[derive(Clone, Copy)]
pub(super) enum Subject<'a> {
    Type(&'a Type),
    Expr(&'a Expr),
    Shape(Shape),
}

/// Gives the variables of `pattern` their shapes.
pub(super) fn assign(
    pattern: &Pat,
    subject: Subject<'_>,
    variables: &mut Variables,
    resumed: Shape,
) {
    match (pattern, subject) {
        (Pat::Type(it), _) if matches!(*it.ty, Type::Infer(_)) => {
            assign(&it.pat, subject, variables, resumed)
        }
        (Pat::Type(it), _) => assign(&it.pat, Subject::Type(&it.ty), variables, resumed),
        (Pat::Paren(it), _) => assign(&it.pat, subject, variables, resumed),
        (Pat::Ident(it), _) if it.by_ref.is_none() => {
            if let Some(id) = marks::marked_variable(&it.attrs) {
                variables[id].shape = match subject {
                    Subject::Type(ty) => Shape::of_type(ty),
                    Subject::Expr(expr) => Shape::of_expr(expr, variables, resumed),
                    Subject::Shape(shape) => shape,
                };
                variables[id].may_be_unsized =
                    matches!(subject, Subject::Type(ty) if may_be_unsized(ty));
                variables[id].has_evident_type =
                    matches!(subject, Subject::Type(_)) || variables[id].shape == Shape::Primitive;
            }
        }
        // What is matched behind a `&` is bound by reference, or else is `Copy`.
        (_, Subject::Expr(Expr::Reference(it))) if it.mutability.is_none() => {
            for id in marks::bindings(pattern) {
                variables[id].shape = Shape::Copy;
            }
        }
        (Pat::Tuple(it), _) if it.elems.iter().any(|part| matches!(part, Pat::Rest(_))) => {}
        (Pat::Tuple(it), Subject::Type(Type::Tuple(types))) => {
            for (part, ty) in it.elems.iter().zip(&types.elems) {
                assign(part, Subject::Type(ty), variables, resumed);
            }
        }
        (Pat::Tuple(it), Subject::Expr(Expr::Tuple(values))) => {
            for (part, value) in it.elems.iter().zip(&values.elems) {
                assign(part, Subject::Expr(value), variables, resumed);
            }
        }
        // Only a `Copy` value can be bound from behind a reference.
        (Pat::Reference(it), _) if matches!(&*it.pat, Pat::Ident(_)) => {
            assign(&it.pat, Subject::Shape(Shape::Copy), variables, resumed);
        }
        _ => {}
    }
}
