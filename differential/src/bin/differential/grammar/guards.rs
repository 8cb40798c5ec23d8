//! Guards inside structs, tuples, type parameters and boxes, and uses whose text does not tell
//! whether they consume the value.
//!
//! A forced state machine holds the receiver of a method unless the call is written
//! `{ x }.method()` or `x.into_*()`, so the calls that contradict this are marked `exact`.

use super::Rule;

pub const STATEMENTS: &[Rule] = &[
    (24, "let `new G` = `G`;`bind`"),
    (3, "let `new G`: `type G` = `G`;`bind`"),
    (4, "let `new Generic` = `move Generic`;`bind`"),
    (3, "`assign G` = `G`;"),
    // A use that is often the last one before a yield.
    (12, "`provide G``read Guard`.look();`unlock` `yield`;"),
    (4, "`provide G``write Guard`.touch();`unlock` `yield`;"),
    (4, "`provide G`inspect(&`read Guard`);`unlock` `yield`;"),
    (8, "`exact``provide G``read Guard`.into_size();`unlock` `yield`;"),
    (8, "`exact``provide G``move Guard`.finish(); `yield`;"),
    (4, "`provide G``move Guard`.into_number(); `yield`;"),
    (3, "`provide G`({ `move Guard` }).finish(); `yield`;"),
    (4, "`provide Wrapper`see(`read Wrapper`.n);`unlock` `yield`;"),
    (3, "`provide Counted`see(`read Counted`.n);`unlock` `yield`;"),
    (3, "`provide Wrapper`take(`move Wrapper`.d); `yield`;"),
    (3, "`provide Tuple``read Tuple`.0.get();`unlock` `yield`;"),
    (3, "`provide Tuple`take(`move Tuple`.1); `yield`;"),
    (2, "`exact``provide Pair``move Pair`.a.finish(); `yield`;"),
    (3, "`exact`if `Bool``save a` { `move Guard`.finish(); }`merge a`"),
    (3, "if `Bool``save a` { drop(`move Guard`); }`merge a`"),
    (4, "drop(`move Guard`);"),
    (3, "`provide Option``read Option`.is_some();`unlock` `yield`;"),
    (3, "`provide Option`take(`write Option`.take());`unlock` `yield`;"),
    (2, "`exact``provide Option``move Option`.map(take); `yield`;"),
    (4, "`write D`.bump(`Int`);"),
    (4, "`unsaved`let `new Closure` = { let held = loose(`D`); move || peek(&held) };`bind`"),
    (4, "{ `open`let mut whole = counted(#); see(whole.n); `statements` peek(&whole.d); whole = counted(#); see(whole.n); `statements` peek(&whole.d);`close` }"),
];

pub const EXPRESSIONS: &[Rule] = &[
    (8, "`if T Int``read Guard`.look()"),
    (4, "`if T Int`inspect(&`read Guard`)"),
    (3, "`if T Int``read D`.with(`Int`)"),
    (4, "`if T Int``move Guard`.into_number()"),
    (3, "`if T Int``exact``move Guard`.finish()"),
    (3, "`if T Int``exact``read Guard`.into_size()"),
    (4, "`if T Int``read Wrapper`.n"),
    (4, "`if T Int``read Counted`.n"),
    (4, "`if T Bool``read Option`.is_some()"),
    (4, "`if T Option``write Option`.take()"),
    (3, "`if T D``exact``move Option`.unwrap_or(`D`)"),
];
