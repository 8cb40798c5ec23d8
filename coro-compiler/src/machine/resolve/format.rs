//! Reads the names out of a format string.

/// The names that `format` takes as values, widths and precisions.
pub(super) fn captured_names(format: &str) -> Vec<String> {
    let is_part = |c: char| c.is_alphanumeric() || c == '_';
    let mut names: Vec<String> = Vec::new();
    let mut rest = format;
    while let Some((_, after)) = rest.split_once('{') {
        if let Some(escaped) = after.strip_prefix('{') {
            rest = escaped;
            continue;
        }
        let (placeholder, after) = after.split_once('}').unwrap_or(("", ""));
        let (value, spec) = placeholder.split_once(':').unwrap_or((placeholder, ""));
        let counts = spec.split_inclusive('$').filter_map(|piece| {
            let word = piece.strip_suffix('$')?.rsplit(|c| !is_part(c)).next()?;
            Some(word.trim_start_matches('0'))
        });
        for name in counts.chain([value.trim()]) {
            let is_name = name.starts_with(|c: char| !c.is_numeric()) && name.chars().all(is_part);
            if is_name && !names.iter().any(|it| it == name) {
                names.push(name.to_owned());
            }
        }
        rest = after;
    }
    names
}

#[cfg(test)]
mod tests {
    use super::captured_names;

    #[test]
    fn finds_values_widths_and_precisions() {
        assert_eq!(captured_names("{a} {{b}} {{{c:?}}} {0} {} {a}"), ["a", "c"]);
        assert_eq!(
            captured_names("{:>w$} {x:0n$.p$} {:1$}"),
            ["w", "n", "p", "x"]
        );
    }
}
