//! Gives a replacement the case of the text that it replaces, by the rules of VS Code.

/// What a match does that has no letter with a case, such as `42`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Caseless {
    ChangesNothing,
    CountsAsUpper,
}

/// `new` in the case of `old`.
///
/// If they have the same number of hyphens, or else of underscores, each part follows its own:
/// `Foo-BAR` makes `one-two` into `One-TWO`. If that holds for both separators, neither counts.
pub(super) fn in_case_of(old: &str, new: &str, caseless: Caseless) -> String {
    let splits_alike = |separator: &char| {
        old.contains(*separator)
            && old.matches(*separator).count() == new.matches(*separator).count()
    };
    let mut separators = ['-', '_'].into_iter().filter(splits_alike);
    if let (Some(separator), None) = (separators.next(), separators.next()) {
        let parts = old.split(separator).zip(new.split(separator));
        let parts: Vec<String> = parts
            .map(|(old, new)| in_case_of(old, new, caseless))
            .collect();
        return parts.join(separator.encode_utf8(&mut [0; 4]));
    }
    let (Some(old_first), Some(new_first)) = (old.chars().next(), new.chars().next()) else {
        return new.into();
    };
    let new_rest = new[new_first.len_utf8()..].chars();
    match (old.to_uppercase() == old, old.to_lowercase() == old) {
        (true, true) if caseless == Caseless::ChangesNothing => new.into(),
        (true, _) => new.to_uppercase(),
        (_, true) => new.to_lowercase(),
        _ if old_first.to_lowercase().ne([old_first]) => {
            new_first.to_uppercase().chain(new_rest).collect()
        }
        _ if old_first.to_uppercase().ne([old_first]) => {
            new_first.to_lowercase().chain(new_rest).collect()
        }
        _ => new.into(),
    }
}
