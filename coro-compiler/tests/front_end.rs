//! The driver as a tool calls it, outside a procedural macro.

use coro_compiler::{Environment, Features, Input, Kind, compile, expand};
use proc_macro2::TokenStream;

const ENVIRONMENT: Environment<'static> = Environment {
    features: Features::ALL,
    cfg: None,
    guards: false,
    optimise: true,
};

fn function(options: &str, item: &str) -> Input {
    Input::Function {
        options: options.parse().unwrap(),
        item: item.parse().unwrap(),
    }
}

#[test]
fn it_says_which_kind_and_why() {
    let cases = [
        (
            "",
            "fn f() { yield_!(); [1].map(|n| n); }",
            Kind::Machine,
            "it is the default",
        ),
        (
            "",
            "fn f() { generator!(|| g(|| yield)); }",
            Kind::Machine,
            "it is the default",
        ),
        ("pinned", "fn f() {}", Kind::Pinned, "an option asks for it"),
        (
            "stack_size = 1",
            "fn f() {}",
            Kind::Stackful,
            "an option asks for it",
        ),
        (
            "",
            "fn f() { dbg!(g(|| yield)); }",
            Kind::Stackful,
            "a yield is inside a closure",
        ),
        (
            "",
            "fn f() { g(coro::yielder!()) }",
            Kind::Stackful,
            "the body uses `yielder!()`",
        ),
        ("", "async fn f() {}", Kind::Stream, "the body is `async`"),
    ];
    for (options, item, kind, reason) in cases {
        let compiled = compile(&function(options, item), &ENVIRONMENT).unwrap();
        assert_eq!(
            (compiled.kind, compiled.reason.to_string().as_str()),
            (kind, reason),
            "{item}"
        );
    }
}

#[test]
fn a_tool_answers_cfg_itself() {
    let input: Input = function("", "fn f() { #[cfg(unix)] g(|| yield_!()); }");
    let on_unix = |predicate: &TokenStream| predicate.to_string() == "unix";
    let unix: Environment<'_> = Environment {
        cfg: Some(&on_unix),
        ..ENVIRONMENT
    };
    assert_eq!(compile(&input, &unix).unwrap().kind, Kind::Stackful);
    assert_eq!(compile(&input, &ENVIRONMENT).unwrap().kind, Kind::Machine);
}

#[test]
fn many_predicates_take_one_more_call_with_one_copy_of_the_body() {
    let body: String = (0..300)
        .map(|n| format!("#[cfg(p{n})] marker();"))
        .collect();
    let output: String =
        expand(&function("", &format!("fn f() {{ {body} }}")), &ENVIRONMENT).to_string();
    assert_eq!(output.matches("marker").count(), 300);
}

/// Code that nests `depth` deep around a yield, in each way that makes the passes recurse.
fn nested(depth: usize) -> Vec<String> {
    let shapes: [(&str, &str); 16] = [
        ("(", ")"),
        ("{", "}"),
        ("vec![", "]"),
        ("if a {", "}"),
        ("match a { _ => ", "}"),
        ("loop {", "}"),
        ("!", ""),
        ("return ", ""),
        ("yield ", ""),
        ("|| ", ""),
        ("|a, b| ", ""),
        ("a = ", ""),
        ("if a {} else ", ""),
        ("", " + 1"),
        ("", ".f()"),
        ("", "()"),
    ];
    let mut bodies: Vec<String> = shapes
        .iter()
        .map(|(open, close)| {
            format!(
                "let x = {}{{ yield_!() }}{};",
                open.repeat(depth),
                close.repeat(depth)
            )
        })
        .collect();
    bodies.push(format!(
        "let x: {}A{};",
        "A<B, ".repeat(depth),
        ">".repeat(depth)
    ));
    bodies.push(format!("let x: {}A;", "fn() -> ".repeat(depth)));
    bodies.push(format!("let {}x = y;", "x @ ".repeat(depth)));
    bodies.push(format!("let x: {}A;", "&mut ".repeat(depth)));
    bodies.push(format!(
        "let x: {}A{};",
        "<".repeat(depth),
        ">::B".repeat(depth)
    ));
    bodies
}

fn is_too_deep(body: &str) -> bool {
    let output: TokenStream = expand(&function("", &format!("fn f() {{ {body} }}")), &ENVIRONMENT);
    output.to_string().contains("nested too deeply")
}

#[test]
fn any_depth_is_compiled_or_refused_on_half_of_rustcs_stack() {
    let check = || {
        for (shape, body) in nested(20_000).iter().enumerate() {
            assert!(is_too_deep(body), "{}", nested(1)[shape]);
        }
        assert!(!nested(40).iter().any(|body| is_too_deep(body)));
        for depth in [44, 49, 60, 90, 130, 195, 390] {
            nested(depth).iter().for_each(|body| _ = is_too_deep(body));
        }
    };
    std::thread::Builder::new()
        .stack_size(4 << 20)
        .spawn(check)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
fn long_flat_code_is_not_too_deep() {
    let flat: [String; 4] = [
        "a.b(-1); if c { d } ".repeat(2000),
        format!("[{}];", "-a | b, ".repeat(2000)),
        format!("match a {{ {} }}", "1 | 2 => { b } ".repeat(2000)),
        format!("{} {{}}", "if a.b == 1 && c < 2 { d } else ".repeat(100)),
    ];
    assert!(!flat.iter().any(|body| is_too_deep(body)));
}

#[test]
fn short_lived_numbers_do_not_count_towards_the_limit() {
    let step = |it| format!("let v{it} = g({it}); yield_!(v{it} + 1);");
    let item = format!("fn f() {{ {} }}", String::from_iter((0..300).map(step)));
    let expanded = expand(&function("machine", &item), &ENVIRONMENT).to_string();
    assert!(expanded.contains("Yield300") && !expanded.contains("the limit is"));
}

#[test]
fn a_body_past_a_limit_falls_back_or_is_refused() {
    for (statement, most) in [("yield_!();", 4000), ("let _guard = g();", 200)] {
        let expanded = |options: &str, count: usize| {
            let item = format!(
                "fn f() {{ {} {} }}",
                statement.repeat(count),
                if most == 200 { "yield_!();" } else { "" }
            );
            expand(&function(options, &item), &ENVIRONMENT).to_string()
        };
        let limit = format!("the limit is {most}");
        assert!(!expanded("machine", most).contains(&limit));
        assert!(expanded("machine", most + 1).contains(&limit));
        assert!(expanded("", most + 1).contains("fallback"));
    }
}
