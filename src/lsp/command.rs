//! The names of the server's commands. `docs/protocol.md` describes each.

use clap::ValueEnum;

use super::transport::NAME;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[cfg_attr(test, derive(ts_rs::TS), ts(rename_all = "camelCase"))]
#[value(rename_all = "camelCase")]
pub enum Command {
    ListModels,
    SwitchModel,
    Learn,
    CancelLearning,
    SetSensitivity,
    SetGold,
    NextError,
    ServeText,
    ConvertToConllu,
    Reattach,
    AcceptWord,
    AcceptSentence,
    Reparse,
    MarkReviewed,
    Keep,
    TakeGold,
    TakeSide,
    SplitWord,
    MergeWords,
    InsertWord,
    DeleteWord,
    MakeToken,
    DissolveToken,
    SplitSentence,
    JoinSentences,
    Renumber,
    Repair,
    SetCell,
    SetEdge,
    SetNote,
    AcceptAndNext,
    FindSentence,
    Undo,
    Redo,
    Offer,
    SetUp,
    Search,
    FindSimilar,
    Rewrite,
    FixAll,
    DownloadUdData,
}

impl Command {
    pub fn all() -> impl Iterator<Item = Self> {
        Self::value_variants().iter().copied()
    }

    pub fn full_name(self) -> String {
        format!("{NAME}.{}", self.to_possible_value().unwrap_or_default().get_name())
    }
}
