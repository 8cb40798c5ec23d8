//! Prints the constants by which a save knows its code and its point: their names and fingerprints.
//!
//! ```text
//! serde                 "5183d4cb3ee89545" at every point
//! serde(version = 1)    "version 1, charged, @loop=0c5f3a11:7be04d92, for 1, id=91d2c6f0:33aa18e7"
//! ```

use super::save::{Place, Point, Saved, Source};
use crate::definition::Provenance;
use crate::front::fingerprint;
use crate::front::landmarks::Landmarks;
use proc_macro2::TokenStream;
use quote::quote;

/// How a body calls its yields.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// As if none had a name.
    Nameless,
    /// One with no name has its rank among all.
    Format1,
    /// One with no name has its rank among those with none, so that the others can come and go.
    Format2,
}

fn name_of(provenance: &Provenance, number: usize) -> Option<&str> {
    Some(&provenance.names.get(number - 1)?.as_ref()?.text)
}

fn key(provenance: &Provenance, place: Place, naming: Naming) -> String {
    let number = match place {
        Place::Fixed(name) => return name.to_owned(),
        Place::Yield(number) => number,
    };
    match name_of(provenance, number).filter(|_| naming != Naming::Nameless) {
        Some(name @ ("start" | "failed" | "complete" | "panicked")) => format!("'{name}"),
        Some(name) => name.to_owned(),
        None if naming == Naming::Format2 => {
            let named = provenance.names.iter().take(number).flatten().count();
            format!("yield {}", number - named)
        }
        None => format!("yield {number}"),
    }
}

fn hexadecimal(fingerprint: u64) -> String {
    format!("{fingerprint:016x}")
}

/// The fingerprint of `point` in format 2, after the version.
fn description(provenance: &Provenance, landmarks: &Landmarks, point: &Point<'_>) -> String {
    let mut entries = vec![key(provenance, point.place, Naming::Format2)];
    let mut around = None;
    if let Place::Yield(number) = point.place {
        around = landmarks.yields.get(number - 1);
        if let (Some(around), None) = (around, name_of(provenance, number)) {
            entries[0] += &format!("={}", around.own);
        }
    }
    entries.extend((around.iter().flat_map(|it| &it.loops)).map(|it| format!("@loop={it}")));
    for (name, Saved { stored, source }) in point.variables.iter() {
        let marks = match *source {
            Source::Declared(stem, older) => around.map(|around| {
                let mut namesakes = around.variables.iter().filter(|(it, _)| it == stem);
                namesakes.nth(older).map_or(&around.unnamed, |(_, it)| it)
            }),
            Source::Parameter(index) => landmarks.parameters.get(index),
            Source::Operand => around.map(|it| &it.operands),
            Source::Unnamed => around.map(|it| &it.unnamed),
            Source::Evident => None,
        };
        let waits = if stored.is_slot { "~" } else { "" };
        let marks = marks.map(|it| format!("={it}")).unwrap_or_default();
        entries.push(format!("{waits}{name}{marks}"));
    }
    entries.join(", ")
}

fn point(provenance: &Provenance, point: &Point<'_>) -> TokenStream {
    let (naming, fingerprint) = match &provenance.version {
        Some((version, landmarks)) => {
            let description = description(provenance, landmarks, point);
            (Naming::Format2, format!("version {version}, {description}"))
        }
        None => (Naming::Format1, hexadecimal(provenance.fingerprint)),
    };
    let name = key(provenance, point.place, naming);
    let check = (fingerprint::hash([fingerprint.as_str(), &name]) >> 32) as u32;
    let variables = point.variables.iter().map(|(name, _)| name);
    quote! {
        __coro::save::Point { name: #name, fingerprint: #fingerprint, check: #check, variables: &[#(#variables),*] }
    }
}

fn needs(point: &Point<'_>) -> TokenStream {
    let matters = point.variables.iter().map(|(_, it)| {
        let value = it.stored.value();
        match it.stored.is_slot {
            true => quote!(__coro::save::needs_drop::<#value>()),
            false => quote!(true),
        }
    });
    let spare = &point.spare;
    quote!(__coro::save::Needs { matters: &[#(#matters),*], spare: &[#(#spare),*] })
}

/// The constants of the runtime's `Layout`.
pub(super) fn constants(provenance: &Provenance, points: &[Point<'_>]) -> TokenStream {
    let table = points.iter().map(|it| point(provenance, it));
    let mut constants = quote!(const POINTS: &'static [__coro::save::Point] = &[#(#table),*];);
    let mut former =
        Vec::from_iter((provenance.nameless_fingerprint).map(|it| (it, Naming::Nameless)));
    if let Some((number, landmarks)) = &provenance.version {
        former.push((provenance.fingerprint, Naming::Format1));
        let (needs, twins) = (points.iter().map(needs), &landmarks.twins);
        constants.extend(quote! {
            const VERSION: ::core::option::Option<__coro::save::Version> = __coro::Some(
                __coro::save::Version { number: #number, needs: &[#(#needs),*], twins: &[#(#twins),*] },
            );
        });
    }
    if !former.is_empty() {
        let former = former.into_iter().map(|(fingerprint, naming)| {
            let fingerprint = hexadecimal(fingerprint);
            let names = points.iter().map(|it| key(provenance, it.place, naming));
            quote!(__coro::save::Former { fingerprint: #fingerprint, points: &[#(#names),*] })
        });
        constants.extend(quote!(const FORMER: &'static [__coro::save::Former] = &[#(#former),*];));
    }
    constants
}
