//! Reads and parses one file. Every input comes through here.

use super::for_await;
use crate::diagnostic::Diagnostic;
use proc_macro2::{LineColumn, Span, TokenStream};
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

const MAX_MEBIBYTES: u64 = 8;
const MAX_BRACKETS: usize = 256;
const MAX_OPERATORS: usize = 4000;

pub struct Source {
    /// As messages show it.
    pub path: PathBuf,
    /// As rustc sees it: with no byte-order mark, carriage returns or shebang.
    pub text: String,
    pub tokens: TokenStream,
    /// With each `for await` disguised.
    pub syntax: syn::File,
    /// It is one expression, as an included file may be. `syntax` then has it in a macro call.
    pub is_expression: bool,
}

impl Source {
    pub fn read(path: &Path, is_included: bool) -> Result<Self, Diagnostic> {
        let text: String = normalise(&decode(path, &read_bytes(path)?)?);
        let error =
            |message: String, span: Span| Diagnostic::new(message).at(path, &text, span.start());
        if !text.contains('\n') && text.contains('\r') {
            let message: String = format!(
                "the lines of {} end in a lone carriage return",
                path.display()
            );
            return Err(Diagnostic::new(message).help("Rust source must be saved with LF or CRLF"));
        }
        let tokens: TokenStream = text.parse().map_err(|cause: proc_macro2::LexError| {
            let message: &str = "syntax error: an unmatched bracket, an unfinished string or comment, or a stray character";
            error(message.to_owned(), cause.span())
        })?;
        if let Some(span) = coro_compiler::inspect::too_deep(&tokens, MAX_BRACKETS, MAX_OPERATORS) {
            let message: String = format!(
                "this is nested too deeply: the limits are {MAX_BRACKETS} brackets and {MAX_OPERATORS} chained operators"
            );
            return Err(error(message, span));
        }
        let mut items = for_await::disguise(tokens.clone());
        let is_expression = is_included && syn::parse2::<syn::Expr>(items.clone()).is_ok();
        if is_expression {
            items = quote::quote!(expression! { #items });
        }
        let syntax: syn::File = syn::parse2(items).map_err(|cause| {
            let place: LineColumn = match is_generated(cause.span()) {
                true => end_of(text.trim_end()),
                false => cause.span().start(),
            };
            Diagnostic::new(format!("syntax error: {cause}")).at(path, &text, place)
        })?;
        let path: PathBuf = path.to_owned();
        Ok(Self {
            path,
            text,
            tokens,
            syntax,
            is_expression,
        })
    }

    pub fn diagnostic(&self, message: impl Into<String>, span: Span) -> Diagnostic {
        Diagnostic::new(message).at(&self.path, &self.text, span.start())
    }
}

/// Whether a token with this span is the compiler's, and not the user's.
pub fn is_generated(span: Span) -> bool {
    span.start() == span.end()
}

fn read_bytes(path: &Path) -> Result<Vec<u8>, Diagnostic> {
    let name = path.display();
    if path.is_dir() {
        let error: Diagnostic = Diagnostic::new(format!("{name} is a directory"));
        return Err(error.help("name source files, or a package with --manifest-path"));
    }
    let (mut bytes, limit): (Vec<u8>, u64) = (Vec::new(), MAX_MEBIBYTES << 20);
    match File::open(path).and_then(|file| file.take(limit + 1).read_to_end(&mut bytes)) {
        Ok(length) if length as u64 > limit => Err(Diagnostic::new(format!(
            "{name} is too large: the limit is {MAX_MEBIBYTES} MiB"
        ))),
        Ok(_) => Ok(bytes),
        Err(cause) => Err(Diagnostic::new(format!("cannot read {name}: {cause}"))),
    }
}

fn decode(path: &Path, bytes: &[u8]) -> Result<String, Diagnostic> {
    const FIX: &str = "Rust source must be saved as UTF-8";
    let encoding: Option<&str> = match bytes {
        [0xff, 0xfe, 0, 0, ..]
        | [0, 0, 0xfe, 0xff, ..]
        | [1..=0xff, 0, 0, 0, ..]
        | [0, 0, 0, 1..=0xff, ..] => Some("UTF-32"),
        [0xff, 0xfe, ..] | [0xfe, 0xff, ..] | [1..=0xff, 0, ..] | [0, 1..=0xff, ..] => {
            Some("UTF-16")
        }
        _ => None,
    };
    if let Some(encoding) = encoding {
        return Err(
            Diagnostic::new(format!("{} is encoded as {encoding}", path.display())).help(FIX),
        );
    }
    let bytes: &[u8] = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    str::from_utf8(bytes).map(str::to_owned).map_err(|cause| {
        let (valid, rest): (&[u8], &[u8]) = bytes.split_at(cause.valid_up_to());
        let place: LineColumn = end_of(&String::from_utf8_lossy(valid));
        let message: String = format!(
            "this is not UTF-8: the byte {:#04x} is of another encoding",
            rest[0]
        );
        Diagnostic::new(message)
            .at(path, &String::from_utf8_lossy(bytes), place)
            .help(FIX)
    })
}

fn normalise(text: &str) -> String {
    let mut text: String = text.replace("\r\n", "\n");
    if text
        .strip_prefix("#!")
        .is_some_and(|rest| !rest.trim_start().starts_with('['))
    {
        text.drain(..text.find('\n').unwrap_or(text.len()));
    }
    text
}

fn end_of(text: &str) -> LineColumn {
    LineColumn {
        line: text.split('\n').count(),
        column: text.rsplit('\n').next().map_or(0, |it| it.chars().count()),
    }
}
