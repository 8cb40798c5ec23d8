//! The three types of a coroutine, with their lifetimes elided as in the function the user wrote.
//!
//! The resume parameter leaves the signature, so rustc can no longer count it. Where it is the
//! source of an elided lifetime, this pass spells that lifetime out.

use super::choice::Kind;
use super::options::Options;
use super::types::{
    MOST_LOANS, each_lifetime, first_impl_trait, is_elided, lifetimes, name_elided, name_never,
    receiver_lifetime, unit,
};
use proc_macro2::Span;
use syn::{Error, FnArg, Lifetime, Signature, Type};

#[derive(Clone)]
pub(crate) struct Interface {
    pub resume_type: Type,
    pub yield_type: Type,
    pub return_type: Type,
    /// The resume type's lifetimes that are fresh at each resume.
    pub loans: Vec<Lifetime>,
}

impl Default for Interface {
    fn default() -> Self {
        Self {
            resume_type: unit(),
            yield_type: unit(),
            return_type: unit(),
            loans: Vec::new(),
        }
    }
}

impl Interface {
    /// Makes the types fit a return type of `signature`, which has no resume parameter.
    pub fn in_signature(
        mut self,
        signature: &Signature,
        kind: Kind,
        options: &Options,
    ) -> syn::Result<Self> {
        if let Some(opaque) = first_impl_trait(&self.resume_type) {
            let message: &str =
                "the resume type cannot be `impl Trait`: name it with a type parameter";
            return Err(Error::new_spanned(opaque, message));
        }
        self.check_loan(kind, options)?;
        for ty in [
            &mut self.resume_type,
            &mut self.yield_type,
            &mut self.return_type,
        ] {
            name_never(ty);
        }
        let offered: Vec<Lifetime> = lifetimes(&self.resume_type);
        let wanted: Option<Lifetime> = self.first_elided_output();
        let from_resume: bool = !offered.is_empty() && receiver_lifetime(signature).is_none();
        if let (Some(wanted), true) = (&wanted, from_resume) {
            let has_rival: bool = signature.inputs.iter().any(|input| match input {
                FnArg::Typed(typed) => !lifetimes(&typed.ty).is_empty(),
                FnArg::Receiver(_) => false,
            });
            let is_single: bool = offered.iter().all(|it| *it == offered[0]);
            if has_rival || !is_single {
                let message: &str = "missing lifetime specifier: this could borrow from more than \
                    one parameter, counting `#[resume]`; name the lifetime of the one that it borrows from";
                return Err(Error::new(wanted.span(), message));
            }
            if !is_elided(&offered[0]) {
                self.name_elided_outputs(&offered[0]);
            }
        }
        self.lend(from_resume);
        Ok(self)
    }

    /// Names the resume type's elided lifetimes as the loan, and perhaps those of the other types.
    pub fn lend(&mut self, outputs_borrow: bool) {
        let is_shared: bool = outputs_borrow && self.first_elided_output().is_some();
        let most: usize = if is_shared { 1 } else { MOST_LOANS };
        let loans: &mut Vec<Lifetime> = &mut self.loans;
        each_lifetime(&mut self.resume_type, |lifetime| {
            if is_elided(lifetime) {
                if loans.len() < most {
                    loans.push(Lifetime::new(
                        &format!("'__loan{}", loans.len() + 1),
                        Span::call_site(),
                    ));
                }
                lifetime.clone_from(&loans[loans.len() - 1]);
            }
        });
        if let Some(loan) = self.loans.first().filter(|_| is_shared).cloned() {
            self.name_elided_outputs(&loan);
        }
    }

    pub fn first_elided_output(&self) -> Option<Lifetime> {
        [&self.yield_type, &self.return_type]
            .into_iter()
            .flat_map(lifetimes)
            .find(is_elided)
    }

    pub fn name_elided_outputs(&mut self, name: &Lifetime) {
        name_elided(&mut self.yield_type, name);
        name_elided(&mut self.return_type, name);
    }

    /// Only a state machine can be kept from holding a loan past a yield.
    fn check_loan(&self, kind: Kind, options: &Options) -> syn::Result<()> {
        let (why, fix): (&str, &str) = match (kind, &options.boxed) {
            _ if !lifetimes(&self.resume_type).iter().any(is_elided) => return Ok(()),
            (Kind::Machine, None) => return Ok(()),
            (Kind::Machine, Some(_)) => (
                "`boxed` has one resume type for all resumes",
                "remove `boxed` and keep it in a `Box<dyn for<'a> Coroutine<&'a ..>>`",
            ),
            (Kind::Stackful, _) => (
                "a stackful coroutine could keep it past a yield",
                "make it a state machine, with no `stackful`, `yielder!()` or yield in a closure",
            ),
            (Kind::Stream, _) => (
                "an `async` coroutine could keep it past a yield",
                "pass an owned value",
            ),
            _ => (
                "a `pinned` coroutine could keep it past a yield",
                "remove `pinned`",
            ),
        };
        let message: String = format!(
            "this borrow would be fresh at each resume, but {why}: give it a named lifetime, or {fix}"
        );
        Err(Error::new_spanned(&self.resume_type, message))
    }
}
