//! The spaces between tokens, in `SpaceAfter` and in `# text`.

use super::draft::{Draft, Key};
use super::{Outcome, refuse};
use crate::conll::items::{NO_SPACE, attribute};
use crate::conll::{Column, write};

/// What follows a token: in the text, and as MISC records it.
pub(super) struct Spacing {
    pub gap: String,
    items: Vec<String>,
}

impl Spacing {
    pub fn new(has_space: bool) -> Self {
        match has_space {
            true => Self { gap: " ".to_owned(), items: Vec::new() },
            false => Self { gap: String::new(), items: vec![NO_SPACE.to_owned()] },
        }
    }
}

impl Draft<'_> {
    /// The white space after each token but the last, if the tokens spell the text.
    pub fn gaps_in_text(&self, part: &[Key]) -> Option<Vec<(Key, String)>> {
        let (_, mut rest) = self.find_comment(part, "text")?;
        let mut gaps = Vec::new();
        for token in self.tokens_in(part) {
            let after = rest.strip_prefix(self.form(token))?;
            rest = after.trim_start();
            gaps.push((token, after[..after.len() - rest.len()].to_owned()));
        }
        gaps.pop();
        rest.is_empty().then_some(gaps)
    }

    pub fn read_gaps(&mut self, part: &[Key]) {
        for token in self.tokens_in(part) {
            self[token].gap = Spacing::new(self.records_space(token)).gap;
        }
        match self.gaps_in_text(part) {
            Some(gaps) => gaps.into_iter().for_each(|(token, gap)| self[token].gap = gap),
            None => self.was_aligned &= self.find_comment(part, "text").is_none(),
        }
    }

    pub fn records_space(&self, token: Key) -> bool {
        !self.get(token, Column::Misc).split('|').any(|item| item == NO_SPACE)
    }

    /// Removes a token's spacing, to be given to another.
    pub fn take_spacing(&mut self, token: Key) -> Spacing {
        let is_spacing = |item: &String| matches!(attribute(item), "SpaceAfter" | "SpacesAfter");
        let (items, others): (Vec<_>, Vec<_>) =
            self.list(token, Column::Misc).into_iter().partition(is_spacing);
        if !items.is_empty() {
            self.set_list(token, Column::Misc, &others);
        }
        Spacing { gap: std::mem::replace(&mut self[token].gap, " ".to_owned()), items }
    }

    pub fn set_spacing(&mut self, token: Key, spacing: Spacing) {
        let misc = self.list(token, Column::Misc);
        self.take_spacing(token);
        self[token].gap = spacing.gap;
        for item in spacing.items {
            self.add_to_list(token, Column::Misc, item);
        }
        // The same items keep their order.
        let now = self.list(token, Column::Misc);
        if now.len() == misc.len() && now.iter().all(|item| misc.contains(item)) {
            self.set_list(token, Column::Misc, &misc);
        }
    }

    pub fn spell(&self, part: &[Key]) -> String {
        let tokens = self.tokens_in(part);
        let text: String = tokens.iter().flat_map(|&token| [self.form(token), &self[token].gap]).collect();
        text.trim_end().to_owned()
    }

    /// Rewrites `# text` if the tokens now spell something else.
    pub fn respell(&mut self) -> Outcome<()> {
        let parts = self.parts();
        let spelled: Vec<String> = parts.iter().map(|part| self.spell(part)).collect();
        if spelled == self.spelled {
            return Ok(());
        } else if !self.was_aligned {
            return refuse("The words do not spell `# text`, so it cannot be kept right; mend that first");
        }
        for (part, text) in parts.iter().zip(spelled) {
            if let Some((line, _)) = self.find_comment(part, "text").filter(|&(_, old)| old != text) {
                self[line].cells = vec![write::comment("text", &text)];
            }
        }
        Ok(())
    }
}
