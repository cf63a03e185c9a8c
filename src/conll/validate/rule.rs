//! Every rule, with the description that users see. `docs/rules.md` is tested against this table.

use super::Severity;

macro_rules! rules {
    ($($name:ident $code:literal $severity:ident $scope:ident $description:literal)*) => {
        /// A rule of the file format or of the UD guidelines.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub enum Rule {
            $(#[doc = $description] $name,)*
        }

        impl Rule {
            pub const ALL: &[Self] = &[$(Self::$name,)*];

            /// The finding's code. Where the UD validator has the same test, it is that test's ID.
            pub fn code(self) -> &'static str {
                match self { $(Self::$name => $code,)* }
            }

            /// What the rule asks for, in one sentence.
            pub fn description(self) -> &'static str {
                match self { $(Self::$name => $description,)* }
            }

            pub(super) fn severity(self) -> Severity {
                match self { $(Self::$name => Severity::$severity,)* }
            }

            pub(super) fn scope(self) -> Scope {
                match self { $(Self::$name => Scope::$scope,)* }
            }
        }
    };
}

/// Which files a rule holds for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Scope {
    Any,
    Ud,
}

rules! {
    Encoding "encoding" Error Any "A file is in UTF-8."
    ByteOrderMark "byte-order-mark" Error Any "A file has no byte-order mark, at its start or anywhere else."
    NonUnixNewline "non-unix-newline" Error Any "Lines end with LF alone."
    UnicodeNormalization "unicode-normalization" Error Any "Accents are composed (Unicode NFC)."
    QuotedCells "quoted-cells" Error Any "Cells have no quotation marks from a spreadsheet around them."
    HeaderRow "header-row" Error Any "No row names the columns."
    MergeConflict "merge-conflict" Error Any "No markers of a git conflict are left."
    PseudoEmptyLine "pseudo-empty-line" Error Any "The line between sentences has no spaces or tabs."
    MissingEmptyLine "missing-empty-line" Error Any "A blank line follows every sentence, the last one too."
    EmptySentence "empty-sentence" Error Any "Each blank line ends a sentence that has words."
    InvalidLine "invalid-line" Error Any "A line is a comment, a row that starts with an ID, or blank."
    MisplacedComment "misplaced-comment" Error Any "Comments come before a sentence's rows."
    LineTooLong "line-too-long" Error Any "A line has at most 200,000 bytes."
    SentenceTooLong "sentence-too-long" Warning Any "Models and guidelines are applied to sentences of up to 1,000 words."
    NumberOfColumns "number-of-columns" Error Any "A row has one cell for each column, with a tab between each two."
    EmptyColumn "empty-column" Error Any "A cell without a value has `_`."
    LeadingWhitespace "leading-whitespace" Error Any "No cell starts with a space."
    TrailingWhitespace "trailing-whitespace" Error Any "No cell ends with a space."
    RepeatedWhitespace "repeated-whitespace" Error Any "No cell has two spaces in a row."
    InvalidWhitespace "invalid-whitespace" Error Any "Only FORM, LEMMA and MISC may hold a space."
    InvalidWhitespaceMwt "invalid-whitespace-mwt" Error Ud "A multiword token's FORM holds no space."
    InvalidWordId "invalid-word-id" Error Any "An ID looks like `3`, `3-4` or `3.1`."
    WordIdSequence "word-id-sequence" Error Any "Words are numbered 1, 2, 3 and so on."
    ReversedWordInterval "reversed-word-interval" Error Any "A range goes from the earlier word to the later."
    WordIntervalOut "word-interval-out" Error Any "A range ends within its sentence."
    MisplacedWordInterval "misplaced-word-interval" Error Any "A multiword token comes directly before its first word."
    OverlappingWordIntervals "overlapping-word-intervals" Error Any "No word belongs to two multiword tokens."
    MisplacedEmptyNode "misplaced-empty-node" Error Any "The empty nodes `3.1`, `3.2` and so on directly follow word 3."
    Gap "gap" Warning Any "Every word has its UPOS, HEAD and DEPREL."
    InvalidHead "invalid-head" Error Any "HEAD is the ID of one word, or 0."
    UnknownHead "unknown-head" Error Any "HEAD names a word that the sentence has."
    HeadSelfLoop "head-self-loop" Error Any "No word is its own head."
    MultipleRoots "multiple-roots" Error Any "One word has HEAD 0. CoNLL-X, CoNLL 2009 and Malt-TAB allow several."
    NonTree "non-tree" Error Any "Heads form no cycle."
    NonUniqueSentId "non-unique-sent-id" Error Any "No two sentences have the same `sent_id`."
}

impl Rule {
    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.code() == code)
    }
}
