//! Keeps source text from being taken for anything else.

/// One line of `text` as it can be shown: tabs are spaces, and other control characters, which XML
/// forbids and terminals obey, are Rust's escapes.
pub fn printable(text: &str) -> String {
    let mut shown: String = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '\t' => shown.push_str("    "),
            _ if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') => {
                shown.extend(c.escape_unicode())
            }
            _ => shown.push(c),
        }
    }
    shown
}

/// One line of `text` for HTML or SVG, in an element or an attribute.
pub fn escape(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}
