//! The shapes that a body is made of, each with its weight.
//!
//! A rule is Rust with holes in backticks, which are filled from left to right. `#` is a number of
//! its own. `T` is the wanted type, `U` a random one and `G` a random one with a guard inside. `Y`,
//! `R` and `Return` are the signature's.
//!
//! Every body may use the rules in this file. Each submodule has those of one theme.
//!
//! | Hole | Stands for |
//! |---|---|
//! | `Int`, `T`, .. | an expression |
//! | `type T` | the type's name |
//! | `block T`, `branch T`, `statements`, `exit` | a block; one that may end in a jump; statements; a jump |
//! | `read T`, `write T`, `move T`, `assign T` | a variable that is used so; `it` is the same one again |
//! | `read Guard`, .. | a variable of any type that has the methods of `harness::Guard` |
//! | `provide T` | a `let`, unless there is a mutable variable of that type already |
//! | `lend T`, `lend_mut T` | a variable that the next bindings borrow |
//! | `unclear` | [`UNCLEAR`] |
//! | `new T`, `fixed T`, `late T`, `bind` | a binding; one without `mut`; one with no value; the place where they come into scope |
//! | `open`, `close` | the bounds of a scope |
//! | `guard`, `unlock` | the bounds of code that may only read the last bindings |
//! | `save a`, `load a`, `merge a` | a branch to the place `a`; going on from there alone; or as well |
//! | `loop T`, `label T`, `body`, `again`, `leave` | a jump target; its body; its back edge; its end |
//! | `suspend` | nothing: a yield has happened |
//! | `end_borrows` | nothing: no earlier borrow of a local is used from here on |
//! | `if T U`, `unsaved`, `exact`, `2024` | nothing: the rule needs equal types; no `serde`; an exact kind; that edition |
//! | `yield`, `yielding`, `rounds` | see [`abbreviation`] |

pub mod borrows;
pub mod guards;
pub mod macros;
pub mod patterns;
pub mod temporaries;

use crate::types::Type;

pub type Rule = (u32, &'static str);

/// Follows a use by a pattern or an unknown macro, which a forced state machine may refuse as a last use.
pub const UNCLEAR: &str = "/*?*/";

/// The text that `hole` is short for.
pub fn abbreviation(hole: &str) -> Option<&'static str> {
    match hole {
        "yield" => Some("yield_!(`Y`)`suspend`"),
        // A block that is sure to yield.
        "yielding" => Some("{ `open``statements``yield`; `statements``close`}"),
        // Such a block as the body of a `for`.
        "rounds" => Some("`anonymous``save a``open``bind``body``yielding``close``again``load a``leave`"),
        _ => None,
    }
}

pub const STATEMENTS: &[Rule] = &[
    (60, "yield_!(`Y`)`suspend`;"),
    (40, "let `new U` = `U`;`bind`"),
    (14, "let `new D` = d(#);`bind`"),
    (8, "let `new Int` = #;`bind`"),
    (8, "let `new U`: `type U` = `U`;`bind`"),
    (6, "let `late U`: `type U`;`bind`"),
    (5, "let `late U`;`bind` if `Bool``save a` { `it assign` = `U`;`commit` }`save b``load a` else { `open``statements` `it assign` = `U`;`commit``close` }`merge b`"),
    (3, "let `late U`;`bind` `statements` `it assign` = `U`;"),
    (4, "let (`new D`, `new U`) = (`D`, `U`);`bind`"),
    (2, "let (`new D`, _) = (`D`, loose(`D`));`bind`"),
    (2, "let [`new Int`, .., `new Int`] = `Array`;`bind`"),
    (3, "let Pair { a: `new D`, b: `new D` } = `Pair`;`bind`"),
    (8, "let Some(`new D`) = (`Option`)`save a` else { `open``statements` `exit``close` };`load a``bind`"),
    (2, "let `new Int` @ 1.. = (`Int`)`save a` else { `open``statements` `exit``close` };`load a``bind`"),
    (6, "let `new Ref` = &`lend D`;`bind`"),
    (3, "let `new Ref` = std::convert::identity(&`lend D`);`bind` peek(&`it read`);"),
    (4, "let `new Mut` = &mut `lend_mut Int`;`bind`"),
    (2, "let `new Closure` = || peek(&`lend D`);`bind` see(`it read`());"),
    (2, "`unsaved`let `new Closure` = move || `read Int` + 1;`bind`"),
    (2, "`unsaved`let `new Slice` = &[1, 2, 3];`bind`"),
    (24, "`assign U` = `U`;"),
    (8, "`assign D` = `D`;"),
    (4, "drop(`move D`); if `Bool``save a` { `open``statements` `it assign` = `D`;`commit``close` }`merge a`"),
    (2, "`write Pair`.a = loose(`D`);"),
    (2, "{ `open`let parts = `Pair`; take(parts.b); `statements` take(parts.a);`close` }"),
    (1, "{ `open`let parts = `Pair`; drop(parts.a); `statements` peek(&parts.b);`close` }"),
    (2, "`unsaved`{ `open`let parts = (loose_option(`Option`), `Pair`); if let Some(part) = parts.0`save a` { yield_!(`Y`)`suspend`; take(part); }`merge a` `statements` take(parts.1.b); `statements` peek(&parts.1.a);`close` }"),
    (2, "`unsaved`{ `open`let mut parts = pair(#); take(parts.a); `statements` peek(&parts.b); parts = pair(#); take(parts.b); `statements` peek(&parts.a);`close` }"),
    (2, "(`assign D`, `assign Int`) = (`D`, `Int`);"),
    (10, "`write Int``unlock` += `Int`;"),
    // The right side runs first, and may yield.
    (4, "`end_borrows``write Array`[index(`Int`)] = `Int`;"),
    (4, "`end_borrows``write Array`[index(`Int`)] += `Int`;"),
    (6, "*`write Mut` += 1;"),
    (20, "D::bump(`write RefMut`, 1);"),
    (4, "`write List`.push(`Int`);"),
    (6, "`write Out`.push(`Int`);"),
    (3, "`write Text`.push_str(&`Text`);"),
    (2, "`write Text` += &`Text`;"),
    (3, "D::bump(&mut `write D`, `Int`);"),
    (2, "std::mem::swap(&mut `write D`, &mut `write D`);"),
    (14, "drop(`move D`);"),
    (5, "drop(`move U`);"),
    (16, "see(`Int`);"),
    (6, "peek(&`read D`);"),
    (8, "take(`U`);"),
    (5, "(`U`);"),
    (3, "let _ = `U`;"),
    (1, "_ = `U`;"),
    (45, "`Unit`;"),
    (10, "if `Bool``save a` { `exit` }`load a`"),
    (8, "if `Bool``save a` { drop(`move D`); }`merge a`"),
    (1, "assert!(`Bool` || flip(#), \"no\");"),
    (1, "assert!(`Bool`,`save a` \"{}\", `Int`);`load a`"),
    (1, "assert_ne!(`Int`, `Int`);"),
    (1, "debug_assert_ne!(`Int`, 0,`save a` \"{}\", `Int`);`load a`"),
    (1, "write!(`write Text`, \"{}\", `Int`).unwrap();"),
];

pub const EXITS: &[Rule] = &[
    (12, "`break`;"),
    (8, "`continue`;"),
    (4, "return `Return`;`diverge`"),
    (2, "`if Return Unit`return;`diverge`"),
    (1, "panic!(\"at {}\", `Int`);`diverge`"),
];

/// Expressions of any type.
pub const ANY: &[Rule] = &[
    (30, "`move T`"),
    (12, "`if T R`yield_!(`Y`)`suspend`"),
    (5, "`block T`"),
    (6, "if `Bool``save a` `branch T``save b``load a` else `branch T``merge b`"),
    (1, "if `Bool``save a` `branch T``save b``load a` else if `Bool``save c` `branch T``save b``load c` else `block T``merge b`"),
    (3, "if let Some(`new D`) = `Option``save a``open``bind` `branch T``close``save b``load a` else `branch T``merge b`"),
    (2, "`2024`if `Bool``save a` && let Some(`new D`) = `Option``save a``open``bind` && `Bool``save a` `branch T``close``save b``load a` else `branch T``merge b`"),
    (1, "`2024`if let Some(`new D`) = `Option``save a``open``bind` && let Some(`new D`) = `Option``save a``bind` `branch T``close``save b``load a` else `branch T``merge b`"),
    (2, "match `Int``save a` { 0 => `T`,`save b``load a` 1 | 2 => `branch T`,`save b``load a` `new Int``open``bind` => `T``close` }`merge b`"),
    (2, "match `Option``save a` { Some(`new D`)`open``bind` => `branch T`,`close``save b``load a` None => `T` }`merge b`"),
    (2, "match see(`Int`)`save a` { 0 if `Bool``save a` => `T`,`save b``load a` `new Int``open``bind``guard` if `Bool``unlock``save a` => `branch T`,`close``save b``load a` _ => `T` }`merge b`"),
    (2, "match loose_option(`Option`)`save a` { Some(`new D`)`open``bind``guard` if `Bool``unlock``save a` => `T`,`close``save b``load a` Some(_) => `T`,`save b``load a` None => `branch T` }`merge b`"),
    (1, "match `move Option``unclear``save a` { Some(`new D`)`open``bind``guard` if `Bool``unlock``save a` => `T`,`close``save b``load a` _ => `T` }`merge b`"),
    (2, "match &`lend Option``save a` { Some(`fixed Ref`)`open``bind` => `branch T`,`close``save b``load a` None => `T` }`merge b`"),
    (1, "match (`D`, `Int`)`save a` { (`new D`, 0)`open``bind` => `T`,`close``save b``load a` (`new D`, `new Int`)`open``bind` => `T``close` }`merge b`"),
    (1, "match `U` { `new U``open``bind` => `T``close` }"),
    (2, "`label T`{ `open``body``statements` if `Bool``save a` { `break`; }`load a` `statements` `T``close` }`leave`"),
    (2, "`loop T`loop { `open``body`e(#); `statements` if `Bool``save a` { `break`; }`load a` `statements``close``again` }`leave`"),
    (2, "`if Return Result`attempt(#, `T`)?"),
    (1, "unsafe `block T`"),
    (1, "match `lend Option``unclear``save a` { Some(ref `fixed Ref`)`open``bind` => `branch T`,`close``save b``load a` None => `T` }`merge b`"),
    (1, "std::mem::replace(&mut `write T`, `T`)"),
    (1, "(`T`, `Int`).0"),
];

const UNIT: &[Rule] = &[
    (2, "()"),
    (22, "if `Bool``save a` `branch Unit``merge a`"),
    (6, "if let Some(`new D`) = `Option``save a``open``bind` `branch Unit``close``merge a`"),
    (14, "for `new Int` in 0..(`Int` & 3) `anonymous``save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (8, "`loop Unit`for `new Int` in 0..2 `save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (6, "`loop Unit`for `new D` in items::<D>(#) `save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (2, "`unsaved`for `new Int` in `Array` `anonymous``save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (2, "`unsaved`for `new D` in vec![loose(`D`), loose(`D`)] `anonymous``save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (3, "for &`fixed Int` in `read Slice` `anonymous``save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (8, "`loop Unit`while flip(#) `save a``body``branch Unit``again``load a``leave`"),
    (4, "`loop Unit`while e(#) > `Int` `save a``body``branch Unit``again``load a``leave`"),
    (5, "`loop Unit`while let Some(`new D`) = attempt(#, `Option`).unwrap_or(None) `save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (2, "`2024``loop Unit`while let Some(`new D`) = maybe(#)`save a``open``bind` && `Bool` `save a``body``branch Unit``close``again``load a``leave`"),
    (2, "`loop Unit`while flip(#)`save a` && let Some(`new Int`) = `write List``unlock`.pop() `save a``open``bind``body``branch Unit``close``again``load a``leave``2024`"),
    (2, "for (_, `new Int`) in (0..`Int` & 3).rev().enumerate() `anonymous``save a``open``bind``body``branch Unit``close``again``load a``leave`"),
    (6, "`loop Unit`loop { `open``body`yield_!(`Y`)`suspend`; `statements` if `Bool``save a` { `break`; }`load a``close``again` }`leave`"),
];

const INT: &[Rule] = &[
    (14, "e(#)"),
    (10, "#"),
    (10, "take(yield_!(`Y`)`suspend`)"),
    (2, "yield_from!(source::<`type Y`>(#), <`type R`>::make())`suspend`"),
    (1, "yield_from!(items::<`type Y`>(#), `R`)`suspend`"),
    (8, "(`Int` + `Int`)"),
    (1, "(-`Int` * `Int`)"),
    (1, "(`Bool` as i32)"),
    (6, "take(`U`)"),
    (5, "both(`U`, `D`)"),
    (12, "peek(&`read D`)"),
    (4, "peek(&`read Pair`.b)"),
    (5, "peek_option(&`read Option`)"),
    (3, "D::with(&`read D`, `Int`)"),
    (2, "loose(`D`).get()"),
    (2, "loose(`D`).with(`Int`)"),
    (1, "D::with(&loose(`D`), `Int`)"),
    (20, "peek(`read Ref`)"),
    (10, "see(*`read Mut`)"),
    (10, "peek(`read RefMut`)"),
    (12, "`read Closure`()"),
    (4, "text(&`read Text`)"),
    (2, "(`read Text`.len() as i32)"),
    (4, "sum(&`read List`)"),
    (4, "sum(`read Out`)"),
    (4, "sum(`read Slice`)"),
    (4, "`read Array`[index(`Int`)]"),
    (2, "`read Slice`[index(`Int`)]"),
    (1, "(`Array`)[index(`Int`)]"),
    (2, "call(|| peek(&`read D`))"),
    (2, "call(|| take(`move D`))"),
    (1, "call(move || peek(&`move D`))"),
    (2, "call(|| { `write Int` += 1; e(#) })"),
];

const BOOL: &[Rule] = &[
    (70, "flip(#)"),
    (14, "(`Int` < `Int`)"),
    (10, "(take(yield_!(`Y`)`suspend`) > e(#))"),
    (8, "(`Bool``save a` && `Bool`)`merge a`"),
    (8, "(`Bool``save a` || `Bool`)`merge a`"),
    (3, "!`Bool`"),
    (2, "(`read Text` == `Text`)"),
    (2, "matches!(`Int`, 1 | 2)"),
    (2, "matches!(see(`Int`),`save a` 1.. if `Bool`)`merge a`"),
    (2, "matches!(`read Option`, Some(_))"),
];

const OPTION: &[Rule] = &[
    (40, "maybe(#)"),
    (12, "Some(`D`)"),
    (2, "None::<D>"),
    (4, "Option::take(&mut `write Option`)"),
];

const TEXT: &[Rule] = &[
    (30, "String::from(\"#-a\")"),
    (8, "format!(\"{}-{}\", `Int`, see(`Int`))"),
    (8, "format!(\"{`read Int`}{}\", `Int`)"),
    (8, "format!(\"{}{}\", `read Text`, `Int`)"),
    (8, "(`Text` + \"x\")"),
    (8, "`read Text`.clone()"),
];

/// The expressions that only `ty` has.
pub fn expressions(ty: Type) -> &'static [Rule] {
    match ty {
        Type::Int => INT,
        Type::Bool => BOOL,
        Type::D => &[(50, "d(#)"), (3, "Option::unwrap_or(`Option`, `D`)")],
        Type::Option => OPTION,
        Type::Text => TEXT,
        Type::Array => &[(20, "[#, 1, 2]"), (15, "[`Int`, `Int`, `Int`]"), (5, "[`Int`; 3]")],
        Type::List => &[(10, "vec![#]"), (10, "vec![#, 1, 2]"), (15, "vec![`Int`, `Int`]"), (5, "vec![`Int`; 2]")],
        Type::Pair => &[
            (30, "pair(#)"),
            (15, "(Pair { b: loose(`D`), a: loose(`D`) })"),
            (4, "(Pair { a: loose(`D`), ..`Pair` })"),
        ],
        Type::Result => &[(10, "attempt(#, 1)"), (30, "Ok::<_, D>(`Int`)"), (8, "Err::<i32, _>(`D`)")],
        Type::Tuple => &[(20, "tuple(#)"), (20, "(loose(`D`), loose(`D`))")],
        Type::Wrapper => &[(30, "wrapper(#)"), (15, "(Wrapper { d: loose(`D`), n: `Int` })")],
        Type::Counted => &[(30, "counted(#)"), (15, "(Counted { n: `Int`, d: `D` })")],
        Type::Dyn => &[(30, "erased(#)"), (15, "(Box::new(loose(`D`)) as Box<dyn Guard>)")],
        Type::Out => &[(1, "leaked()")],
        _ => UNIT,
    }
}
