//! Borrows of locals and temporaries that are used after a yield.
//!
//! In a body with this theme, a yield does not end the borrows that other rules make either.

use super::Rule;

pub const STATEMENTS: &[Rule] = &[
    // A loop over a local.
    (8, "`provide List`for &`fixed Int` in &`read List` `rounds`"),
    (3, "`provide List`for `new Mut` in &mut `write List` `rounds`"),
    (3, "`provide Array`for (_, &`fixed Int`) in `read Array`.iter().enumerate().skip(1) `rounds`"),
    (3, "`provide List`for `new Int` in `read List`.iter().rev().map(|it| see(*it)) `rounds`"),
    (3, "`provide Option`for `new Ref` in `read Option`.iter() `rounds`"),
    (3, "`provide Text`for `new Int` in `read Text`.split('-').map(text) `rounds`"),
    (4, "`provide Text`for word in `read Text`.split('-') `anonymous``save a``body`{ `yielding` text(word); }`again``load a``leave`"),
    (3, "`provide Int`for `new Int` in (0..3).filter(|it| *it != `read Int`) `rounds`"),
    (2, "`provide List`{ let mut rest = `read List`.iter(); `loop Unit`while let Some(&`fixed Int`) = rest.next() `save a``open``bind``body``yielding``close``again``load a``leave` }"),
    // A loop over a temporary.
    (3, "for &`fixed Int` in vec![`Int`, #].iter() `rounds`"),
    (3, "for `new Ref` in pair(#).each() `rounds`"),
    (2, "for `new Ref` in &[d(#), loose(`D`)] `rounds`"),
    (2, "for `new Int` in format!(\"a-{}\", `Int`).split('-').map(text) `rounds`"),
    // A reference in a variable.
    (6, "`provide Int`let `new Mut` = &mut `lend_mut Int`;`bind` `yield`; *`it write` += 1;"),
    (4, "`provide D`let `new Ref` = &`lend D`;`bind` `yield`; peek(`it read`);"),
    (2, "`provide D`let `new RefMut` = &mut `lend_mut D`;`bind` `yield`; D::bump(`it write`, 1);"),
    (2, "`provide Array`let `new Slice` = &`lend Array`[..];`bind` `yield`; sum(`it read`);"),
    (2, "let `new Ref` = &loose(`D`);`bind` `yield`; peek(`it read`);"),
    (2, "let (ref `fixed Ref`, _) = tuple(#);`bind` `yield`; peek(`it read`);"),
    (2, "`provide Option`if let Some(ref mut `fixed RefMut`) = `lend_mut Option``save a``open``bind` { `yield`; D::bump(`it write`, 1); }`close``merge a`"),
    // A method that returns a reference.
    (5, "`provide G`let `new Ref` = `lend Guard`.inner();`bind` `yield`; peek(`it read`);"),
    (2, "`provide G`let `new RefMut` = `lend_mut Guard`.inner_mut();`bind` `yield`; D::bump(`it write`, 1);"),
    (2, "`provide List`let `new Slice` = `lend List`.as_slice();`bind`"),
    // A borrow inside another value. A lease has no later use but its destructor.
    (2, "`provide D`{ let holder = (#, Some(&`read D`)); `yielding` holder.1.map(peek); }"),
    (2, "`provide D`{ let mut seen = Vec::new(); seen.push(&`read D`); `yielding` peek(seen[0]); }"),
    (3, "`provide G`{ let lease = `read Guard`.lease(#); `yielding` }"),
    (2, "`provide G`for `new Int` in 0..`read Guard`.lease(#).get() `rounds`"),
    // A closure without `move`.
    (4, "`provide D`let `new Closure` = || peek(&`lend D`);`bind` `yield`; see(`it read`());"),
    (2, "`provide Int`let `new Closure` = || `lend Int` + 1;`bind` `yield`; see(`it read`());"),
    (3, "`provide Int`{ let mut count = || { `write Int` += 1; e(#) }; count(); `yielding` count(); }`unlock` see(`it read`);"),
    // A reborrow through a `&mut` variable.
    (4, "`provide Out`{ let inner = &mut *`write Out`; `yielding` inner.push(#); }`unlock` sum(`it read`);"),
    (2, "`provide Out`let `new Out` = &mut *`lend_mut Out`;`bind`"),
    (3, "`provide Out``write Out`.push(#);`unlock` for `new Mut` in `it write`.iter_mut() `rounds``unlock` sum(`read Out`);"),
    (3, "`provide Int`{ let outer = &mut `write Int`; let inner = &mut *outer; `yielding` *inner += 1; see(*outer); }"),
    (6, "let `new Mut` = &mut *`lend_mut Mut`;`bind` `yield`; *`it write` += 1;"),
    (6, "let `new Ref` = &*`lend RefMut`;`bind` `yield`; peek(`it read`);"),
];

pub const EXPRESSIONS: &[Rule] = &[
    (8, "`if T Int`D::with(`read Ref`, take(`yield`))"),
    (3, "`if T Int`D::with(`read Guard`.inner(), take(`yield`))"),
    (1, "match wrapper(#).inner() { `new Ref``open``bind` => { `yield`; peek(`it read`); `T` }`close` }"),
];
