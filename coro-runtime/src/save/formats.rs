//! What is known of particular data formats.
//!
//! serde has no way to ask what a format can do, so these go by the crate of its error type, which
//! wrappers around a serializer keep. A format that is not recognised gets the general treatment.

use core::any::type_name;

/// Whether it is TOML, which has no `None`: a table leaves one out, and an array fails.
#[inline]
pub(super) fn lacks_none<Error>() -> bool {
    let name = type_name::<Error>();
    name.starts_with("toml::") || name.starts_with("toml_edit::")
}

/// Whether it takes an error that a `None` has caused, however deep, for a reason to leave an entry out.
#[inline]
pub(super) fn swallows_none<Error>() -> bool {
    // TOML also walks a value with a serializer whose errors are its findings.
    lacks_none::<Error>() && type_name::<Error>().ends_with("::Error")
}

/// Whether a string can be read as bytes, which spares checking that it is UTF-8.
#[inline(always)]
pub(super) fn has_strings_as_bytes<Error>() -> bool {
    type_name::<Error>().starts_with("postcard::")
}
