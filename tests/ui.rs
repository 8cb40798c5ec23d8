//! Programs that must not compile, and the errors that they give.
#![cfg(all(
    feature = "serde",
    feature = "stackful",
    feature = "stream",
    feature = "warn-fallback"
))]

#[test]
fn compile_errors() {
    trybuild::TestCases::new().compile_fail("tests/ui/**/*.rs");
}
