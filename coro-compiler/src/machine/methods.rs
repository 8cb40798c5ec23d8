//! What a method does with its receiver, going by its name.
//!
//! A name alone proves nothing, since a user's type may have an `into_inner(&self)` or a `len(self)`.
//! So a *fact* comes as the [`Test`]s of which the receiver's type must pass one:
//!
//! ```text
//! borrows("next")    =>    [Iterator]: `x.next()` leaves x in place, if x is an iterator
//! ```
//!
//! A function that returns a `bool` is a *guess*. It may cost speed or fail the build, and no meaning
//! depends on it.

use super::hir::is_among;
use super::questions::Test;

/// Methods that take `&self` and return nothing that borrows from it.
const READING: &str = "len is_empty capacity contains contains_key starts_with ends_with is_some \
    is_none is_ok is_err is_char_boundary binary_search binary_search_by binary_search_by_key \
    to_string to_owned to_vec to_lowercase to_uppercase to_ascii_lowercase to_ascii_uppercase \
    to_path_buf eq ne cmp partial_cmp join concat repeat parse size_hint";

/// Methods that take `&mut self` or `&self`, and return at most something that was inside.
const CHANGING: &str = "push push_back push_front push_str pop pop_back pop_front pop_first pop_last \
    insert insert_str remove swap_remove clear truncate extend extend_from_slice append reserve \
    resize retain dedup sort sort_by sort_by_key sort_unstable sort_unstable_by \
    sort_unstable_by_key reverse swap fill copy_from_slice split_off rotate_left rotate_right \
    shrink_to_fit set replace send recv try_recv try_send write write_all write_fmt flush read_exact \
    read_line read_to_end read_to_string";

/// Methods that return a borrow of the receiver.
const LENDING: &str = "iter iter_mut get get_mut first last first_mut last_mut front back peek keys \
    values values_mut entry drain range chunks windows split split_at split_first split_last \
    lines chars bytes char_indices trim as_ref as_mut as_str as_bytes as_slice as_deref as_path \
    borrow borrow_mut lock try_lock read";

/// `Iterator`'s methods that take `&mut self`, and return nothing that borrows the iterator.
const STEPPING: &str = "next next_back nth any all find find_map position rposition next_if \
    next_if_eq try_fold try_for_each size_hint len";

/// `Iterator`'s methods that take `self` and return an iterator.
pub(super) const ADAPTING: &str = "chain cloned copied cycle enumerate filter filter_map flat_map \
    flatten fuse inspect map map_while peekable rev scan skip skip_while step_by take take_while zip";

/// `Iterator`'s other methods that take `self`.
const FOLDING: &str = "cmp collect count eq fold for_each last max max_by max_by_key min min_by \
    min_by_key ne partial_cmp partition product reduce sum unzip";

/// The methods that take `self`: of `Option` and `Result`, of the first alone, and of the second.
const UNWRAPPING: &str = "and and_then expect flatten map map_or map_or_else or or_else transpose \
    unwrap unwrap_or unwrap_or_default unwrap_or_else";
const OF_OPTION: &str = "filter is_none_or is_some_and ok_or ok_or_else xor zip";
const OF_RESULT: &str = "err expect_err is_err_and is_ok_and map_err ok unwrap_err";

/// Methods whose receiver and argument must have one type.
pub(super) const UNIFYING: &str =
    "chain or unwrap_or min max union intersection difference symmetric_difference";
/// Methods whose argument is only a key.
pub(super) const LOOKING_UP: &str = "get get_mut get_key_value range range_mut remove take";
/// The first words of the names of methods that tend to return something of their own.
pub(super) const MAKING: &str = "next parse read take pop scan to new make create build remove recv fetch \
    cloned copied find load decode compute";

/// Whether the name is that of a method which leaves its receiver as it was. It is only a guess.
pub(super) fn only_reads(name: &str) -> bool {
    is_among(name, READING) || is_among(name, "clone get first last iter as_str as_slice")
}

/// Whether the name is that of a method whose result cannot borrow. It is only a guess.
pub(super) fn returns_a_value(name: &str) -> bool {
    is_among(name, READING) || name == "clone" || name == "count" || name.starts_with("is_")
}

/// Whether the name is that of a method which changes its receiver. It is only a guess.
pub(super) fn mutates(name: &str) -> bool {
    is_among(name, CHANGING) || is_among(name, "drain entry next by_ref") || name.ends_with("_mut")
}

/// Whether a method of this name may change its receiver through a `&`, as a `Cell`'s does.
pub(super) fn may_be_shared(name: &str) -> bool {
    is_among(name, "set replace send recv try_recv try_send borrow_mut")
}

/// The receivers that a method of this name only borrows.
pub(super) fn borrows(name: &str) -> Vec<Test> {
    let is_standard = [READING, CHANGING, LENDING]
        .iter()
        .any(|it| is_among(name, it));
    let tests = [
        (Test::Standard, is_standard || !lends(name).is_empty()),
        (Test::Option, is_among(name, "take get_or_insert_with")),
        (Test::Iterator, is_among(name, STEPPING) || name == "by_ref"),
        (Test::Clone, name == "clone"),
    ];
    passed(&tests)
}

/// The receivers that a method of this name borrows for the call alone.
pub(super) fn borrows_briefly(name: &str) -> Vec<Test> {
    let tests = [
        (Test::Standard, is_among(name, CHANGING)),
        (Test::Option, name == "take"),
        (Test::Iterator, is_among(name, STEPPING)),
    ];
    passed(&tests)
}

/// Whether it takes `self` on any type: every type has the first two, and the others are our own.
pub(super) fn always_consumes(name: &str) -> bool {
    is_among(name, "into try_into") || name.starts_with("__coro_")
}

/// The receivers that a method of this name consumes.
pub(super) fn consumes(name: &str) -> Vec<Test> {
    let tests = [
        (
            Test::Iterator,
            is_among(name, ADAPTING) || is_among(name, FOLDING),
        ),
        (Test::IntoIterator, name == "into_iter"),
        (Test::Reader, is_among(name, "bytes lines")),
        (Test::Map, is_among(name, "into_keys into_values")),
    ];
    [passed(&tests), unwraps(name)].concat()
}

/// `Option` and `Result`, as far as a method of this name consumes them.
pub(super) fn unwraps(name: &str) -> Vec<Test> {
    let is_shared = is_among(name, UNWRAPPING);
    passed(&[
        (Test::Option, is_shared || is_among(name, OF_OPTION)),
        (Test::Result, is_shared || is_among(name, OF_RESULT)),
    ])
}

/// The owners of which a method of this name is certain to return a borrow.
pub(super) fn lends(name: &str) -> Vec<Test> {
    let splits = is_among(name, "rsplit split splitn");
    let sequence = "as_mut_slice as_slice chunks chunks_exact chunks_mut windows";
    let text =
        "as_bytes as_str bytes char_indices chars lines split_whitespace trim trim_end trim_start";
    passed(&[
        (Test::Collection, is_among(name, "drain iter iter_mut")),
        (Test::Map, is_among(name, "keys values values_mut")),
        (Test::Sequence, splits || is_among(name, sequence)),
        (Test::Text, splits || is_among(name, text)),
        (Test::Lock, is_among(name, "lock borrow borrow_mut")),
    ])
}

/// Whether the name suggests that the result borrows the receiver.
pub(super) fn seems_to_lend(name: &str) -> bool {
    let words = "as borrow by cursor entry get iter lock mut peek ref slice view";
    is_among(name, LENDING) || name.split('_').any(|word| is_among(word, words))
}

fn passed(tests: &[(Test, bool)]) -> Vec<Test> {
    tests.iter().filter(|it| it.1).map(|it| it.0).collect()
}
