//! Matching two sequences of words.

use std::hash::Hash;

use similar::algorithms::{Capture, lcs};
use similar::{DiffOp, DiffTag};

/// The pairs of indices in a longest common subsequence. Of equally long ones, it is the one that
/// skips items of `first` first, as the CoNLL 2018 evaluation does.
pub fn common_subsequence<T: Eq + Hash>(first: &[T], second: &[T]) -> Vec<(usize, usize)> {
    // The crate would match a common end before anything else, so each side gets an end of its own.
    let [first, second] = [(first, false), (second, true)]
        .map(|(items, end)| items.iter().map(Ok).chain([Err(end)]).collect::<Vec<_>>());
    let mut steps = Capture::new();
    let Ok(()) = lcs::diff(&mut steps, &first, 0..first.len(), &second, 0..second.len());
    let equal = steps.ops().iter().map(DiffOp::as_tag_tuple).filter(|step| step.0 == DiffTag::Equal);
    equal.flat_map(|(_, first, second)| first.zip(second)).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn ties_go_as_in_the_shared_task() {
        let pairs =
            |first: &str, second: &str| super::common_subsequence(first.as_bytes(), second.as_bytes());
        assert_eq!(pairs("ab", "ba"), [(1, 0)]);
        assert_eq!(pairs("xa", "aa"), [(1, 0)]);
        assert_eq!(pairs("abcd", "xbyd"), [(1, 1), (3, 3)]);
        assert_eq!(pairs("", "a"), []);
    }
}
