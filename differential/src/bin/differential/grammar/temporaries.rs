//! Temporaries with destructors that nothing borrows any more, but that are alive at a yield.
//!
//! None is a std lock or `RefCell` guard, which a state machine is allowed to release in a head.

use super::Rule;

pub const STATEMENTS: &[Rule] = &[
    // These heads keep their temporaries while the body runs.
    (10, "match loose(`D`).get()`save a` { 0 => `branch Unit`,`save b``load a` _ => `yielding` }`merge b`"),
    (4, "match wrapper(#).n { `new Int``open``bind` => `yielding``close` }"),
    (8, "if let Some(`new D`) = loose(`D`).offer(#)`save a``open``bind` `yielding``close``merge a`"),
    (6, "if let 2.. = inspect(&pair(#))`save a` `branch Unit``save b``load a` else `yielding``merge b`"),
    (3, "`2024`if let 1.. = loose(`D`).get()`save a` && let Some(`new D`) = loose(d(#)).offer(#)`save a``open``bind` `yielding``close``merge a`"),
    (8, "`loop Unit`while let Some(`new D`) = loose(`D`).offer(#) `save a``open``bind``body``yielding``close``again``load a``leave`"),
    (8, "for `new Int` in 0..loose(`D`).get() `rounds`"),
    (4, "for `new D` in items::<D>(peek(&loose(`D`))) `rounds`"),
    // These drop them first.
    (4, "if loose(`D`).get() < 2`save a` `yielding``merge a`"),
    (3, "`loop Unit`while wrapper(#).look() < e(#) `save a``body``yielding``again``load a``leave`"),
    (4, "let Some(`new D`) = loose(`D`).offer(#)`save a` else { `open``yield`; `exit``close` };`load a``bind`"),
    // An earlier operand keeps them to the end of the statement.
    (8, "both(loose(`D`).get(), `yield`);"),
    (4, "both(peek(&loose(`D`)), `yield`);"),
    (4, "both(pair(#).b, `yield`);"),
    (4, "let `new Array` = [wrapper(#).n, take(`yield`), loose(`D`).get()];`bind`"),
    // The temporaries of a yield's own operand have a rule of their own.
    (10, "`if Y Int`yield_!(loose(`D`).get())`suspend`;"),
    (10, "`if Y D`yield_!(pair(#).a)`suspend`;"),
];

pub const EXPRESSIONS: &[Rule] = &[
    (6, "`if T Int`(loose(`D`).get() + take(`yield`))"),
    (4, "`if T Int`inspect(&tuple(#))"),
    (2, "`if T Int`wrapper(#).n"),
    (2, "`if T Int`({ loose(`D`).get() } + `Int`)"),
    (8, "`if T Option`loose(`D`).offer(#)"),
    (2, "match peek(&loose(`D`))`save a` { 0 | 1 => `branch T`,`save b``load a` _ => `T` }`merge b`"),
];
