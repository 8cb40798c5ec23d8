//! Errors and warnings, in rustc's layout.

use crate::markup::printable;
use anstyle::{AnsiColor, Style};
use proc_macro2::LineColumn;
use std::io::Write;
use std::path::Path;
use unicode_width::UnicodeWidthStr;

/// A longer line is not worth quoting.
const MAX_QUOTED: usize = 200;

pub struct Diagnostic {
    message: String,
    /// The lines that follow the message.
    details: String,
}

impl Diagnostic {
    pub fn new(message: impl Into<String>) -> Self {
        Self {
            message: message.into(),
            details: String::new(),
        }
    }

    /// Points at a place in `text`, the contents of `path`.
    pub fn at(mut self, path: &Path, text: &str, place: LineColumn) -> Self {
        let LineColumn { line, column } = place;
        let margin: String = " ".repeat(line.to_string().len());
        self.details += &format!("{margin}--> {}:{line}:{}\n", path.display(), column + 1);
        let quoted: Option<&str> = text.lines().nth(line.saturating_sub(1));
        if let Some(quoted) = quoted.filter(|it| it.len() <= MAX_QUOTED) {
            let before: String = quoted.chars().take(column).collect();
            let indent: String = " ".repeat(printable(&before).width());
            self.details += &format!(
                "{margin} |\n{line} | {}\n{margin} | {indent}^\n",
                printable(quoted)
            );
        }
        self
    }

    /// Adds what another program has said.
    pub fn details(mut self, text: &str) -> Self {
        for line in text.trim_end().lines() {
            self.details += &format!("  {}\n", printable(line));
        }
        self
    }

    pub fn help(mut self, help: &str) -> Self {
        self.details += &format!("help: {help}\n");
        self
    }

    pub fn print_error(&self) {
        self.print("error", AnsiColor::Red);
    }

    pub fn print_warning(&self) {
        self.print("warning", AnsiColor::Yellow);
    }

    fn print(&self, level: &str, color: AnsiColor) {
        let (style, bold): (Style, Style) = (color.on_default().bold(), Style::new().bold());
        let Self { message, details } = self;
        // There is nowhere to report that standard error is closed.
        _ = write!(
            anstream::stderr(),
            "{style}{level}{style:#}{bold}: {message}{bold:#}\n{details}"
        );
    }
}

impl From<Diagnostic> for Vec<Diagnostic> {
    fn from(only: Diagnostic) -> Self {
        vec![only]
    }
}
