//! Patterns with `ref`, `ref mut`, `_` and `..`, which leave all or part of a value where it was.
//!
//! A forced state machine holds a `ref mut` binding that is never used, which is a borrow across a
//! yield. So those rules are marked `exact`.

use super::Rule;
use crate::types::Type;

/// A parameter's type, a pattern for it, and the type of the pattern's binding, which is written `@`.
pub const PARAMETERS: &[(Type, &str, Option<Type>)] = &[
    (Type::Tuple, "(@, _)", Some(Type::D)),
    (Type::Tuple, "(_, @)", Some(Type::D)),
    (Type::Tuple, "(.., @)", Some(Type::D)),
    (Type::Tuple, "(ref @, _)", Some(Type::Ref)),
    (Type::Tuple, "(_, ref mut @)", Some(Type::RefMut)),
    (Type::Tuple, "(ref _@, @)", Some(Type::D)),
    (Type::Tuple, "(_, _)", None),
    (Type::Pair, "Pair { b: @, .. }", Some(Type::D)),
    (Type::Pair, "Pair { a: ref @, b: _ }", Some(Type::Ref)),
    (Type::Pair, "Pair { .. }", None),
    (Type::Wrapper, "Wrapper { n: @, .. }", Some(Type::Int)),
    (Type::Wrapper, "ref _@", None),
];

pub const STATEMENTS: &[Rule] = &[
    (8, "let `new Tuple` = `Tuple`;`bind`"),
    // `let`, of a temporary or a variable.
    (5, "let (`new D`, _) = `Tuple`;`bind`"),
    (4, "let (.., `new D`) = `Tuple`;`bind`"),
    (4, "let Pair { b: `new D`, .. } = `Pair`;`bind`"),
    (3, "let Wrapper { n: `new Int`, .. } = `Wrapper`;`bind`"),
    (2, "let (_, _) = `Tuple`;"),
    (3, "let [_, `new D`, ..] = [loose(`D`), `D`, loose(d(#))];`bind`"),
    (4, "let ref `fixed Ref` = loose(`D`);`bind`"),
    (2, "`exact`let ref mut `fixed RefMut` = loose(`D`);`bind`"),
    (5, "let (ref `fixed Ref`, _) = tuple(#);`bind`"),
    (4, "`exact`let (ref mut `fixed RefMut`, `new D`) = (loose(`D`), `D`);`bind`"),
    (3, "let Some(ref `fixed Ref`) = loose_option(`Option`)`save a` else { `open``statements` `exit``close` };`load a``bind`"),
    (4, "`provide Tuple`let (_, ref `fixed Ref`) = `lend Tuple`;`bind`"),
    (3, "`exact``provide Pair`let Pair { a: ref mut `fixed RefMut`, .. } = `lend_mut Pair`;`bind`"),
    (3, "`provide Pair`let Pair { a: `new D`, b: _ } = `move Pair`;`bind`"),
    (2, "`provide D`let ref `fixed Ref` = `lend D``unclear`;`bind`"),
    (2, "`provide Tuple`(`assign D`, _) = `move Tuple`;"),
    // `for`.
    (4, "for (`new D`, _) in items::<(D, D)>(#) `rounds`"),
    (3, "for (.., `new D`) in items::<(D, D)>(#) `rounds`"),
    (4, "for (ref `fixed Ref`, _) in items::<(D, D)>(#) `rounds`"),
    (2, "`exact`for (`new D`, ref mut `fixed RefMut`) in items::<(D, D)>(#) `rounds`"),
    (3, "for _ in items::<(D, D)>(#) `rounds`"),
    (2, "`exact`for _ in items::<D>(#) `rounds`"),
    (2, "`exact`for ref `fixed Ref` in items::<D>(#) `rounds`"),
    // `if let` and `while let`.
    (3, "if let Some(_) = loose_option(`Option`)`save a` `yielding``merge a`"),
    (3, "if let Some(ref `fixed Ref`) = loose_option(`Option`)`save a``open``bind` `yielding``close``merge a`"),
    (3, "if let (Some(`new D`), _) = (`Option`, loose(`D`))`save a``open``bind` `yielding``close``save b``load a` else `branch Unit``merge b`"),
    (2, "`exact``provide Option`if let Some(ref mut `fixed RefMut`) = `lend_mut Option``unclear``save a``open``bind` `yielding``close``merge a`"),
    (2, "`provide Option`if let Some(..) = `read Option``unclear``unlock``save a` `yielding``merge a`"),
    (2, "`loop Unit`while let (1.., _, `new D`) = (e(#), loose(d(#)), loose(`D`)) `save a``open``bind``body``yielding``close``again``load a``leave`"),
    // `match`.
    (4, "match `Tuple` { (_, `new D`)`open``bind` => `yielding``close` }"),
    (3, "match pair(#) { Pair { a: ref `fixed Ref`, b: `new D` }`open``bind` => `yielding``close` }"),
    (2, "match loose(`D`) { _ => `yielding` }"),
];

pub const EXPRESSIONS: &[Rule] = &[
    (2, "match (`Int`, `Tuple`)`save a` { (0, (`new D`, _))`open``bind` => `T`,`close``save b``load a` (1, (.., ref `fixed Ref`))`open``bind` => `branch T`,`close``save b``load a` _ => `T` }`merge b`"),
    (2, "match `Wrapper``save a` { Wrapper { n: 0..4, d: `new D` }`open``bind` => `branch T`,`close``save b``load a` Wrapper { .. } => `T` }`merge b`"),
    (2, "`exact`if let Some(ref mut `fixed RefMut`) = loose_option(`Option`)`save a``open``bind` `branch T``close``save b``load a` else `branch T``merge b`"),
];
