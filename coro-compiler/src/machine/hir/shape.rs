//! What the syntax alone gives away about a type.
//!
//! A macro sees no types, but `let n = 0` is a number and `let r = &x` is a reference. Each shape
//! that is known spares a question to rustc. Only `Owned` is a guess, and no meaning depends on it.

use super::{Closures, Expr, Kind, MacroClass, Operator, Variables, is_among, is_capitalised};
use crate::std_macros::StdMacro;
use syn::{Lit, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::machine) enum Shape {
    /// A number, `bool` or `char`.
    Primitive,
    /// A range of primitives.
    Range,
    /// A `&`.
    Shared,
    /// Any other `Copy` type.
    Copy,
    /// A `&mut`.
    Exclusive,
    /// Any other type with no destructor, such as a closure that only borrows.
    Inert,
    /// It seems to be no reference.
    Owned,
    Unknown,
}

const PRIMITIVES: &str = "u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize f32 f64 bool char";

/// Methods that keep their arguments in their receiver.
pub(in crate::machine) const STORING: &str =
    "push push_back push_front insert extend append add set replace entry";

/// The first words of the methods whose results keep no closure of an adaptor.
const ENDING: &str = "all and any collect count expect find fold is last len max min next nth ok or \
    partition peek position product sum then unwrap unzip";

impl Shape {
    pub fn is_copy(self) -> bool {
        matches!(self, Self::Primitive | Self::Shared | Self::Copy)
    }

    /// Whether dropping it does nothing, so that when it is dropped cannot matter.
    pub fn is_inert(self) -> bool {
        !matches!(self, Self::Owned | Self::Unknown)
    }

    pub fn is_number_or_range(self) -> bool {
        matches!(self, Self::Primitive | Self::Range)
    }

    fn of_parts(parts: &mut dyn Iterator<Item = Self>) -> Self {
        parts.fold(Self::Copy, |all, part| match all {
            Self::Copy if part.is_copy() => Self::Copy,
            Self::Copy | Self::Inert if part.is_inert() => Self::Inert,
            _ => Self::Owned,
        })
    }

    pub fn of_type(ty: &Type) -> Self {
        match ty {
            Type::Paren(it) => Self::of_type(&it.elem),
            Type::Group(it) => Self::of_type(&it.elem),
            Type::Reference(it) if it.mutability.is_some() => Self::Exclusive,
            Type::Reference(_) => Self::Shared,
            Type::Ptr(_) | Type::BareFn(_) => Self::Copy,
            Type::Array(it) => Self::of_parts(&mut [Self::of_type(&it.elem)].into_iter()),
            Type::Tuple(it) => Self::of_parts(&mut it.elems.iter().map(Self::of_type)),
            Type::Path(it) if it.qself.is_none() => match it.path.get_ident() {
                Some(name) if is_among(&name.to_string(), PRIMITIVES) => Self::Primitive,
                _ => Self::Owned,
            },
            _ => Self::Unknown,
        }
    }

    pub fn of(expr: &Expr, variables: &Variables) -> Self {
        match &expr.kind {
            Kind::Variable(it) => variables[it.variable].shape,
            Kind::Input | Kind::Yield(_) => variables.input_shape,
            Kind::Temporary(_, value) => Self::of(value, variables),
            Kind::Leaf(leaf) => match &**leaf {
                syn::Expr::Lit(it) => match it.lit {
                    Lit::Str(_) | Lit::ByteStr(_) | Lit::CStr(_) => Self::Shared,
                    _ => Self::Primitive,
                },
                _ if makes_a_value(expr) => Self::Owned,
                _ => Self::Unknown,
            },
            Kind::Closure(it) if matches!(it.syntax, syn::Expr::Closure(_)) => {
                let mut taken = it.captures.iter().filter(|it| it.action.may_move());
                match taken.all(|it| variables[it.variable].shape.is_inert()) {
                    true => Self::Inert,
                    false => Self::Owned,
                }
            }
            Kind::Closure(_) => Self::Owned,
            Kind::Operation(it) => Self::of_operation(it, variables),
            _ => Self::Unknown,
        }
    }

    fn of_operation(operation: &super::Operation, variables: &Variables) -> Self {
        let mut shapes = operation.operands.iter().map(|it| Self::of(it, variables));
        match (&operation.operator, &*operation.syntax) {
            (Operator::Paren, _) => shapes.next().unwrap_or(Self::Unknown),
            (_, syn::Expr::RawAddr(_)) => Self::Copy,
            (Operator::Borrow { is_mutable: true }, _) => Self::Exclusive,
            (Operator::Borrow { .. }, _) => Self::Shared,
            (_, syn::Expr::Cast(it)) if Self::of_type(&it.ty).is_copy() => Self::of_type(&it.ty),
            (_, syn::Expr::Cast(_)) => Self::Unknown,
            (Operator::Compare | Operator::And | Operator::Or, _) => Self::Primitive,
            (Operator::Arithmetic, _) if shapes.all(|it| it == Self::Primitive) => Self::Primitive,
            (Operator::Range, _) if shapes.any(|it| it == Self::Primitive) => Self::Range,
            // An empty array says nothing about its elements.
            (Operator::Array, _) if operation.operands.is_empty() => Self::Unknown,
            (Operator::Array | Operator::Tuple, _) => Self::of_parts(&mut shapes),
            (Operator::Struct { .. }, _) => Self::Owned,
            (Operator::Call, _) if makes_a_value(&operation.operands[0]) => Self::Owned,
            (Operator::Macro(call), _) if call.kind == StdMacro::Vec => Self::Owned,
            _ => Self::Unknown,
        }
    }
}

/// Whether `expr` is `Name` or `Name::new`.
fn makes_a_value(expr: &Expr) -> bool {
    expr.item_name()
        .is_some_and(|it| it == "new" || is_capitalised(it))
}

impl Expr {
    pub fn closures(&self, variables: &Variables) -> Closures {
        let mut found = match &self.kind {
            Kind::Variable(name) => variables[name.variable].closures,
            Kind::Closure(_) => {
                return Closures {
                    are_own: true,
                    are_values: true,
                    are_in_adaptors: false,
                    decide_copy: true,
                };
            }
            Kind::Opaque(it) => Closures {
                are_values: it.class != MacroClass::Inert,
                ..Closures::default()
            },
            _ => Closures::default(),
        };
        let method = match self.operation() {
            Some((Operator::Method(name), _)) if !is_among(name, STORING) => Some(name),
            _ => None,
        };
        self.each_child(&mut |child| {
            found = found.or(match &child.kind {
                // A method keeps a closure in an adaptor, which is never `Copy`, or else calls it.
                Kind::Closure(it) if method.is_some() => {
                    let gives_one = it.body.is_unsettled(variables);
                    Closures {
                        are_own: true,
                        are_values: gives_one,
                        are_in_adaptors: true,
                        decide_copy: gives_one,
                    }
                }
                _ => child.closures(variables),
            });
        });
        let first_word = method.and_then(|it| it.split('_').next());
        found.are_in_adaptors &= !first_word.is_some_and(|it| is_among(it, ENDING))
            && method.is_none_or(|it| !is_among(it, "map_err map_or map_or_else"));
        found
    }

    /// Whether its type may be, or may directly hold, one that rustc has not settled yet.
    pub fn is_unsettled(&self, variables: &Variables) -> bool {
        let any = |parts: &[Self]| parts.iter().any(|it| it.is_unsettled(variables));
        match &self.kind {
            Kind::Closure(_) => true,
            Kind::Variable(it) => variables[it.variable].is_unsettled,
            Kind::Input | Kind::Yield(_) => variables.input_shape == Shape::Unknown,
            Kind::Operation(it) => match (&it.operator, &it.operands[..]) {
                (Operator::Call, [callee, arguments @ ..]) => {
                    makes_a_value(callee) && any(arguments)
                }
                (Operator::Method(_) | Operator::Borrow { .. } | Operator::Compare, _) => false,
                (_, operands) => any(operands),
            },
            Kind::Block(it) => it.tail().is_some_and(|it| it.is_unsettled(variables)),
            Kind::Temporary(_, value) => value.is_unsettled(variables),
            _ => false,
        }
    }
}
