//! A recursive machine is cloned and saved as a flat list of frames.

use serde_json::{Value, json};

#[coro::coroutine(yield = (u8, u8), clone, serde)]
fn hanoi(discs: u8, from: u8, to: u8) {
    if discs > 0 {
        let spare = 6 - from - to;
        yield_from!(hanoi(discs - 1, from, spare));
        yield_!((from, to));
        yield_from!(hanoi(discs - 1, spare, to));
    }
}

#[test]
fn it_is_cloned_and_saved_at_every_step() {
    let all = [(1, 3), (1, 2), (3, 2), (1, 3), (2, 1), (2, 3), (1, 3)];
    let mut moves = hanoi(3, 1, 3);
    for done in 0..=all.len() {
        assert_eq!(moves.clone().collect::<Vec<_>>(), all[done..]);
        let text = serde_json::to_string(&moves).unwrap();
        moves = coro::load_with(hanoi, || serde_json::from_str(&text)).unwrap();
        let bytes = postcard::to_allocvec(&moves).unwrap();
        moves = coro::load_with(hanoi, || postcard::from_bytes(&bytes)).unwrap();
        assert_eq!(moves.next(), all.get(done).copied());
    }
}

#[coro::coroutine(yield = u32, serde)]
fn up_to(n: u32) {
    if n > 0 {
        yield_from!(up_to(n - 1));
    }
    yield_!(n);
}

#[test]
fn depth_meets_no_limit_on_nesting() {
    let mut numbers = up_to(10_000);
    numbers.next();
    let text = serde_json::to_string(&numbers).unwrap();
    let numbers = coro::load_with(up_to, || serde_json::from_str(&text)).unwrap();
    assert!(numbers.eq(1..=10_000));
}

/// `up_to(1)` after one item.
const FORMAT_3: &str = include_str!("fixtures/format_3.json");

#[test]
fn format_3_is_written_and_read() {
    let mut numbers = up_to(1);
    numbers.next();
    assert_eq!(serde_json::to_string(&numbers).unwrap(), FORMAT_3.trim());
    let numbers = coro::load_with(up_to, || serde_json::from_str(FORMAT_3)).unwrap();
    assert!(numbers.eq([1]));
}

#[test]
fn a_damaged_list_is_refused() {
    let refusal = |edit: fn(&mut Value)| {
        let mut save: Value = serde_json::from_str(FORMAT_3).unwrap();
        edit(&mut save);
        coro::load(up_to, save).unwrap_err().to_string()
    };
    let lost = refusal(|save| _ = save["frames"].as_array_mut().unwrap().pop());
    assert!(lost.contains("`depth` is not the number"), "{lost}");
    let empty = refusal(|save| *save = json!({ "format": 3, "depth": 0, "frames": [] }));
    assert!(empty.contains("`depth` is not the number"), "{empty}");
    let foreign = refusal(|save| save["frames"][0]["coroutine"] = json!("other"));
    assert!(foreign.contains("another coroutine"), "{foreign}");
    let later = refusal(|save| *save = json!({ "format": 99 }));
    assert!(later.contains("format 99"), "{later}");
}

#[derive(serde::Serialize, serde::Deserialize)]
struct Inner(u32);

#[derive(serde::Serialize, serde::Deserialize)]
struct Outer(Inner);

impl Inner {
    #[coro::coroutine(yield = u32, serde)]
    fn items(self) {
        yield_!(self.0);
        yield_!(0);
    }
}

impl Outer {
    #[coro::coroutine(yield = u32, serde)]
    fn items(self) {
        yield_from!(self.0.items());
    }
}

#[test]
fn a_method_of_the_same_name_is_saved_as_a_delegate() {
    let mut items = Outer(Inner(7)).items();
    items.next();
    let save = serde_json::to_value(&items).unwrap();
    assert_eq!(save["format"], 1);
    let delegate = save["state"]["yield 1"].as_object().unwrap();
    assert!(delegate.keys().eq(["yield_from 1"]));
    assert_eq!(delegate["yield_from 1"]["state"], json!({ "yield 1": {} }));
    assert!(coro::load(Outer::items, save).unwrap().eq([0]));
}

#[coro::coroutine(yield = u32, clone, serde, len = rest.len() + 5)]
fn counted(rest: Vec<u32>) {
    yield_from!([0, 1]);
    yield_from!(2..=4);
    yield_from!(rest);
}

#[test]
fn a_length_and_iterables_are_saved() {
    let mut numbers = counted(vec![5, 6]);
    for n in 0..7 {
        let text = serde_json::to_string(&numbers.clone()).unwrap();
        let start = format!(r#"{{"format":3,"len":{},"machine":{{"format":1,"#, 7 - n);
        assert!(text.starts_with(&start), "{text}");
        numbers = coro::load_with(counted, || serde_json::from_str(&text)).unwrap();
        let bytes = postcard::to_allocvec(&numbers).unwrap();
        numbers = coro::load_with(counted, || postcard::from_bytes(&bytes)).unwrap();
        assert_eq!((numbers.len(), numbers.next()), (7 - n as usize, Some(n)));
    }
}

#[test]
fn stored_saves_with_a_length_load() {
    let saves = Vec::from_iter(include_str!("fixtures/format_3_len.jsonl").lines());
    assert_eq!(saves.len(), 7);
    for (done, save) in (0..).zip(saves) {
        let numbers = coro::load_with(counted, || serde_json::from_str(save)).unwrap();
        assert_eq!(numbers.len(), 7 - done as usize);
        assert!(numbers.eq(done..7));
    }
}
