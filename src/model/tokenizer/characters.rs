//! What Unicode says about a character, whatever the language.

use unicode_properties::{GeneralCategory as Category, UnicodeGeneralCategory};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Class {
    /// Beyond either end of the paragraph.
    #[default]
    Edge,
    Lower,
    Upper,
    /// A letter of a script without capitals.
    Caseless,
    Ideograph,
    Digit,
    /// Punctuation that can end a sentence.
    Terminal,
    Comma,
    Opening,
    Closing,
    Quote,
    Dash,
    Punctuation,
    Symbol,
}

impl Class {
    pub fn of(c: char) -> Self {
        match c {
            'a'..='z' => Self::Lower,
            'A'..='Z' => Self::Upper,
            '0'..='9' => Self::Digit,
            '.' | '!' | '?' | '…' | '‼' | '⁇' | '⁈' | '⁉' | '؟' | '۔' | '।' | '॥' | '։' | '።' | '፧' | '။'
            | '។' | '།' | '᙮' | '᠃' | '。' | '！' | '？' | '｡' => Self::Terminal,
            ',' | ';' | ':' | '،' | '؛' | '፣' | '、' | '，' | '；' | '：' => Self::Comma,
            '"' | '\'' => Self::Quote,
            '¿' | '¡' => Self::Opening,
            '\u{3400}'..='\u{9fff}' | '\u{f900}'..='\u{faff}' | '\u{20000}'..='\u{3ffff}' => Self::Ideograph,
            _ => match c.general_category() {
                Category::LowercaseLetter => Self::Lower,
                Category::UppercaseLetter | Category::TitlecaseLetter => Self::Upper,
                Category::OtherLetter | Category::ModifierLetter | Category::LetterNumber => Self::Caseless,
                Category::DecimalNumber => Self::Digit,
                Category::OpenPunctuation => Self::Opening,
                Category::ClosePunctuation => Self::Closing,
                // Languages disagree on which of these open a quotation and which close it.
                Category::InitialPunctuation | Category::FinalPunctuation => Self::Quote,
                Category::DashPunctuation | Category::ConnectorPunctuation => Self::Dash,
                Category::OtherPunctuation => Self::Punctuation,
                _ => Self::Symbol,
            },
        }
    }

    pub fn is_letter(self) -> bool {
        matches!(self, Self::Lower | Self::Upper | Self::Caseless)
    }

    pub fn is_alphanumeric(self) -> bool {
        self.is_letter() || self == Self::Digit
    }
}

/// Whether a character lies between tokens. No cell of a CoNLL file may hold a control character.
pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || c.is_control() || c == '\u{feff}'
}

/// One character for one, without differences of case and typography.
pub fn fold(c: char) -> char {
    match c {
        _ if c.is_ascii() => c.to_ascii_lowercase(),
        '’' | '‘' => '\'',
        '“' | '”' | '„' => '"',
        _ => c.to_lowercase().next().unwrap_or(c),
    }
}

/// A rough name for a letter's script: its block of 128 code points.
pub fn block(c: char) -> u32 {
    match c {
        '\u{ac00}'..='\u{d7a3}' => 0xac00 >> 7,
        _ => u32::from(c) >> 7,
    }
}

/// Whether a character belongs to a script that is written without spaces.
pub fn is_written_solid(c: char) -> bool {
    Class::of(c) == Class::Ideograph
        || matches!(c, '\u{e00}'..='\u{109f}' | '\u{1780}'..='\u{17ff}' | '\u{3000}'..='\u{30ff}' | '\u{ff01}'..='\u{ff9f}')
}
