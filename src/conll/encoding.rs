//! Character encodings: telling them from bytes, and converting both ways.

use std::fmt;
use std::str::FromStr;

/// An encoding, parsed from a label such as `utf-16le`, `latin1`, `cp1251` or `gbk`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Encoding(Family);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Family {
    /// UTF-8, or an older encoding in which ASCII stands for itself.
    Narrow(&'static encoding_rs::Encoding),
    /// UTF-16 or UTF-32, by the bytes in a code unit.
    Wide { unit: usize, is_big_endian: bool },
}

const fn wide(unit: usize, is_big_endian: bool) -> Encoding {
    Encoding(Family::Wide { unit, is_big_endian })
}

/// UTF-32 comes first, since its little-endian mark starts with that of UTF-16.
const WIDE: [Encoding; 4] = [wide(4, false), wide(4, true), wide(2, false), wide(2, true)];

impl Encoding {
    pub const UTF_8: Self = Self(Family::Narrow(&encoding_rs::UTF_8_INIT));
    /// It contains Latin-1, and maps every byte to a character and back.
    pub(super) const WINDOWS_1252: Self = Self(Family::Narrow(&encoding_rs::WINDOWS_1252_INIT));

    pub(super) fn narrow(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(Family::Narrow(encoding))
    }

    /// The wide encoding whose byte-order mark starts these bytes.
    pub(super) fn marked(bytes: &[u8]) -> Option<Self> {
        WIDE.into_iter().find(|encoding| encoding.units(bytes).next() == Some(0xfeff))
    }

    /// The wide encoding in which these bytes have spaces, tabs or line ends, and no NUL.
    pub(super) fn unmarked(bytes: &[u8]) -> Option<Self> {
        let is_utf_8 = str::from_utf8(bytes).err().is_none_or(|error| error.error_len().is_none());
        let controls = bytes.iter().filter(|&&byte| byte < b'\t').count();
        if !bytes.contains(&0) || is_utf_8 && 10 * controls < bytes.len() {
            return None;
        }
        let score = |encoding: &Self| {
            let is_text = encoding.units(bytes).all(|unit| unit != 0 && unit <= 0x10_ffff);
            let ascii = encoding.units(bytes).filter(|unit| matches!(unit, 9 | 10 | 13 | 32..127)).count();
            // In narrow text with a stray NUL, next to no unit is ASCII.
            if is_text && 100 * ascii * encoding.unit() >= bytes.len() { ascii } else { 0 }
        };
        let line_ends = bytes.iter().filter(|&&byte| byte == b'\n').count();
        let nuls = bytes.iter().filter(|&&byte| byte == 0).count();
        WIDE.into_iter().max_by_key(score).filter(|encoding| score(encoding) > 0 && nuls >= line_ends / 2)
    }

    /// The bytes in a code unit.
    pub(super) fn unit(self) -> usize {
        match self.0 {
            Family::Narrow(_) => 1,
            Family::Wide { unit, .. } => unit,
        }
    }

    pub(super) fn units(self, bytes: &[u8]) -> impl Iterator<Item = u32> {
        let push = |value: u32, byte: &u8| value << 8 | u32::from(*byte);
        bytes.chunks_exact(self.unit()).map(move |unit| match self.0 {
            Family::Wide { is_big_endian: true, .. } => unit.iter().fold(0, push),
            _ => unit.iter().rev().fold(0, push),
        })
    }

    /// `None` if the bytes are malformed.
    pub(super) fn decode(self, bytes: &[u8]) -> Option<String> {
        match self.0 {
            Family::Narrow(encoding) => {
                encoding.decode_without_bom_handling_and_without_replacement(bytes).map(String::from)
            }
            Family::Wide { unit, .. } if !bytes.len().is_multiple_of(unit) => None,
            Family::Wide { unit: 2, .. } => {
                char::decode_utf16(self.units(bytes).map(|unit| unit as u16)).map(Result::ok).collect()
            }
            Family::Wide { .. } => self.units(bytes).map(char::from_u32).collect(),
        }
    }

    /// `None` if the encoding lacks one of the characters.
    pub(super) fn encode(self, text: &str) -> Option<Vec<u8>> {
        let (unit, is_big_endian) = match self.0 {
            Family::Wide { unit, is_big_endian } => (unit, is_big_endian),
            Family::Narrow(encoding) => {
                let (bytes, _, is_lossy) = encoding.encode(text);
                return (!is_lossy).then(|| bytes.into_owned());
            }
        };
        let mut bytes = Vec::with_capacity(unit * text.len());
        let push = |value: u32| match is_big_endian {
            true => bytes.extend(&value.to_be_bytes()[4 - unit..]),
            false => bytes.extend(&value.to_le_bytes()[..unit]),
        };
        if unit == 2 {
            text.encode_utf16().map(u32::from).for_each(push);
        } else {
            text.chars().map(u32::from).for_each(push);
        }
        Some(bytes)
    }
}

impl FromStr for Encoding {
    type Err = String;

    fn from_str(label: &str) -> Result<Self, String> {
        let label = label.trim().to_ascii_lowercase();
        let bare = label.replace(['-', '_'], "");
        let spellings =
            [label.clone(), label.replace('_', "-"), bare.clone(), bare.replace("cp", "windows-")];
        match bare.as_str() {
            "utf16" | "utf16le" => Ok(wide(2, false)),
            "utf16be" => Ok(wide(2, true)),
            "utf32" | "utf32le" => Ok(wide(4, false)),
            "utf32be" => Ok(wide(4, true)),
            "utf8sig" => Ok(Self::UTF_8),
            "macroman" => Ok(Self(Family::Narrow(encoding_rs::MACINTOSH))),
            "cp932" => Ok(Self(Family::Narrow(encoding_rs::SHIFT_JIS))),
            "cp936" => Ok(Self(Family::Narrow(encoding_rs::GBK))),
            _ => spellings
                .iter()
                .find_map(|spelling| encoding_rs::Encoding::for_label(spelling.as_bytes()))
                .filter(|encoding| encoding.is_ascii_compatible())
                .map(|encoding| Self(Family::Narrow(encoding)))
                .ok_or_else(|| {
                    "unknown encoding; try utf-8, utf-16le, latin1, windows-1251 or gbk".to_owned()
                }),
        }
    }
}

impl fmt::Display for Encoding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            _ if *self == Self::WINDOWS_1252 => f.write_str("Windows-1252 (Latin-1)"),
            Family::Narrow(encoding) => f.write_str(encoding.name()),
            Family::Wide { unit, is_big_endian } => {
                write!(f, "UTF-{}{}", 8 * unit, if is_big_endian { "BE" } else { "LE" })
            }
        }
    }
}
