//! Characters by name, for `\N{...}` in source and for the builtins alike.

/// The character with a Unicode name or alias, whatever its case and spacing.
pub fn character_named(name: &str) -> Option<char> {
    // The library looks at what precedes a hyphen, even a leading one.
    let is_plausible = name.starts_with(|ch: char| ch.is_ascii_alphabetic());
    is_plausible.then(|| unicode_names2::character(name)).flatten()
}
