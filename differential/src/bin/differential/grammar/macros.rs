//! Calls of a user's macros, which may yield, return or declare a guard out of the compiler's sight.
//!
//! A forced state machine can follow only a hidden error, so most are marked `exact`.

use super::Rule;

pub const STATEMENTS: &[Rule] = &[
    (20, "`exact`emit!(`Y`)`suspend`;"),
    (8, "`exact`give_up_if!(`Bool``save a`, `Y``suspend`, `Return`);`load a`"),
    (12, "`exact`stop_if!(`Bool``save a`, `Return`);`load a`"),
    (20, "`if Return Result`require!(#);"),
    (20, "`if Return Result`checked!(attempt(#, ()));"),
    (20, "note!(#);"),
    (8, "`exact`prepare!(`new D`, #);`bind`"),
    (4, "`exact`opaque!(drop(`move D`));"),
];

pub const EXPRESSIONS: &[Rule] = &[
    (6, "`exact``if T R`emit!(`Y`)`suspend`"),
    (4, "`exact``if T Int`take(emit!(`Y`)`suspend`)"),
    (3, "`exact``if T Int`twice!(take(yield_!(<`type Y`>::make())))`suspend`"),
    (3, "`exact`opaque!(`T`)"),
    (4, "`exact``if Return Result`checked!(attempt(#, `T`))"),
    (3, "`if T Int`opaque!(`read Int``unclear` + 1)"),
    (3, "`if T Int`opaque!(peek(&`read D``unclear`))"),
];
