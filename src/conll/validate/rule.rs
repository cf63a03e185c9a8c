//! Every rule, with the description that users see. `docs/rules.md` is tested against this table.

use super::Severity;
use crate::conll::Scheme;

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

            /// Its severity in a UD file.
            pub fn severity(self) -> Severity {
                match self { $(Self::$name => Severity::$severity,)* }
            }

            fn scope(self) -> Scope {
                match self { $(Self::$name => Scope::$scope,)* }
            }
        }
    };
}

/// Which files a rule holds for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Scope {
    Any,
    Ud,
}

rules! {
    Encoding "encoding" Error Any "A file is in UTF-8."
    InvalidUtf "invalid-utf" Error Any "No letter has been lost to the replacement character, U+FFFD."
    UnknownFormat "unknown-format" Error Any "A file is a treebank whose columns are known or declared."
    ByteOrderMark "byte-order-mark" Error Any "A file has no byte-order mark, at its start or anywhere else."
    NonUnixNewline "non-unix-newline" Error Any "Lines end with LF alone."
    UnicodeNormalization "unicode-normalization" Error Any "Accents are composed (Unicode NFC)."
    QuotedCells "quoted-cells" Error Any "Cells have no quotation marks from a spreadsheet around them."
    CommaSeparated "comma-separated" Error Any "Tabs stand between cells, and not commas or semicolons."
    DecimalNumbers "decimal-numbers" Error Any "IDs and heads are not written as `3.0`."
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
    LeadingWhitespace "leading-whitespace" Error Any "No FORM, LEMMA or MISC starts with a space."
    TrailingWhitespace "trailing-whitespace" Error Any "No FORM, LEMMA or MISC ends with a space, nor does a row."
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
    MissingSentId "missing-sent-id" Error Ud "A sentence has a comment `# sent_id = …`."
    InvalidSentId "invalid-sent-id" Error Ud "A `sent_id` follows `=`, and holds no space."
    MultipleSentId "multiple-sent-id" Error Any "A sentence has only one `sent_id`."
    SlashInSentId "slash-in-sent-id" Error Ud "A `sent_id` has at most one slash."
    MultipleNewdoc "multiple-newdoc" Error Ud "A sentence has at most one `# newdoc`."
    MultipleNewpar "multiple-newpar" Error Ud "A sentence has at most one `# newpar`."
    InvalidParallelId "invalid-parallel-id" Error Ud "A `parallel_id` looks like `corpus/12`, perhaps with `/alt1`, `/part1` or `/alt1part1`."
    MultipleParallelId "multiple-parallel-id" Error Ud "A sentence has at most one `parallel_id`."
    NonUniqueParallelId "non-unique-parallel-id" Error Ud "No two sentences have the same `parallel_id`."
    ParallelIdAlt "parallel-id-alt" Error Ud "The alternatives of a parallel sentence are all numbered, from `alt1` up."
    ParallelIdPart "parallel-id-part" Error Ud "The parts of a parallel sentence are all numbered, from `part1` up."
    MissingText "missing-text" Error Ud "A sentence has a comment `# text = …`."
    MultipleText "multiple-text" Error Any "A sentence has only one `# text`."
    EmptyText "empty-text" Error Ud "`# text` is not empty."
    TextTrailingWhitespace "text-trailing-whitespace" Error Ud "`# text` does not end with a space."
    TextFormMismatch "text-form-mismatch" Error Any "The tokens spell `# text`."
    TextExtraChars "text-extra-chars" Error Any "`# text` ends with the last token."
    MissingSpaceafter "missing-spaceafter" Error Ud "A token that no space follows in `# text` has `SpaceAfter=No`."
    SpaceafterValue "spaceafter-value" Error Ud "The only value of `SpaceAfter` is `No`."
    NospaceafterYes "nospaceafter-yes" Error Ud "`SpaceAfter=No` has replaced `NoSpaceAfter=Yes`."
    SpaceafterMwtNode "spaceafter-mwt-node" Error Ud "`SpaceAfter=No` goes on a multiword token, not on its words."
    SpaceafterEmptyNode "spaceafter-empty-node" Error Ud "An empty node has no `SpaceAfter=No`."
    SpaceafterNewdocpar "spaceafter-newdocpar" Error Ud "No `SpaceAfter=No` comes directly before a new paragraph or document."
    EmptyMisc "empty-misc" Warning Ud "MISC has no empty item."
    EmptyMiscKey "empty-misc-key" Warning Ud "No MISC item starts with `=`."
    MiscExtraSpace "misc-extra-space" Warning Ud "No name or value in MISC starts or ends with a space."
    MiscAttrTypo "misc-attr-typo" Warning Ud "Well-known MISC attributes have their usual capitals."
    RepeatedMisc "repeated-misc" Error Ud "A well-known MISC attribute occurs once in its cell."
    MwtNonemptyField "mwt-nonempty-field" Error Ud "A multiword token has only a FORM, MISC and perhaps `Typo=Yes`."
    EmptyNodeNonemptyField "empty-node-nonempty-field" Error Ud "An empty node has no HEAD and no DEPREL."
    UnknownUpos "unknown-upos" Error Ud "UPOS is one of the 17 universal tags."
    InvalidFeature "invalid-feature" Error Ud "A feature looks like `Case=Nom`, `PronType=Int,Rel` or `Number[psor]=Sing`."
    UnsortedFeatures "unsorted-features" Error Ud "Features are in alphabetical order."
    RepeatedFeature "repeated-feature" Error Ud "A feature occurs once in its cell."
    UnsortedFeatureValues "unsorted-feature-values" Error Ud "A feature’s values are in alphabetical order."
    RepeatedFeatureValue "repeated-feature-value" Error Ud "A feature has each value once."
    InvalidDeprel "invalid-deprel" Error Ud "DEPREL is in small English letters, with at most one subtype after a colon."
    UnknownUdeprel "unknown-udeprel" Error Ud "DEPREL is one of the 37 universal relations, or a subtype of one."
    InvalidDeps "invalid-deps" Error Ud "DEPS lists pairs such as `4:nsubj`, with a bar between each two."
    InvalidEhead "invalid-ehead" Error Ud "A head in DEPS looks like `3` or `3.1`."
    UnknownEhead "unknown-ehead" Error Any "A head in DEPS names a word or an empty node that the sentence has."
    InvalidEdeprel "invalid-edeprel" Error Ud "A relation in DEPS is in small letters: relation, then perhaps subtype, marker and case."
    UnknownEudeprel "unknown-eudeprel" Error Ud "A relation in DEPS is universal or `ref`, or a subtype of one."
    UnsortedDeps "unsorted-deps" Error Ud "DEPS is sorted by head."
    UnsortedDeps2 "unsorted-deps-2" Error Ud "Edges from one head are sorted by relation."
    RepeatedDeps "repeated-deps" Error Ud "DEPS has each edge once."
    DepsSelfLoop "deps-self-loop" Error Ud "No node is its own head in DEPS."
    UnconnectedEgraph "unconnected-egraph" Error Ud "The enhanced graph reaches every node from the root."
    EdepsOnlySometimes "edeps-only-sometimes" Error Ud "Either every sentence has an enhanced graph, or none has."
    EdepsIdenticalToBasicTrees "edeps-identical-to-basic-trees" Error Ud "A file’s enhanced graphs add something to its basic trees."
    EnhancedZeroIsNotRoot "enhanced-0-is-not-root" Error Ud "In DEPS, an edge from 0 is `root`."
    EnhancedRootIsNotZero "enhanced-root-is-not-0" Error Ud "In DEPS, a `root` edge comes from 0."
    EorphanAfterEmptyNode "eorphan-after-empty-node" Error Ud "A file that has empty nodes has no `orphan` in DEPS."
    EmptyNodeAfterEorphan "empty-node-after-eorphan" Error Ud "A file that has `orphan` in DEPS has no empty nodes."
    ZeroIsNotRoot "0-is-not-root" Error Ud "The word with HEAD 0 has the relation `root`."
    RootIsNotZero "root-is-not-0" Error Ud "A word with the relation `root` has HEAD 0."
    RelUposAdvmod "rel-upos-advmod" Error Ud "An `advmod` is ADV, ADJ, CCONJ, DET, PART or SYM."
    RelUposAux "rel-upos-aux" Error Ud "An `aux` is AUX."
    RelUposCase "rel-upos-case" Error Ud "A `case` is not ADJ, AUX, DET, NUM, PRON or PROPN."
    RelUposCc "rel-upos-cc" Error Ud "A `cc` is not ADJ, AUX, DET, INTJ, NOUN, NUM, PRON, PROPN or VERB."
    RelUposCop "rel-upos-cop" Error Ud "A `cop` is AUX, DET, PRON or SYM."
    RelUposDet "rel-upos-det" Error Ud "A `det` is DET or PRON."
    RelUposExpl "rel-upos-expl" Error Ud "An `expl` is PRON, DET or PART."
    RelUposFixed "rel-upos-fixed" Error Ud "No word of a fixed expression is PROPN."
    RelUposMark "rel-upos-mark" Error Ud "A `mark` is not ADJ, AUX, DET, INTJ, NOUN, NUM, PRON or PROPN."
    RelUposNummod "rel-upos-nummod" Error Ud "A `nummod` is NUM, NOUN or SYM."
    RelUposPunct "rel-upos-punct" Error Ud "A `punct` is PUNCT."
    UposRelPunct "upos-rel-punct" Error Ud "A PUNCT is a `punct`, or the root."
    PronDetWithoutProntype "pron-det-without-prontype" Warning Ud "A PRON or DET has a `PronType`."
    VerbformFinWithoutMood "verbform-fin-without-mood" Warning Ud "A word with `VerbForm=Fin` has a `Mood`."
    FlatForeignUposFeats "flat-foreign-upos-feats" Warning Ud "Words joined by `flat:foreign` are X, with `Foreign=Yes` as their only feature."
    RightToLeftAppos "right-to-left-appos" Error Ud "An `appos` comes after its head."
    RightToLeftConj "right-to-left-conj" Error Ud "A `conj` comes after its head."
    RightToLeftFixed "right-to-left-fixed" Error Ud "A `fixed` comes after its head."
    RightToLeftFlat "right-to-left-flat" Error Ud "A `flat` comes after its head."
    RightToLeftGoeswith "right-to-left-goeswith" Error Ud "A `goeswith` comes after its head."
    TooManySubjects "too-many-subjects" Error Ud "A predicate has one subject, apart from those marked `:outer`, or `Subject=Outer` in MISC."
    TooManyObjects "too-many-objects" Error Ud "A predicate has one `obj`."
    OblShouldBeNmod "obl-should-be-nmod" Error Ud "A nominal that is not a predicate takes `nmod`, not `obl`."
    OrphanParent "orphan-parent" Warning Ud "An `orphan` depends on a word that stands in for an elided predicate."
    LeafAuxCop "leaf-aux-cop" Error Ud "An `aux` or `cop` has no dependents, but for negation, coordination and the like."
    LeafCc "leaf-cc" Error Ud "A `cc` has no dependents, but for negation, conjuncts and the like."
    LeafClf "leaf-clf" Error Ud "A `clf` has no dependents, but for adverbials, coordination and the like."
    LeafDet "leaf-det" Error Ud "A `det` has only light modifiers; a possessive one may have `acl`, `appos` and `nmod` too."
    LeafFixed "leaf-fixed" Error Ud "The later words of a fixed expression have no dependents, but for negation, conjuncts and the like."
    LeafGoeswith "leaf-goeswith" Error Ud "A `goeswith` has no dependents, but for negation."
    LeafMarkCase "leaf-mark-case" Error Ud "A `mark` or `case` has no dependents, but for adverbials, coordination and the like."
    LeafPunct "leaf-punct" Error Ud "Only punctuation depends on a `punct`."
    PunctIsNonproj "punct-is-nonproj" Error Ud "Punctuation is attached projectively."
    PunctCausesNonproj "punct-causes-nonproj" Error Ud "Punctuation makes no other arc non-projective."
    FixedGap "fixed-gap" Warning Ud "Only punctuation stands between the words of a fixed expression."
    FixedWithoutExtpos "fixed-without-extpos" Warning Ud "The head of a fixed expression has an `ExtPos`."
    GoeswithGap "goeswith-gap" Error Ud "The parts of a broken word directly follow its first part."
    GoeswithNospace "goeswith-nospace" Error Ud "The parts of a broken word have spaces between them."
    GoeswithMissingTypo "goeswith-missing-typo" Error Ud "The first part of a broken word has `Typo=Yes`."
    GoeswithLemma "goeswith-lemma" Error Ud "The later parts of a broken word have no lemma."
    GoeswithUpos "goeswith-upos" Error Ud "The later parts of a broken word are X."
    GoeswithFeats "goeswith-feats" Error Ud "The later parts of a broken word have no features."
    GoeswithEdeps "goeswith-edeps" Error Ud "The later parts of a broken word have only their `goeswith` edge in DEPS."
    StaleDeps "stale-deps" Warning Ud "A word’s only edge in DEPS follows its HEAD, unless ellipsis or a relative clause is the reason."
    InvalidWordWithSpace "invalid-word-with-space" Error Ud "Level 4: a FORM or LEMMA with a space is of a kind that UD lists for the language."
    FeatureUnknown "feature-unknown" Error Ud "Level 4: a feature is documented for the language."
    FeatureNotPermitted "feature-not-permitted" Error Ud "Level 4: a feature is permitted in the language."
    FeatureValueUnknown "feature-value-unknown" Error Ud "Level 4: a feature’s value is documented for the language."
    FeatureUposNotPermitted "feature-upos-not-permitted" Error Ud "Level 4: the language permits a feature with the word’s UPOS."
    FeatureValueUposNotPermitted "feature-value-upos-not-permitted" Error Ud "Level 4: the language permits a feature’s value with the word’s UPOS."
    MwtTypoRepeatedAtWord "mwt-typo-repeated-at-word" Error Ud "Level 4: `Typo` is not on both a multiword token and its word."
    UnknownLang "unknown-lang" Warning Ud "Level 4: `Lang` in MISC names a language that UD knows."
    UnknownDeprel "unknown-deprel" Error Ud "Level 4: DEPREL, with its subtype, is permitted in the language."
    UnknownEdeprel "unknown-edeprel" Error Ud "Level 4: a relation in DEPS, with its case marker, is permitted in the language."
    AuxLemma "aux-lemma" Error Ud "Level 5: an AUX has the lemma of one of the language’s auxiliaries."
    CopLemma "cop-lemma" Error Ud "Level 5: a `cop` has the lemma of one of the language’s copulas."
    UndeclaredTag "undeclared-tag" Error Any "UPOS is among the project’s `tags`, and XPOS among its `xpos`, where it declares those."
    UndeclaredRelation "undeclared-relation" Error Any "DEPREL is among the project’s `relations`, where it declares those."
    UndeclaredFeature "undeclared-feature" Error Any "Each feature is among the project’s `features`, where it declares those."
}

impl Rule {
    pub(in crate::conll) fn holds_for(self, scheme: Scheme) -> bool {
        scheme == Scheme::Ud || self.scope() == Scope::Any
    }

    pub fn from_code(code: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|rule| rule.code() == code)
    }
}
