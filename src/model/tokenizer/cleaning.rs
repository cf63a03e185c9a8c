//! Taking out of a text what a page or a terminal has put into its words.

use std::ops::Range;

const SOFT_HYPHEN: char = '\u{ad}';
const ESCAPE: char = '\u{1b}';
const BACKSPACE: char = '\u{8}';

/// A text without soft hyphens, colour codes, overstriking, and the breaks of words over line ends.
pub struct Cleaned {
    text: String,
    /// For each cut, its offset in the clean text, and how many bytes have been cut up to there.
    cuts: Vec<(usize, usize)>,
}

impl Cleaned {
    /// `None` if there is nothing to take out. A hyphen between words that `knows`, and that make no word
    /// together, is the text's own.
    pub fn of(written: &str, knows: impl Fn(&str) -> bool) -> Option<Self> {
        let (mut cleaned, mut done) = (Self { text: String::new(), cuts: Vec::new() }, 0);
        for (at, mark) in written.match_indices([SOFT_HYPHEN, ESCAPE, BACKSPACE, '-', '\u{2010}']) {
            if at < done {
                continue;
            }
            let (before, after) = (&written[done..at], &written[at + mark.len()..]);
            let end = at + mark.len();
            let cut = match mark.chars().next()? {
                ESCAPE => at..end + code_length(after),
                BACKSPACE => at - before.chars().next_back().map_or(0, char::len_utf8)..end,
                SOFT_HYPHEN => at..end + line_break(after).unwrap_or(0),
                _ => {
                    let Some(gap) = line_break(after) else { continue };
                    let is_letter = |letter: char| {
                        letter.is_alphabetic() || unicode_normalization::char::is_combining_mark(letter)
                    };
                    let first = &written[written[..at].trim_end_matches(is_letter).len()..at];
                    let second = after[gap..].split(|letter| !is_letter(letter)).next()?;
                    if first.is_empty() || second.is_empty() {
                        continue;
                    }
                    let is_name =
                        second.starts_with(char::is_uppercase) && first.ends_with(char::is_lowercase);
                    let is_compound = is_name
                        || written.contains(&format!("{first}{mark}{second}"))
                        || knows(first) && knows(second) && !knows(&format!("{first}{second}"));
                    (if is_compound { end } else { at })..end + gap
                }
            };
            cleaned.text += &written[done..cut.start];
            cleaned.cuts.push((cleaned.text.len(), cut.end - cleaned.text.len()));
            done = cut.end;
        }
        (done > 0).then(|| Self { text: cleaned.text + &written[done..], ..cleaned })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// Where some bytes of the clean text were written.
    pub fn written(&self, span: Range<usize>) -> Range<usize> {
        let shift = |count: usize| count.checked_sub(1).map_or(0, |last| self.cuts[last].1);
        let start = span.start + shift(self.cuts.partition_point(|cut| cut.0 <= span.start));
        start..start.max(span.end + shift(self.cuts.partition_point(|cut| cut.0 < span.end)))
    }
}

/// The length of the white space that the text starts with, if that holds exactly one line end.
fn line_break(text: &str) -> Option<usize> {
    let gap = &text[..text.len() - text.trim_start().len()];
    let ends = gap.matches('\n').count().max(gap.matches('\r').count());
    (ends == 1 && gap.len() < text.len()).then_some(gap.len())
}

/// The length of a terminal's code, after its escape character.
fn code_length(text: &str) -> usize {
    let until = |is_last: fn(&u8) -> bool| {
        text.bytes().skip(1).take(2000).position(|byte| is_last(&byte)).map(|at| at + 2)
    };
    let length = match text.as_bytes() {
        [b'[', ..] => until(|byte| !matches!(byte, 0x20..=0x3f))
            .filter(|&end| text.as_bytes()[end - 1].is_ascii_graphic()),
        [b']', ..] => {
            until(|byte| matches!(byte, 7 | 0x1b)).map(|end| end + usize::from(text[end..].starts_with('\\')))
        }
        [b'(' | b')', last, ..] if last.is_ascii_graphic() => Some(2),
        _ => None,
    };
    length.unwrap_or(0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_made_whole_and_keep_their_places() {
        let written = "\u{1b}[1;31mAnno-\r\n tation\u{1b}[0m of well-\nknown sen\u{ad}\n\u{c}ten\u{ad}ces, B\u{8}Bo - 1-\n2 a-\n\nb";
        let cleaned = Cleaned::of(written, |word| ["well", "known"].contains(&word)).unwrap();
        assert_eq!(cleaned.text(), "Annotation of well-known sentences, Bo - 1-\n2 a-\n\nb");
        assert_eq!([0..10, 11..13].map(|span| &written[cleaned.written(span)]), ["Anno-\r\n tation", "of"]);
        assert!(Cleaned::of("a well-known text", |_| true).is_none());
    }
}
