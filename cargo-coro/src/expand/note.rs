//! Comments in an expansion. Tokens cannot hold one, so it is a string until the code is formatted.

use syn::{Expr, Item, Stmt, parse_quote};

const MARK: &str = "__coro_note ";

/// Puts `lines` at the top of a function's body, or of a generator's block.
pub fn add(statement: &mut Stmt, lines: &[String]) {
    let block = match statement {
        Stmt::Item(Item::Fn(function)) => &mut *function.block,
        Stmt::Expr(Expr::Block(it), _) => &mut it.block,
        _ => return,
    };
    let notes = lines.iter().map(|line| {
        let text = format!("{MARK}{line}");
        parse_quote!(#text;)
    });
    block.stmts.splice(..0, notes);
}

/// Turns each note that has a line to itself into a comment.
pub fn spell(text: &str) -> String {
    let each = text.split_inclusive('\n').map(|line| {
        let code = line.trim_start();
        let literal = code
            .trim_end()
            .strip_suffix(';')
            .filter(|it| it.contains(MARK));
        let note = literal.and_then(|it| syn::parse_str::<syn::LitStr>(it).ok());
        match note
            .map(|it| it.value())
            .as_deref()
            .and_then(|it| it.strip_prefix(MARK))
        {
            Some(note) => format!("{}// {note}\n", &line[..line.len() - code.len()]),
            None => line.to_owned(),
        }
    });
    each.collect()
}
