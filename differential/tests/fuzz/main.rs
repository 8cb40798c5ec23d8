//! Feeds the compiler mutations of the coroutines in coro's own tests. It must not panic or hang,
//! and what it emits must parse. `FUZZ_FIRST` and `FUZZ_COUNT` choose the seeds.

mod corpus;
mod mutate;

use coro_compiler::{Environment, Features, Input};
use proc_macro2::TokenStream;
use std::ops::Range;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::Duration;

/// An expansion that takes this long is taken to hang.
const PATIENCE: Duration = Duration::from_secs(30);

fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |it| it.parse().expect(name))
}

fn text(input: &Input) -> String {
    match input {
        Input::Function { options, item } => format!("#[coro::coroutine({options})] {item}"),
        Input::Generator(arguments) => format!("coro::generator!({arguments})"),
    }
}

/// Whether `tokens` can stand where `input` did.
fn parse_as(input: &Input, tokens: &TokenStream) -> syn::Result<()> {
    match input {
        Input::Generator(_) => syn::parse2::<syn::Expr>(tokens.clone()).map(drop),
        Input::Function { .. } => syn::parse2::<syn::File>(tokens.clone()).map(drop),
    }
}

/// Tells whether `input` was rewritten, and not refused.
fn check(input: &Input) -> Result<bool, String> {
    let environment: Environment<'_> = Environment {
        features: Features::ALL,
        cfg: None,
        guards: true,
        optimise: true,
    };
    let expand = std::panic::AssertUnwindSafe(|| coro_compiler::expand(input, &environment));
    let output: TokenStream = std::panic::catch_unwind(expand).map_err(|_| "it panicked")?;
    // rustc hands an attribute nothing but an item.
    if !matches!(input, Input::Function { item, .. } if parse_as(input, item).is_err()) {
        parse_as(input, &output).map_err(|error| format!("the output does not parse: {error}"))?;
    }
    Ok(!output.to_string().contains("compile_error"))
}

/// Returns the failures, and how many inputs were rewritten. Announces each input to `progress`.
fn fuzz(seeds: Range<u64>, progress: Sender<String>) -> (Vec<String>, u64) {
    let corpus: Vec<Input> = corpus::read();
    let (mut failures, mut rewritten): (Vec<String>, u64) = Default::default();
    for seed in seeds {
        let input: Input = mutate::mutant(&corpus, seed);
        let name: String = format!("seed {seed}: {}", text(&input));
        _ = progress.send(name.clone());
        match check(&input) {
            Ok(is_rewritten) => rewritten += u64::from(is_rewritten),
            Err(fault) => failures.push(format!("{fault}\n  {name}")),
        }
    }
    (failures, rewritten)
}

#[test]
fn mutated_coroutines_expand_to_code_that_parses() {
    let (first, count): (u64, u64) = (setting("FUZZ_FIRST", 0), setting("FUZZ_COUNT", 1000));
    let (progress, inputs) = mpsc::channel::<String>();
    // The stack that rustc gives a macro.
    let worker = std::thread::Builder::new().stack_size(8 << 20);
    let worker = worker.spawn(move || fuzz(first..first + count, progress));
    let mut current: String = String::new();
    loop {
        match inputs.recv_timeout(PATIENCE) {
            Ok(input) => current = input,
            Err(RecvTimeoutError::Timeout) => panic!("it hangs on {current}"),
            Err(RecvTimeoutError::Disconnected) => break,
        }
    }
    let (failures, rewritten): (Vec<String>, u64) = worker.unwrap().join().unwrap();
    println!(
        "{count} inputs, {rewritten} rewritten, {} faults",
        failures.len()
    );
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(rewritten >= count / 5, "too few inputs reach the back ends");
}
