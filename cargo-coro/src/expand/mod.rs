//! `cargo coro expand`: replaces each coroutine's tokens by the compiler's, and formats the result.

mod fold;
mod format;
mod note;
mod rewrite;
mod straighten;
mod tidy;

use crate::cli::Edition;
use crate::diagnostic::Diagnostic;
use crate::input::{Coroutine, File, Selection, Verdict, is_generated};
use coro_compiler::Input;
use coro_compiler::inspect::{self, Fallback, Inquiry};
use format::{format_expression, format_file};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use rewrite::Rewriter;
use syn::parse::Parser;
use syn::visit_mut::{self, VisitMut};
use syn::{Block, Item, Stmt, Type};

pub use format::format_one;

/// How much of the compiler's output is shown.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum View {
    /// The copy that runs, without the type probes.
    Folded,
    /// The same, but the future wherever types could choose it.
    Fallback,
    /// Both copies, and the probes that choose between them.
    Full,
    /// The same, and not tidied.
    Raw,
}

pub fn run(selection: &Selection, view: View) -> Result<String, Diagnostic> {
    let mut parts: Vec<(String, String)> = Vec::new();
    if selection.name.is_some() {
        for (file, coroutine) in selection.coroutines() {
            let tokens: TokenStream =
                Rewriter::new(file, view).coroutine(coroutine, &coroutine.input)?;
            parts.push((file.place(coroutine), format_one(file, coroutine, tokens)?));
        }
    } else {
        for file in selection
            .files
            .iter()
            .filter(|it| !it.found.coroutines.is_empty())
        {
            let tokens: TokenStream =
                Rewriter::new(file, view).tokens(file.source.tokens.clone())?;
            let text = match file.source.is_expression {
                true => format_expression(file, tokens)?,
                false => format_file(syn::parse2(tokens).map_err(|it| invalid(file, &it))?),
            };
            parts.push((file.source.path.display().to_string(), text));
        }
    }
    if let [(_, only)] = parts.as_slice() {
        return Ok(only.clone());
    }
    let parts: Vec<String> = parts
        .iter()
        .map(|(place, text)| format!("// {place}\n{text}"))
        .collect();
    Ok(parts.join("\n"))
}

fn invalid(file: &File, error: &syn::Error) -> Diagnostic {
    file.source.diagnostic(
        format!("the expansion is not valid Rust: {error}"),
        error.span(),
    )
}

/// The expansion of `input`, with any coroutines inside it as they were written.
pub fn expand_once(
    file: &File,
    coroutine: &Coroutine,
    input: &Input,
    view: View,
) -> Result<TokenStream, Diagnostic> {
    let (inquiry, notes) = match view {
        View::Folded => known(file, coroutine)?,
        View::Fallback => fallback(file, coroutine)?,
        View::Full | View::Raw => (Inquiry::Open, Vec::new()),
    };
    let compiled = file.compile(coroutine, |environment| {
        inspect::compile(input, environment, &inquiry)
    })?;
    let tokens: TokenStream = without_target_check(compiled);
    let mut statements: Vec<Stmt> = Block::parse_within
        .parse2(tokens)
        .map_err(|error| invalid(file, &error))?;
    if let [statement] = statements.as_mut_slice() {
        if matches!(view, View::Folded | View::Fallback) {
            fold::fold(statement);
        }
        if view != View::Raw {
            tidy::tidy(statement, file.is_release);
        }
        note::add(statement, &notes);
        if let (Stmt::Item(Item::Fn(function)), Edition::E2021) = (statement, file.edition) {
            let signature: &mut syn::Signature = &mut function.sig;
            if !signature.inputs.is_empty()
                || !signature.generics.params.is_empty()
                || coroutine.name.contains("::")
            {
                CaptureLifetimes(input).visit_return_type_mut(&mut signature.output);
            }
        }
    }
    Ok(quote!(#(#statements)*))
}

/// What is known of the types, and a comment where the reader could not tell that from the code.
fn known(file: &File, coroutine: &Coroutine) -> Result<(Inquiry, Vec<String>), Diagnostic> {
    Ok(match &coroutine.verdict {
        Verdict::Needless => (Inquiry::Open, Vec::new()),
        Verdict::Machine(answers) => (Inquiry::Answered(answers.clone()), Vec::new()),
        Verdict::FallsBack(..) => {
            let note = "This falls back to a boxed future. `cargo coro explain` says why.";
            (Inquiry::FallsBack, vec![note.to_owned()])
        }
        Verdict::Unknown(reason) => {
            let mut notes = vec![
                format!("The types are not known, as {reason}."),
                "So what is held to be dropped later is a guess. `--full` has the exact code."
                    .to_owned(),
            ];
            if matches!(file.describe(coroutine)?.fallback, Fallback::Depends(_)) {
                notes.push(
                    "It may also fall back to a boxed future, which `--fallback` shows.".to_owned(),
                );
            }
            (Inquiry::Guessed, notes)
        }
    })
}

/// A body that no types could make fall back is shown in full, as rustc has not been asked.
fn fallback(file: &File, coroutine: &Coroutine) -> Result<(Inquiry, Vec<String>), Diagnostic> {
    let note = match file.describe(coroutine)?.fallback {
        Fallback::Never => "This never falls back.",
        Fallback::Depends(_) => {
            "This is the fallback, which only runs if the types rule out a state machine."
        }
        Fallback::Always(_) => "This always falls back.",
    };
    Ok((Inquiry::FallsBack, vec![note.to_owned()]))
}

/// Opens `with_stacks! { .. }`, which only improves an error, and would not be formatted.
fn without_target_check(tokens: TokenStream) -> TokenStream {
    match syn::parse2::<syn::Macro>(tokens.clone()) {
        Ok(call)
            if call
                .path
                .segments
                .last()
                .is_some_and(|it| it.ident == "with_stacks") =>
        {
            call.tokens
        }
        _ => tokens,
    }
}

/// The compiler's `impl` is of edition 2024, and so captures every lifetime. As text it would be of
/// the user's edition, so a macro of coro's has to write it.
struct CaptureLifetimes<'a>(&'a Input);

impl VisitMut for CaptureLifetimes<'_> {
    fn visit_type_mut(&mut self, ty: &mut Type) {
        match ty {
            Type::ImplTrait(it) if is_generated(it.impl_token.span) => {
                let bounds: TokenStream = it.bounds.to_token_stream();
                let name = inspect::with_crate_path(self.0, quote!(::coro::__private::opaque));
                *ty = syn::parse_quote!(#name![#bounds]);
            }
            _ => visit_mut::visit_type_mut(self, ty),
        }
    }
}
