//! What rust-analyzer says inside a coroutine. `.ci/editor` installs it and runs this.
//!
//! In each source, `§` is the cursor.

mod server;

use serde_json::{Value, json};
use server::Server;
use std::path::Path;
use std::time::Duration;
use std::{fs, thread};

const PRELUDE: &str = "use coro::Coroutine as _; use std::num::ParseIntError; \
    pub struct Point { pub x: u8, pub y: u8 } \
    #[coro::coroutine(yield = u8)] pub fn child() -> char { yield_!(1); 'a' } \
    #[coro::coroutine(yield = u8, pinned)] pub fn pinned() -> bool { yield_!(1); true } \
    #[coro::coroutine(yield = u8)] pub async fn stream() { yield_!(1); }\n";

/// In these, the name at the cursor must hover as this text.
const HOVERS: &[(&str, &str)] = &[
    (
        "let mut total: u64",
        "#[coro::coroutine(yield = u64)] fn f() { let mut total = 0; loop { yield_!(total); §total += 1; } }",
    ),
    (
        "let mut total: u64",
        "#[coro::coroutine(yield = u64)] fn f() { let mut total = 0; loop { yield_!(§total); total += 1; } }",
    ),
    (
        "let entry: u8",
        "#[coro::coroutine(yield = Result<u8, ParseIntError>)] fn f(all: Vec<Result<u8, ParseIntError>>) { for entry in all { let §entry = entry?; yield_!(Ok(entry)); } }",
    ),
    (
        "let word: &str",
        "#[coro::coroutine(yield = usize)] fn f(text: String) { for word in text.split(' ') { yield_!(§word.len()); } }",
    ),
    (
        "let next: char",
        "#[coro::coroutine] fn f(#[resume] first: char) { let §next = yield_!(); }",
    ),
    (
        "let x: &mut u8",
        "#[coro::coroutine] fn f(#[resume] Point { x, .. }: &mut Point) { *§x = 1; yield_!(); }",
    ),
    (
        "let n: u16",
        "#[coro::coroutine(yield = u8)] fn f() -> u16 { let §n = Default::default(); yield_!(1); n }",
    ),
    (
        "let end: char",
        "#[coro::coroutine(yield = u8)] fn f() { let §end = yield_from!(child()); }",
    ),
    (
        "let end: bool",
        "#[coro::coroutine(yield = u8, boxed)] fn f() { let §end = yield_from!(pinned()); }",
    ),
    (
        "let end: ()",
        "#[coro::coroutine(yield = u8)] async fn f() { let §end = yield_from!(stream()); }",
    ),
    (
        "let n: i8",
        "#[coro::coroutine(yield = u8)] async fn f() { let §n = async { 1_i8 }.await; yield_!(1); }",
    ),
    (
        "let item: u8",
        "#[coro::coroutine(yield = u8)] async fn f() { for await item in stream() { yield_!(§item); } }",
    ),
    (
        "let y: &Yielder<u8>",
        "#[coro::coroutine(yield = u8)] fn f() { let §y = yielder!(); }",
    ),
    (
        "n: u8",
        "#[coro::coroutine(yield = u8)] fn f() { (0..2_u8).for_each(|n| yield_!(§n)); }",
    ),
    (
        "let n: u8",
        "#[coro::coroutine(yield = u8)] fn f() { #[cfg(any())] let n = 'a'; #[cfg(all())] let n = 1; coro::yield_!(§n); }",
    ),
    (
        "let n: u8",
        "use coro as co; #[co::coroutine(yield = u8, crate = co)] fn f() { let n = 1; co::yield_!(§n); }",
    ),
    (
        "let n: u8",
        "#[coro::coroutine(yield = u8, misspelt)] fn f() { let n = 1_u8; yield_!(§n); }",
    ),
    (
        "let n: u8",
        "fn f() { coro::generator!(|| { let §n = 1; yield 0_u8; yield n; }); }",
    ),
    (
        "let end: ()",
        "#[coro::coroutine(yield = u8)] fn f() { let §end = yield_from!([1, 2]); }",
    ),
    (
        "let n: u8",
        "#[coro::coroutine(yield = u8)] fn f() { let n = 1; yield_!('name §n); }",
    ),
    (
        "let n: u8",
        "#[coro::coroutine(yield = u8)] fn f() { let n = 1; yield_!(§n); let = ; }",
    ),
    (
        "let n: usize",
        "#[coro::coroutine(yield = u8, len = 1)] fn f() { yield_!(1); } fn g() { let §n = f().len(); }",
    ),
    (
        "let mut n: u8",
        "fn f() { coro::generator!(|| { let mut §n = 1_u8; yield n; }); }",
    ),
    (
        "let item: u8",
        "#[coro::coroutine(yield = u8)] async fn f() { loop { for await item in stream() { yield_!(§item); } } }",
    ),
    // Callers see the real type.
    (
        "let all: Vec<u8>",
        "#[coro::coroutine(yield = u8)] fn f() {} fn g() { let §all: Vec<_> = f().collect(); }",
    ),
    (
        "let step: CoroutineState<u8, char>",
        "fn g() { let §step = child().resume(()); }",
    ),
    (
        "let item: Option<u8>",
        "fn g() { let §item = coro::generator!(|| yield 1_u8).next(); }",
    ),
    (
        "let item: Option<u8>",
        "fn g() { let §item = coro::generator!(boxed, || { yield_from!(child()); }).next(); }",
    ),
    (
        "let item: Option<Result<u8, ParseIntError>>",
        "fn g() { let §item = coro::generator!(|| { yield Ok::<_, ParseIntError>(\"1\".parse::<u8>()?); }).next(); }",
    ),
    (
        "let step: CoroutineState<(), i8>",
        "fn g() { let §step = coro::generator!(|a: i8| { let b = yield; a + b }).resume(1); }",
    ),
    (
        "Suspends the coroutine",
        "#[coro::coroutine] fn f() { §yield_!(); }",
    ),
];

/// In these, renaming at the cursor must change every `old` and nothing else. The first `old`
/// after the options is the definition.
const RENAMES: &[&str] = &[
    "#[coro::coroutine(yield = u32)] fn f() { let mut old = 0; while old < 9 { yield_!(old); §old += 1; yield_!(old * 2); } yield_!(old); }",
    "#[coro::coroutine(yield = u32)] fn f(old: u32) { if old > 0 { yield_!(old); } yield_!(§old); let other = old; }",
    "#[coro::coroutine(yield = usize)] fn f((old, _): (String, u8)) { for word in old.split(' ') { yield_!(§old.len()); } println!(\"{old}\"); }",
    "#[coro::coroutine(yield = u8)] fn f(#[resume] mut old: u8) { loop { old = yield_!(§old); } }",
    "const old: usize = 1; #[coro::coroutine(yield = usize, stack_size = old)] fn f() { yield_!(§old); }",
    "fn f() { let old = 1; coro::generator!(move || for n in 0..old { yield §old; yield old + n; }); }",
    "#[coro::coroutine(yield = u8, boxed)] fn old() { yield_from!(§old()); } fn g() { old(); }",
    "fn f() { coro::generator!(|| { let mut old = 1; loop { yield §old; old += 1; } }); }",
    "#[coro::coroutine(yield = u8)] async fn f() { let mut old = 0; loop { for await n in stream() { §old += n; } } }",
    "#[coro::coroutine(yield = u8, len = old)] fn f(old: usize) { for _ in 0..§old { yield_!(1); } }",
];

/// In these, completion at the cursor must offer the name.
const COMPLETIONS: &[(&str, &str)] = &[
    (
        "push",
        "#[coro::coroutine(yield = usize)] fn f(mut v: Vec<u8>) { loop { yield_!(v.§); } }",
    ),
    (
        "push",
        "#[coro::coroutine(yield = usize)] fn f(mut v: Vec<u8>) { loop { yield_!(1); v.§ } }",
    ),
    (
        "x",
        "#[coro::coroutine(yield = u8)] fn f(all: Vec<Point>) { yield_from!(all[0].§); }",
    ),
    (
        "x",
        "#[coro::coroutine(yield = u8)] async fn f(p: Point) { let a = p.§; yield_!(1); }",
    ),
    (
        "x",
        "impl Point { #[coro::coroutine(yield = u8)] fn f(&self) { yield_!(self.§); } }",
    ),
    (
        "x",
        "fn f(p: Point) { coro::generator!(|| { yield 1; p.§ }); }",
    ),
    (
        "x",
        "fn f(p: Point) { coro::generator!(|| { yield p.§; }); }",
    ),
    (
        "count",
        "#[coro::coroutine(yield = u8)] fn f((count, _): (u8, u8)) { for n in 0..count { yield_!(n); let a = c§; } }",
    ),
    (
        "count",
        "#[coro::coroutine(yield = u8)] async fn f(count: u8) { for await n in stream() { yield_!(c§); } }",
    ),
    (
        "count",
        "fn f(count: u8) { coro::generator!(|| loop { yield 1; c§ }); }",
    ),
    (
        "yield_from!",
        "#[coro::coroutine(yield = u8)] fn f() { yie§ }",
    ),
];

/// rust-analyzer's own checks must find no error in these, and one in `WRONG`.
const RIGHT: &[&str] = &[
    "#[coro::coroutine(yield = Result<u8, ParseIntError>)] pub fn f(text: &str) { if text.is_empty() { return; } if let Err(e) = text.parse::<u8>() { return Err(e); } yield_!(Ok(text.parse()?)); }",
    "#[coro::coroutine(yield = Box<dyn Send>)] pub fn f(early: bool) -> Box<dyn Send> { yield_!(Box::new(1)); if early { return Box::new('a'); } Box::new(2) }",
    "#[coro::coroutine(yield = u8)] pub fn f() -> ! { macro_rules! twice { ($n:expr) => { yield_!($n); yield_!($n); } } loop { twice!(1); } }",
    "#[coro::coroutine(lend = &str)] pub fn f() { let text = String::new(); yield_!(&text); }",
    "pub fn f() -> impl Iterator<Item = Option<u8>> { coro::generator!(|| { if true { return; } yield Some(1_u8.checked_add(1)?); }) }",
];
const WRONG: &str = "#[coro::coroutine(yield = u8)] pub fn f() { yield_!(\"text\"); }";

struct Editor {
    server: Server,
    faults: Vec<String>,
}

impl Editor {
    fn start() -> Self {
        let root = Path::new(env!("CARGO_MANIFEST_DIR"));
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("kinds");
        let package = scratch.join("editor");
        let manifest = format!(
            r#"
            package = {{ name = "editor", edition = "2024" }}
            dependencies.coro-rs = {{ path = {root:?}, features = ["stream"] }}
            workspace = {{}}
            "#
        );
        fs::create_dir_all(package.join("src")).unwrap();
        fs::write(package.join("src/lib.rs"), "").unwrap();
        fs::write(package.join("Cargo.toml"), manifest).unwrap();
        fs::copy(root.join("Cargo.lock"), package.join("Cargo.lock")).unwrap();
        let mut editor = Self {
            server: Server::start(&package, &scratch.join("target")),
            faults: Vec::new(),
        };
        // The server can be idle for a moment before it loads the macros.
        for _ in 0..120 {
            let hover = editor.ask("hover", "fn f() { §child(); }", json!({}));
            if hover.to_string().contains("Machine") {
                break;
            }
            thread::sleep(Duration::from_secs(1));
        }
        editor
    }

    /// Makes `source` the second line of the file, and asks about its cursor.
    fn ask(&mut self, method: &str, source: &str, mut parameters: Value) -> Value {
        (self.server).set_text(&format!("{PRELUDE}{}\n", source.replace('§', "")));
        parameters["position"] = json!({ "line": 1, "character": source.find('§').unwrap_or(0) });
        let (Ok(answer) | Err(answer)) = self.server.ask(method, parameters);
        answer
    }

    fn check(&mut self, is_right: bool, source: &str, answer: impl std::fmt::Debug) {
        if !is_right {
            self.faults.push(format!("{source}\n    {answer:?}"));
        }
    }

    fn hovers(&mut self, expected: &str, source: &str) {
        let answer = self.ask("hover", source, json!({}));
        let text = answer["contents"]["value"].as_str().unwrap_or_default();
        // An editor shows one type for each copy of the token.
        // The statements in the documentation of a keyword, which may follow, are no such types.
        let is_a_type = |line: &&str| line.starts_with("let ") && !line.contains(';');
        let is_right = text.lines().any(|it| it.starts_with(expected))
            && text.lines().filter(is_a_type).count() <= 1;
        self.check(is_right, source, text);
    }

    fn renames_and_finds_the_definition(&mut self, source: &str) {
        let column =
            |it: &Value, end: &str| it["range"][end]["character"].as_u64().unwrap() as usize;
        let text = source.replace('§', "");
        let answer = self.ask("rename", source, json!({ "newName": "new" }));
        let edits = answer["documentChanges"][0]["edits"].as_array();
        let mut renamed = text.clone();
        for edit in edits.into_iter().flatten().rev() {
            let range = column(edit, "start")..column(edit, "end");
            renamed.replace_range(range, edit["newText"].as_str().unwrap());
        }
        self.check(renamed == text.replace("old", "new"), source, renamed);

        let answer = self.ask("definition", source, json!({}));
        let places = answer.as_array().into_iter().flatten();
        let found: Vec<usize> = places.map(|it| column(it, "start")).collect();
        let expected = text.replace("len = old", "len = ___").find("old").unwrap();
        self.check(found == [expected], source, ("defined at", found));
    }

    fn completes(&mut self, expected: &str, source: &str) {
        let answer = self.ask("completion", source, json!({}));
        let items = answer["items"].as_array().into_iter().flatten();
        let mut names: Vec<&str> = items.filter_map(|it| it["filterText"].as_str()).collect();
        let is_offered = names.contains(&expected);
        names.retain(|it| it.starts_with("__") || ["value", "result"].contains(it));
        let answer = ("offered", is_offered, "with coro's own", &names);
        self.check(is_offered && names.is_empty(), source, answer);
    }

    fn errors(&mut self, source: &str) -> Vec<Value> {
        let answer = self.ask("diagnostic", source, json!({}));
        let errors = answer["items"].as_array().unwrap().iter();
        let errors = errors.filter(|it| it["severity"] == 1);
        errors.map(|it| it["message"].clone()).collect()
    }

    fn hints(&mut self, source: &str) -> String {
        let start_of = |line: u32| json!({ "line": line, "character": 0 });
        let range = json!({ "range": { "start": start_of(1), "end": start_of(2) } });
        let answer = self.ask("inlayHint", source, range);
        let text = |label: &Value| match label.as_array() {
            Some(parts) => parts.iter().filter_map(|it| it["value"].as_str()).collect(),
            None => label.as_str().unwrap().to_owned(),
        };
        let types = answer
            .as_array()
            .unwrap()
            .iter()
            .filter(|it| it["kind"] == 1);
        types.map(|it| text(&it["label"])).collect()
    }
}

/// One test, because the server takes a while to start.
#[test]
#[ignore = "needs rust-analyzer, and the sources of std"]
fn rust_analyzer_sees_each_body_as_written() {
    let mut editor = Editor::start();
    for (expected, source) in HOVERS {
        editor.hovers(expected, source);
    }
    for source in RENAMES {
        editor.renames_and_finds_the_definition(source);
    }
    for (expected, source) in COMPLETIONS {
        editor.completes(expected, source);
    }
    for source in RIGHT {
        let errors = editor.errors(source);
        editor.check(errors.is_empty(), source, errors);
    }
    let errors = editor.errors(WRONG);
    editor.check(errors.len() == 1, WRONG, errors);
    let (source, hints) = (HOVERS[2].1, editor.hints(HOVERS[2].1));
    editor.check(hints == ": Result<u8, ParseIntError>: u8", source, hints);
    assert!(editor.faults.is_empty(), "{}", editor.faults.join("\n"));
}
