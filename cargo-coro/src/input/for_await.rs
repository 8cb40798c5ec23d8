//! Disguises `for await`, which syn does not parse, as a plain `for` with a binding in its pattern.
//!
//! ```text
//! for await x in stream {}    <=>    for __coro_await @ x in stream {}
//! ```
//!
//! The compiler is given the real thing to expand. It draws the disguised loop, in which a reader
//! knows their own code.

use proc_macro2::{Group, Ident, Punct, Spacing, TokenStream, TokenTree};

const MARK: &str = "__coro_await";

pub fn disguise(tokens: TokenStream) -> TokenStream {
    rewrite(tokens, &|output| {
        if let [.., TokenTree::Ident(first), TokenTree::Ident(second)] = &mut output[..]
            && first == "for"
            && second == "await"
        {
            *second = Ident::new(MARK, second.span());
            output.push(Punct::new('@', Spacing::Alone).into());
        }
    })
}

pub fn restore(tokens: TokenStream) -> TokenStream {
    rewrite(tokens, &|output| {
        if let [.., TokenTree::Ident(name), TokenTree::Punct(_)] = &mut output[..]
            && name == MARK
        {
            *name = Ident::new("await", name.span());
            output.pop();
        }
    })
}

pub fn restore_text(line: &str) -> String {
    line.replace(&format!("{MARK} @"), "await")
}

/// Lets `edit` change the output of each group after each token is added to it.
fn rewrite(tokens: TokenStream, edit: &dyn Fn(&mut Vec<TokenTree>)) -> TokenStream {
    let mut output: Vec<TokenTree> = Vec::new();
    for mut token in tokens {
        if let TokenTree::Group(group) = &mut token {
            let span = group.span();
            *group = Group::new(group.delimiter(), rewrite(group.stream(), edit));
            group.set_span(span);
        }
        output.push(token);
        edit(&mut output);
    }
    output.into_iter().collect()
}
