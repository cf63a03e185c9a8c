//! A phrase-structure tree.

use crate::conll::Text;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tree {
    /// Without function tags and indices. The outer bracket's is empty.
    pub(super) label: Text,
    pub(super) content: Content,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Word(Text),
    Phrase(Vec<Tree>),
}

impl Tree {
    pub(super) fn phrase(label: &str, children: Vec<Self>) -> Self {
        Self { label: label.into(), content: Content::Phrase(children) }
    }

    pub(super) fn children(&self) -> &[Self] {
        match &self.content {
            Content::Word(_) => &[],
            Content::Phrase(children) => children,
        }
    }

    pub(super) fn form(&self) -> Option<&str> {
        match &self.content {
            Content::Word(form) => Some(form),
            Content::Phrase(_) => None,
        }
    }

    /// Whether its label is one of these, which spaces part.
    pub(super) fn is(&self, labels: &str) -> bool {
        labels.split(' ').any(|label| label == self.label)
    }

    pub(super) fn length(&self) -> usize {
        usize::from(self.form().is_some()) + self.children().iter().map(Self::length).sum::<usize>()
    }

    pub fn has_conjunction(&self) -> bool {
        self.is("CC CONJP") || self.children().iter().any(Self::has_conjunction)
    }

    /// The constituents that traces leave empty go too.
    pub(super) fn without_traces(self) -> Option<Self> {
        match self.content {
            _ if self.label == "-NONE-" => None,
            Content::Word(_) => Some(self),
            Content::Phrase(children) => {
                let children: Vec<_> = children.into_iter().filter_map(Self::without_traces).collect();
                (!children.is_empty()).then(|| Self::phrase(&self.label, children))
            }
        }
    }

    /// Visits each phrase's label and children, from the bottom up.
    pub(super) fn change_phrases(&mut self, change: &impl Fn(&mut Text, &mut Vec<Self>)) {
        if let Content::Phrase(children) = &mut self.content {
            children.iter_mut().for_each(|child| child.change_phrases(change));
            change(&mut self.label, children);
        }
    }
}
