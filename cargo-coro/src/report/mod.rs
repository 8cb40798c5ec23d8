//! `cargo coro report`: one page with the source, graph and expansion of each coroutine.
//!
//! Whatever belongs to a yield has its number in `data-yield`, by which `page.js` highlights it.
//! `zoom.js` zooms and pans the graphs.

mod listing;

use crate::diagnostic::Diagnostic;
use crate::expand::View;
use crate::graph::{Drawing, svg};
use crate::input::{Coroutine, File, Selection, is_generated};
use crate::markup::escape;
use crate::{expand, explain};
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
    let style = include_str!("page.css");
    let script = concat!(include_str!("page.js"), "\n", include_str!("zoom.js"));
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
    let summary = summary(&explain::summary(file, coroutine, &description));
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
        match svg::check_size(&drawing).and_then(|()| svg::write(&[drawing])) {
            _ if !description.has_body => "<p>A signature has no graph.</p>".to_owned(),
            Ok(picture) => picture,
            Err(cause) => format!("<p>Not drawn: {}.</p>", escape(&cause)),
        }
    };
    let (before, after): (String, String) = (graph(&description.before), graph(&description.after));
    let (source, expansion): (String, String) = (
        source(file, coroutine, &description),
        expansion(file, coroutine, &description)?,
    );
    Ok(format!(
        r#"<h2>{name} <small>{place}</small></h2>
{summary}
<div class="yields">
{buttons}</div>
<div class="panes">
<div class="pane source"><h3>Source</h3><div class="view">{source}</div></div>
<div class="pane graph"><h3>Graph <label><input type="checkbox"> before simplification</label>
<span class="zoom"><button data-zoom="out" aria-label="Zoom out">−</button><button data-zoom="in" aria-label="Zoom in">+</button><button data-zoom="fit">Fit</button><button data-zoom="wide" aria-pressed="false">Wide</button></span></h3>
<div class="view after" tabindex="0">{after}</div><div class="view before" tabindex="0">{before}</div></div>
<div class="pane expansion"><h3>Expansion</h3><div class="view">{expansion}</div></div>
</div>
<div class="details" aria-live="polite">
{details}</div>
"#
    ))
}

/// The causes that may or may not apply are many, so they are folded.
fn summary(sentences: &[String]) -> String {
    let (causes, facts): (Vec<String>, Vec<String>) = (sentences.iter())
        .map(|it| escape(it))
        .partition(|it| it.starts_with(explain::IT_MAY));
    let mut html = format!("<p>{}</p>", facts.join(" "));
    if !causes.is_empty() {
        html += &format!(
            "\n<details><summary>What may make it fall back</summary><p>{}</p></details>",
            causes.join("<br>\n")
        );
    }
    html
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
    let tokens: TokenStream = expand::expand_once(file, coroutine, &coroutine.input, View::Folded)?;
    let text: String = expand::format_one(file, coroutine, tokens.clone())?;
    let formatted: TokenStream = text.parse().unwrap_or_default();
    let mut listing: Listing = Listing::new(&text, 1..=text.lines().count(), formatted.clone());
    // Formatting keeps the order of names. Their spans say before it what they are, and after it where.
    let (mut made, mut shown): (Vec<_>, Vec<_>) = Default::default();
    candidates(tokens, &mut made);
    candidates(formatted, &mut shown);
    for ((name, _), (first, last)) in made.iter().zip(&shown) {
        // A state machine has a variant for each yield, and a future has the call itself.
        let mut yields = description.yields.iter().enumerate();
        let index = yields.position(|(index, it)| match is_generated(name.span()) {
            true => *name == format!("Yield{}", index + 1),
            false => it.name.start() == name.span().start(),
        });
        if let Some(index) = index {
            listing.mark(first.span(), *last, index);
        }
    }
    Ok(listing.html())
}
