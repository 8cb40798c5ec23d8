//! The lints that the output has to allow. rustc is slow to look up each name, so none is spare.

use crate::machine::hir::Variable;
use proc_macro2::TokenStream;
use quote::quote;

/// For the closure. Splitting hides from these what the user's code does, or trips them itself.
pub(crate) fn of_closure() -> TokenStream {
    quote! {
        #[allow(
            irrefutable_let_patterns, unreachable_code, unused_assignments, unused_braces,
            unused_labels, unused_mut, unused_parens
        )]
        #[cfg_attr(clippy, allow(
            clippy::blocks_in_conditions, clippy::borrow_deref_ref, clippy::deref_addrof,
            clippy::diverging_sub_expression, clippy::double_parens, clippy::explicit_auto_deref,
            clippy::let_unit_value, clippy::needless_late_init, clippy::never_loop,
            clippy::shadow_reuse, clippy::shadow_same, clippy::shadow_unrelated, clippy::unit_arg,
            clippy::unused_unit, clippy::useless_let_if_seq
        ))]
    }
}

/// For a `let` that binds `variables` again, far from any allowance of the user's.
pub(super) fn of_rebinding<'a>(variables: impl IntoIterator<Item = &'a Variable>) -> TokenStream {
    let (mut may_be_unused, mut has_odd_name) = (false, false);
    for variable in variables {
        let name = variable.ident.to_string();
        let words = name.trim_start_matches('_');
        may_be_unused |= words.len() == name.len();
        has_odd_name |= !words.starts_with(char::is_lowercase)
            || words.contains(char::is_uppercase)
            || words.contains("__")
            || matches!(words, "foo" | "baz" | "quux");
    }
    match (has_odd_name, may_be_unused) {
        (true, _) => quote!(#[allow(unused_variables, non_snake_case, clippy::all)]),
        (false, true) => quote!(#[allow(unused_variables)]),
        (false, false) => TokenStream::new(),
    }
}
