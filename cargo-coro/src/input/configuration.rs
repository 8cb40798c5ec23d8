//! Says which `cfg` predicates hold: those of a build for this machine, with the features and
//! options that were asked for.

use crate::cli::Common;
use crate::diagnostic::Diagnostic;
use cargo_metadata::Package;
use proc_macro2::TokenStream;
use std::collections::HashSet;
use std::process::Command;
use std::sync::LazyLock;
use syn::punctuated::Punctuated;
use syn::{Expr, ExprLit, Lit, Meta, Token};

/// rustc is only run if a coroutine has a predicate.
static OF_TARGET: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let rustc = std::env::var_os("RUSTC").unwrap_or_else(|| "rustc".into());
    match Command::new(rustc).args(["--print", "cfg"]).output() {
        Ok(output) if output.status.success() => String::from_utf8_lossy(&output.stdout)
            .lines()
            .map(str::to_owned)
            .collect(),
        _ => {
            Diagnostic::new("`rustc --print cfg` failed, so only features and --cfg options hold")
                .print_warning();
            HashSet::new()
        }
    }
});

/// Options in the form `name` or `name="value"`.
#[derive(Clone)]
pub struct Configuration {
    options: HashSet<String>,
    is_release: bool,
}

impl Configuration {
    pub fn new(common: &Common, package: Option<&Package>) -> Self {
        let asked = common.features.iter().flat_map(|it| it.split([',', ' ']));
        let mut pending: Vec<&str> = asked.collect();
        if let Some(package) = package {
            let is_on = |name: &&str| {
                common.all_features || (*name == "default" && !common.no_default_features)
            };
            pending.extend(package.features.keys().map(String::as_str).filter(is_on));
        }
        let mut options: HashSet<String> = HashSet::new();
        while let Some(entry) = pending.pop() {
            // `other/feature` turns on the optional dependency `other` as well.
            let name: &str = entry.split('/').next().unwrap_or(entry);
            if options.insert(format!("feature={name:?}")) {
                let implied = package.and_then(|it| it.features.get(name));
                pending.extend(implied.into_iter().flatten().map(String::as_str));
            }
        }
        options.extend(common.options());
        Self {
            options,
            is_release: common.release,
        }
    }

    pub fn holds(&self, predicate: &TokenStream) -> bool {
        syn::parse2(predicate.clone()).is_ok_and(|it| self.evaluate(&it))
    }

    fn evaluate(&self, predicate: &Predicate) -> bool {
        let meta: &Meta = match predicate {
            Predicate::Constant(value) => return *value,
            Predicate::Meta(meta) => meta,
        };
        let name: String = meta
            .path()
            .get_ident()
            .map(ToString::to_string)
            .unwrap_or_default();
        let has = |option: &str| {
            let is_off = self.is_release && option == "debug_assertions";
            self.options.contains(option) || (!is_off && OF_TARGET.contains(option))
        };
        match meta {
            Meta::Path(_) => has(&name),
            Meta::NameValue(pair) => match &pair.value {
                Expr::Lit(ExprLit {
                    lit: Lit::Str(value),
                    ..
                }) => has(&format!("{name}={:?}", value.value())),
                _ => false,
            },
            Meta::List(list) => {
                let operands =
                    list.parse_args_with(Punctuated::<Predicate, Token![,]>::parse_terminated);
                let mut values = operands.iter().flatten().map(|it| self.evaluate(it));
                match name.as_str() {
                    "all" => values.all(|it| it),
                    "any" => values.any(|it| it),
                    "not" => values.all(|it| !it),
                    _ => false,
                }
            }
        }
    }
}

enum Predicate {
    Constant(bool),
    Meta(Box<Meta>),
}

impl syn::parse::Parse for Predicate {
    fn parse(input: syn::parse::ParseStream<'_>) -> syn::Result<Self> {
        match input.parse::<Option<syn::LitBool>>()? {
            Some(constant) => Ok(Self::Constant(constant.value)),
            None => input.parse().map(Self::Meta),
        }
    }
}
