//! UTF-8 with stray bytes in it, as pasting from an older file leaves. Those are read as Windows-1252.

use rustc_hash::FxHashMap;

use super::Encoding;

/// Whether at least as many characters are sound UTF-8 as not, ASCII aside.
pub(super) fn is_mostly_utf_8(bytes: &[u8]) -> bool {
    let sound = bytes.utf8_chunks().flat_map(|chunk| chunk.valid().chars()).filter(|c| !c.is_ascii());
    sound.count() >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

pub(super) fn decode(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text.extend(Encoding::WINDOWS_1252.decode(chunk.invalid()));
    }
    text
}

/// An edited text as UTF-8, but that each cell which is still as in `original` keeps its bytes.
pub(super) fn encode(edited: &str, original: &[u8]) -> Vec<u8> {
    let known: FxHashMap<_, _> = cells(original).collect();
    cells(edited.as_bytes())
        .flat_map(|(key, bytes)| known.get(&key).copied().unwrap_or(bytes))
        .copied()
        .collect()
}

/// Each cell with what ends it, under a key that edits elsewhere leave alone: its row's first cell,
/// its place in the row, and its text.
fn cells(bytes: &[u8]) -> impl Iterator<Item = ((String, usize, String), &[u8])> {
    bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r')).flat_map(|line| {
        let cells = line.split_inclusive(|&byte| byte == b'\t');
        let first = cells.clone().next().map(decode).unwrap_or_default();
        cells.enumerate().map(move |(place, cell)| ((first.clone(), place, decode(cell)), cell))
    })
}
