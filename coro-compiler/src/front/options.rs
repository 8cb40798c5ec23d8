//! Parses the options that the attribute and `generator!` share.
//!
//! Each is checked alone here. `choice` checks how they go together.

use super::crate_path::CratePath;
use proc_macro2::{Ident, Span};
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Error, Expr, Lifetime, Token, Type, parenthesized, token};

const KNOWN: &[(&str, &str)] = &[
    ("yield", "yield = Type"),
    ("lend", "lend = &Type"),
    ("machine", "machine"),
    ("pinned", "pinned"),
    ("stackful", "stackful"),
    ("stack_size", "stack_size = bytes"),
    ("boxed", "boxed"),
    ("len", "len = count"),
    ("clone", "clone"),
    ("serde", "serde"),
    ("crate", "crate = path"),
];

/// A flag is the word that the user wrote, for errors to name and point at.
#[derive(Default)]
pub(crate) struct Options {
    /// The type after `yield` or `lend`.
    pub yield_type: Option<Type>,
    pub lend: Option<Ident>,
    pub machine: Option<Ident>,
    pub pinned: Option<Ident>,
    /// `stackful`, or `stack_size`, which implies it.
    pub stackful: Option<Ident>,
    pub stack_size: Option<Expr>,
    pub boxed: Option<Boxing>,
    /// The word `len`, and the number of items.
    pub len: Option<(Ident, Expr)>,
    pub clone: Option<Ident>,
    pub serde: Option<Ident>,
    /// The `N` of `serde(version = N)`.
    pub version: Option<u32>,
}

/// `boxed`, `boxed(Send)`, `boxed('a)` or `boxed(Send + 'a)`. `Sync` may stand beside `Send`.
pub(crate) struct Boxing {
    pub word: Ident,
    pub send: Option<Span>,
    pub sync: Option<Span>,
    pub lifetime: Option<Lifetime>,
}

impl Options {
    /// Parses options up to the end of `input`, or up to where `stop` holds.
    pub fn parse(input: ParseStream<'_>, stop: fn(ParseStream<'_>) -> bool) -> syn::Result<Self> {
        let mut options: Self = Self::default();
        let mut seen: Vec<Ident> = Vec::new();
        while !input.is_empty() && !stop(input) {
            let word: Ident = input.call(Ident::parse_any).map_err(|error| {
                Error::new(error.span(), format!("expected an option: {}", list()))
            })?;
            if seen.contains(&word) {
                let message: String = format!("the option `{word}` is given twice: remove one");
                return Err(Error::new(word.span(), message));
            }
            options.parse_one(word.clone(), input)?;
            if !input.is_empty() && input.parse::<Option<Token![,]>>()?.is_none() {
                return Err(input.error(format!("expected `,` after the option `{word}`")));
            }
            seen.push(word);
        }
        Ok(options)
    }

    fn parse_one(&mut self, word: Ident, input: ParseStream<'_>) -> syn::Result<()> {
        let flag: &mut Option<Ident> = match word.to_string().as_str() {
            "yield" | "lend" if self.yield_type.is_some() => {
                let message = "`lend` takes the place of `yield`: remove one of them";
                return Err(Error::new(word.span(), message));
            }
            "lend" => {
                self.yield_type = Some(value(&word, input, "a type, as in `lend = &str`")?);
                self.lend = Some(word);
                return Ok(());
            }
            "yield" => {
                self.yield_type = Some(value(&word, input, "a type, as in `yield = u32`")?);
                return Ok(());
            }
            "len" => {
                let count = value(
                    &word,
                    input,
                    "the number of items, as in `len = items.len()`",
                )?;
                self.len = Some((word, count));
                return Ok(());
            }
            "stack_size" => {
                let example: &str = "a number of bytes, as in `stack_size = 64 * 1024`";
                self.stack_size = Some(value(&word, input, example)?);
                self.stackful.get_or_insert(word);
                return Ok(());
            }
            // The driver has already read the path. Here it is only checked.
            "crate" => {
                let example = "the path of `coro` with no quotes, as in `crate = my_library::coro`";
                return value::<CratePath>(&word, input, example).map(drop);
            }
            "boxed" => {
                self.boxed = Some(Boxing::parse(word, input)?);
                return Ok(());
            }
            "machine" => &mut self.machine,
            "pinned" => &mut self.pinned,
            "stackful" => &mut self.stackful,
            "clone" => &mut self.clone,
            "serde" => {
                (self.serde, self.version) = (Some(word), version(input)?);
                return Ok(());
            }
            unknown => return Err(Error::new(word.span(), advice(unknown))),
        };
        if input.peek(Token![=]) || input.peek(token::Paren) {
            return Err(input.error(format!("`{word}` takes no value: write only `{word}`")));
        }
        *flag = Some(word);
        Ok(())
    }
}

impl Boxing {
    fn parse(word: Ident, input: ParseStream<'_>) -> syn::Result<Self> {
        const FORMS: &str = "write `boxed`, `boxed(Send)`, `boxed('a)` or `boxed(Send + 'a)`";
        let mut boxing: Self = Self {
            word,
            send: None,
            sync: None,
            lifetime: None,
        };
        if input.peek(Token![=]) {
            return Err(input.error(FORMS));
        }
        if !input.peek(token::Paren) {
            return Ok(boxing);
        }
        let bounds;
        parenthesized!(bounds in input);
        while !bounds.is_empty() {
            if bounds.peek(Lifetime) && boxing.lifetime.is_none() {
                boxing.lifetime = Some(bounds.parse()?);
            } else if bounds.cursor().ident().is_some_and(|(it, _)| it == "Send") {
                boxing.send = Some(bounds.parse::<Ident>()?.span());
            } else if bounds.cursor().ident().is_some_and(|(it, _)| it == "Sync") {
                boxing.sync = Some(bounds.parse::<Ident>()?.span());
            } else {
                return Err(bounds.error(FORMS));
            }
            if !bounds.is_empty() && bounds.parse::<Option<Token![+]>>()?.is_none() {
                return Err(bounds.error(FORMS));
            }
        }
        match (boxing.send, boxing.sync) {
            (None, Some(span)) => Err(Error::new(span, FORMS)),
            _ => Ok(boxing),
        }
    }
}

/// Parses what may follow `serde`.
fn version(input: ParseStream<'_>) -> syn::Result<Option<u32>> {
    const FORMS: &str = "write `serde` or `serde(version = N)`, where `N` is a `u32` literal";
    if input.peek(Token![=]) {
        return Err(input.error(FORMS));
    }
    if !input.peek(token::Paren) {
        return Ok(None);
    }
    let inside;
    parenthesized!(inside in input);
    let number = || -> syn::Result<u32> {
        let (word, _): (Ident, Token![=]) = (inside.parse()?, inside.parse()?);
        let number: u32 = inside.parse::<syn::LitInt>()?.base10_parse()?;
        inside.parse::<Option<Token![,]>>()?;
        match word == "version" && inside.is_empty() {
            true => Ok(number),
            false => Err(Error::new(word.span(), FORMS)),
        }
    };
    number()
        .map(Some)
        .map_err(|it| Error::new(it.span(), FORMS))
}

fn value<T: syn::parse::Parse>(word: &Ident, input: ParseStream<'_>, what: &str) -> syn::Result<T> {
    let missing = || Error::new(word.span(), format!("`{word}` takes {what}"));
    input.parse::<Token![=]>().map_err(|_| missing())?;
    input.parse().map_err(|_| missing())
}

fn list() -> String {
    let forms: Vec<String> = KNOWN.iter().map(|(_, form)| format!("`{form}`")).collect();
    format!("the options are {}", forms.join(", "))
}

/// What to say of an unknown option.
fn advice(unknown: &str) -> String {
    let lowered: String = unknown.to_lowercase();
    let fix: Option<&str> = match lowered.as_str() {
        "resume" | "input" => Some("mark a parameter with `#[resume]`"),
        "return" | "returns" | "output" => Some("declare a return type with `->`"),
        "version" => Some("write `serde(version = N)`"),
        "async" | "stream" => Some("make the function or the closure `async`"),
        "send" | "sync" => {
            Some("a coroutine is `Send` when what it holds is, and `boxed(Send)` keeps that")
        }
        _ => None,
    };
    let meant: Option<&str> = match lowered.as_str() {
        "item" | "yield_type" | "yielding" => Some("yield = Type"),
        "lending" | "lends" | "borrow" => Some("lend = &Type"),
        "length" | "size" | "size_hint" | "count" => Some("len = count"),
        "pin" | "static" => Some("pinned"),
        "stack" => Some("stackful"),
        "serialize" | "serialise" | "deserialize" => Some("serde"),
        _ => KNOWN
            .iter()
            .map(|(name, form)| (edit_distance(&lowered, name), *form))
            .filter(|(distance, _)| *distance <= 2)
            .min()
            .map(|(_, form)| form),
    };
    match (fix, meant) {
        (Some(fix), _) => format!("unknown option `{unknown}`: {fix}"),
        (None, Some(meant)) => format!("unknown option `{unknown}`: did you mean `{meant}`?"),
        (None, None) => format!("unknown option `{unknown}`: {}", list()),
    }
}

fn edit_distance(a: &str, b: &str) -> usize {
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (i, x) in a.bytes().enumerate() {
        let mut diagonal: usize = std::mem::replace(&mut row[0], i + 1);
        for (j, y) in b.bytes().enumerate() {
            let best: usize = (diagonal + usize::from(x != y)).min(row[j].min(row[j + 1]) + 1);
            diagonal = std::mem::replace(&mut row[j + 1], best);
        }
    }
    row[b.len()]
}
