//! `cargo coro report`: one page with the source, graph and expansion of each coroutine.
//!
//! Whatever belongs to a yield has its number in `data-yield`, by which `page.js` highlights it.

mod listing;

use crate::diagnostic::Diagnostic;
use crate::graph::{Drawing, svg};
use crate::input::{Coroutine, File, Selection, is_generated};
use crate::markup::escape;
use crate::{expand, explain};
use coro_compiler::Kind;
use coro_compiler::inspect::{Description, Diagram};
use listing::Listing;
use proc_macro2::{Ident, Span, TokenStream, TokenTree};

pub fn run(selection: &Selection) -> Result<String, Diagnostic> {
    let (mut links, mut sections): (String, String) = Default::default();
    for (index, (file, coroutine)) in selection.coroutines().enumerate() {
        links += &format!(
            "<a href=\"#coroutine-{index}\">{}</a>\n",
            escape(&coroutine.name)
        );
        sections += &format!(
            "<section id=\"coroutine-{index}\">\n{}</section>\n",
            section(file, coroutine)?
        );
    }
    let title: String = escape(&selection.title);
    let (style, script): (&str, &str) = (include_str!("page.css"), include_str!("page.js"));
    Ok(format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>Coroutines in {title}</title>
<style>
{style}</style>
</head>
<body>
<header>
<h1>Coroutines in {title}</h1>
<nav>
{links}</nav>
</header>
{sections}<script>
{script}</script>
</body>
</html>
"#
    ))
}

fn section(file: &File, coroutine: &Coroutine) -> Result<String, Diagnostic> {
    let description: Description = file.describe(coroutine)?;
    let (name, place): (String, String) = (escape(&coroutine.name), escape(&file.place(coroutine)));
    let summary: String = escape(&explain::summary(&description).join(" "));
    let (mut buttons, mut details): (String, String) = Default::default();
    for (number, suspension) in (1..).zip(&description.yields) {
        let title: String = explain::title(number - 1, suspension);
        let items: String = explain::details(suspension)
            .iter()
            .map(|it| format!("<li>{}</li>", escape(it)))
            .collect();
        buttons +=
            &format!("<button data-yield=\"{number}\" aria-pressed=\"false\">{title}</button>\n");
        details += &format!("<ul data-yield=\"{number}\">{items}</ul>\n");
    }
    let graph = |diagram: &Diagram| {
        let drawing: Drawing = Drawing::new(coroutine, &description, diagram);
        match svg::check_size(&drawing) {
            _ if !description.has_body => "<p>A signature has no graph.</p>".to_owned(),
            Ok(()) => svg::write(&[drawing]),
            Err(limit) => format!("<p>Not drawn: {limit}.</p>"),
        }
    };
    let (before, after): (String, String) = (graph(&description.before), graph(&description.after));
    let (source, expansion): (String, String) = (
        source(file, coroutine, &description),
        expansion(file, coroutine, &description)?,
    );
    Ok(format!(
        r#"<h2>{name} <small>{place}</small></h2>
<p>{summary}</p>
<div class="yields">
{buttons}</div>
<div class="panes">
<div class="pane source"><h3>Source</h3><div class="view">{source}</div></div>
<div class="pane graph"><h3>Graph <label><input type="checkbox"> before simplification</label></h3>
<div class="view after">{after}</div><div class="view before">{before}</div></div>
<div class="pane expansion"><h3>Expansion</h3><div class="view">{expansion}</div></div>
</div>
<div class="details" aria-live="polite">
{details}</div>
"#
    ))
}

fn source(file: &File, coroutine: &Coroutine, description: &Description) -> String {
    let lines = coroutine.extent.0.start().line..=coroutine.extent.1.end().line;
    let mut listing: Listing = Listing::new(&file.source.text, lines, coroutine.tokens.clone());
    // A yield inside another's operand is painted over it.
    let mut yields: Vec<_> = description.yields.iter().enumerate().collect();
    yields.sort_by_key(|(_, it)| it.name.start());
    for (index, suspension) in yields {
        listing.mark(suspension.name, suspension.arguments, index);
    }
    listing.html()
}

/// Each name that may stand for a yield, with the last token of the call or variant that it begins.
fn candidates(tokens: TokenStream, into: &mut Vec<(Ident, Span)>) {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (index, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => candidates(group.stream(), into),
            TokenTree::Ident(name) if name.to_string().to_lowercase().starts_with("yield") => {
                let last: Span = match &tokens[index + 1..] {
                    [TokenTree::Group(group), ..] => group.span(),
                    [TokenTree::Punct(bang), TokenTree::Group(group), ..]
                        if bang.as_char() == '!' =>
                    {
                        group.span()
                    }
                    _ => name.span(),
                };
                into.push((name.clone(), last));
            }
            _ => {}
        }
    }
}

fn expansion(
    file: &File,
    coroutine: &Coroutine,
    description: &Description,
) -> Result<String, Diagnostic> {
    let tokens: TokenStream = expand::expand_once(file, coroutine, &coroutine.input, false)?;
    let text: String = expand::format_one(file, coroutine, tokens.clone())?;
    let formatted: TokenStream = text.parse().unwrap_or_default();
    let mut listing: Listing = Listing::new(&text, 1..=text.lines().count(), formatted.clone());
    // Formatting keeps the order of names. Their spans say before it what they are, and after it where.
    let (mut made, mut shown): (Vec<_>, Vec<_>) = Default::default();
    candidates(tokens, &mut made);
    candidates(formatted, &mut shown);
    for ((name, _), (first, last)) in made.iter().zip(&shown) {
        let index: Option<usize> = match description.kind {
            Kind::Machine => (0..description.yields.len())
                .find(|it| is_generated(name.span()) && *name == format!("Yield{}", it + 1)),
            _ => description
                .yields
                .iter()
                .position(|it| it.name.start() == name.span().start()),
        };
        if let Some(index) = index {
            listing.mark(first.span(), *last, index);
        }
    }
    Ok(listing.html())
}
