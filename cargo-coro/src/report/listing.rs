//! Code as HTML, with its tokens coloured and its yields marked.

use crate::markup::escape;
use proc_macro2::{LineColumn, Span, TokenStream, TokenTree};
use std::ops::RangeInclusive;

#[derive(Clone, Copy, PartialEq, Eq)]
struct Paint {
    class: &'static str,
    /// The index of a yield.
    suspension: Option<usize>,
}

/// What no token covers is a comment, or blank.
const BETWEEN_TOKENS: Paint = Paint {
    class: "comment",
    suspension: None,
};

pub struct Listing {
    first_line: usize,
    lines: Vec<Vec<(char, Paint)>>,
}

impl Listing {
    /// Those `lines` of `text`, in which `tokens` are coloured.
    pub fn new(text: &str, lines: RangeInclusive<usize>, tokens: TokenStream) -> Self {
        let first_line: usize = *lines.start();
        let lines = text.lines().skip(first_line - 1).take(lines.count());
        let mut listing: Self = Self {
            first_line,
            lines: lines
                .map(|line| line.chars().map(|c| (c, BETWEEN_TOKENS)).collect())
                .collect(),
        };
        listing.colour(tokens);
        listing
    }

    fn paint(&mut self, start: LineColumn, end: LineColumn, change: impl Fn(&mut Paint)) {
        for number in start.line.max(self.first_line)..=end.line {
            let Some(line) = self.lines.get_mut(number - self.first_line) else {
                break;
            };
            let from: usize = if number == start.line {
                start.column
            } else {
                0
            };
            let to: usize = if number == end.line {
                end.column
            } else {
                line.len()
            };
            line.iter_mut()
                .take(to)
                .skip(from)
                .for_each(|(_, paint)| change(paint));
        }
    }

    fn classify(&mut self, span: Span, class: &'static str) {
        self.paint(span.start(), span.end(), |paint| paint.class = class);
    }

    fn colour(&mut self, tokens: TokenStream) {
        // The tokens of a doc comment all have the comment's span.
        let mut comment_end: Option<LineColumn> = None;
        for token in tokens {
            let span: Span = token.span();
            match token {
                _ if comment_end == Some(span.end()) => {}
                TokenTree::Punct(it) if it.as_char() == '#' && span.byte_range().len() > 1 => {
                    comment_end = Some(span.end())
                }
                TokenTree::Group(group) => {
                    self.classify(group.span_open(), "");
                    self.classify(group.span_close(), "");
                    self.colour(group.stream());
                }
                TokenTree::Literal(_) => self.classify(span, "literal"),
                TokenTree::Ident(_) if syn::parse2::<syn::Ident>(token.clone().into()).is_err() => {
                    self.classify(span, "keyword")
                }
                _ => self.classify(span, ""),
            }
        }
    }

    /// Marks from the start of `first` to the end of `last` as a part of a yield.
    pub fn mark(&mut self, first: Span, last: Span, index: usize) {
        self.paint(first.start(), last.end(), |paint| {
            paint.suspension = Some(index)
        });
    }

    pub fn html(&self) -> String {
        let mut html: String = String::new();
        for (number, line) in (self.first_line..).zip(&self.lines) {
            html += &format!("<span class=\"line\" data-line=\"{number}\">");
            for run in line.chunk_by(|a, b| a.1.suspension == b.1.suspension) {
                html += &match run[0].1.suspension {
                    Some(index) => format!(
                        "<mark data-yield=\"{}\">{}</mark>",
                        index + 1,
                        coloured(run)
                    ),
                    None => coloured(run),
                };
            }
            html += "</span>\n";
        }
        format!("<pre>{html}</pre>")
    }
}

fn coloured(characters: &[(char, Paint)]) -> String {
    let each = characters
        .chunk_by(|a, b| a.1.class == b.1.class)
        .map(|run| {
            let text: String = escape(&run.iter().map(|(c, _)| c).collect::<String>());
            match run[0].1.class {
                class if class.is_empty() || text.trim().is_empty() => text,
                class => format!("<span class=\"{class}\">{text}</span>"),
            }
        });
    each.collect()
}
