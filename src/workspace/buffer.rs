//! A document's text, cut into blocks that each carry their own results.

use std::hash::{DefaultHasher, Hasher};
use std::ops::Range;

use ropey::Rope;
use rustc_hash::FxHashMap;

use crate::analysis::Unit;
use crate::conll::{Line, blocks, lines};

/// A place as an editor gives it. It may lie beyond its line or the text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Cursor {
    pub line: Line,
    pub column: u32,
}

/// A sentence, or a paragraph of plain text, with the blank lines after it.
pub struct Block<T> {
    /// It stays with the block while that is moved or edited.
    pub id: u32,
    pub first_line: Line,
    start: usize,
    hash: u64,
    pub results: T,
}

pub struct Buffer<T> {
    rope: Rope,
    pub blocks: Vec<Block<T>>,
    indices: FxHashMap<u32, usize>,
    next_id: u32,
}

/// What an edit did to the list of blocks.
pub struct Splice<T> {
    /// The blocks at `old` gave way to those at `new`, which starts at the same index.
    pub old: Range<usize>,
    pub new: Range<usize>,
    /// The blocks among `new` whose text is new. Each has the results of the block it replaced, or none.
    pub changed: Vec<usize>,
    pub removed: Vec<Block<T>>,
    /// Whether any block was added, removed or moved past another.
    pub is_reordered: bool,
}

impl<T: Default> Buffer<T> {
    pub fn new(text: &str) -> Self {
        let mut buffer = Self {
            rope: Rope::from_str(text),
            blocks: Vec::new(),
            indices: FxHashMap::default(),
            next_id: 0,
        };
        buffer.splice(0..0, text, 0, Line(0));
        buffer
    }

    /// A snapshot, which costs nothing.
    pub fn rope(&self) -> Rope {
        self.rope.clone()
    }

    pub fn bytes(&self, index: usize) -> Range<usize> {
        self.blocks[index].start..self.blocks.get(index + 1).map_or(self.rope.len_bytes(), |next| next.start)
    }

    pub fn text(&self, index: usize) -> String {
        self.rope.byte_slice(self.bytes(index)).into()
    }

    /// At least the first `bytes` bytes.
    pub fn start(&self, bytes: usize) -> String {
        let end = self.rope.byte_to_char(self.rope.len_bytes().min(bytes + 4));
        self.rope.slice(..end).into()
    }

    pub fn len(&self) -> usize {
        self.rope.len_bytes()
    }

    pub fn line_count(&self) -> u32 {
        self.rope.len_lines() as u32
    }

    pub fn index_of(&self, id: u32) -> Option<usize> {
        self.indices.get(&id).copied()
    }

    /// The block that holds a line, or the last.
    pub fn index_at(&self, line: Line) -> usize {
        self.blocks.partition_point(|block| block.first_line <= line).saturating_sub(1)
    }

    /// A cursor past the end of its line is at that end, and one inside a character is before it.
    pub fn offset(&self, cursor: Cursor, unit: Unit) -> usize {
        let Some(line) = self.rope.get_line(cursor.line.index()) else { return self.len() };
        let ending = line
            .bytes_at(line.len_bytes())
            .reversed()
            .take_while(|byte| matches!(byte, b'\n' | b'\r'))
            .count();
        let (line, column) = (line.byte_slice(..line.len_bytes() - ending), cursor.column as usize);
        let characters = match unit {
            Unit::Utf8 => line.byte_to_char(column.min(line.len_bytes())),
            Unit::Utf16 => line.utf16_cu_to_char(column.min(line.len_utf16_cu())),
        };
        self.rope.line_to_byte(cursor.line.index()) + line.char_to_byte(characters)
    }

    /// Replaces some bytes, and splits again only the blocks that this can affect.
    pub fn edit(&mut self, bytes: Range<usize>, text: &str) -> Splice<T> {
        let line = |byte| self.rope.byte_to_line(byte);
        let first = self.index_at(Line::at(line(bytes.start).saturating_sub(1))).saturating_sub(1);
        let last = self.index_at(Line::at(line(bytes.end) + 1));
        let old = first..self.blocks.len().min(last + 1);
        let region = if old.is_empty() { 0..0 } else { self.bytes(first).start..self.bytes(last).end };
        let (old_lines, growth) = (self.line_count(), text.len().wrapping_sub(bytes.len()));

        let characters = self.rope.byte_to_char(bytes.start)..self.rope.byte_to_char(bytes.end);
        if bytes == (0..self.len()) {
            self.rope = Rope::from_str(text);
            return self.splice(old, text, 0, Line(0));
        }
        self.rope.remove(characters.clone());
        self.rope.insert(characters.start, text);

        let more_lines = self.line_count().wrapping_sub(old_lines);
        for block in &mut self.blocks[old.end..] {
            block.start = block.start.wrapping_add(growth);
            block.first_line = Line(block.first_line.0.wrapping_add(more_lines));
        }
        let changed = String::from(self.rope.byte_slice(region.start..region.end.wrapping_add(growth)));
        self.splice(old, &changed, region.start, self.blocks[first].first_line)
    }

    fn splice(&mut self, old: Range<usize>, text: &str, mut start: usize, mut first_line: Line) -> Splice<T> {
        let mut new: Vec<Block<T>> = Vec::new();
        for block in blocks(text) {
            let mut hasher = DefaultHasher::new();
            hasher.write(block.as_bytes());
            new.push(Block { id: 0, first_line, start, hash: hasher.finish(), results: T::default() });
            start += block.len();
            first_line = first_line.plus(lines(block).count());
        }
        let range = old.start..old.start + new.len();
        let mut former: Vec<Option<Block<T>>> = self.blocks.splice(old.clone(), new).map(Some).collect();

        let mut by_hash = FxHashMap::<u64, Vec<usize>>::default();
        for (place, block) in former.iter().flatten().enumerate().collect::<Vec<_>>().into_iter().rev() {
            by_hash.entry(block.hash).or_default().push(place);
        }
        let mut changed = Vec::new();
        for index in range.clone() {
            let block = &mut self.blocks[index];
            match by_hash.get_mut(&block.hash).and_then(Vec::pop).and_then(|place| former[place].take()) {
                Some(same) => (block.id, block.results) = (same.id, same.results),
                None => changed.push(index),
            }
        }
        let mut left = former.into_iter().flatten();
        for &index in &changed {
            let fresh = || {
                self.next_id += 1;
                (self.next_id, T::default())
            };
            let heir = left.next().map_or_else(fresh, |block| (block.id, block.results));
            (self.blocks[index].id, self.blocks[index].results) = heir;
        }

        let is_reordered =
            range != old || range.clone().any(|index| self.index_of(self.blocks[index].id) != Some(index));
        if is_reordered {
            self.indices.clear();
            self.indices.extend(self.blocks.iter().enumerate().map(|(index, block)| (block.id, index)));
        }
        Splice { old, new: range, changed, removed: left.collect(), is_reordered }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn shape(buffer: &Buffer<()>) -> Vec<(Line, String)> {
        (0..buffer.blocks.len()).map(|index| (buffer.blocks[index].first_line, buffer.text(index))).collect()
    }

    #[test]
    fn an_edit_changes_only_the_block_that_it_touches() {
        let mut buffer = Buffer::<()>::new("a\n\nb\n\nc\n\n");
        let id = buffer.blocks[1].id;
        let splice = buffer.edit(3..4, "x\ny");
        assert_eq!((splice.changed, splice.is_reordered, buffer.blocks[1].id), (vec![1], false, id));
    }

    #[test]
    fn cursors_are_clamped() {
        let buffer = Buffer::<()>::new("a😀\u{2028}b\r\nc");
        let offset = |line, column, unit| buffer.offset(Cursor { line: Line(line), column }, unit);
        assert_eq!([2, 3, 4, 99].map(|column| offset(0, column, Unit::Utf16)), [1, 5, 8, 9]);
        assert_eq!(
            [offset(0, 3, Unit::Utf8), offset(1, 0, Unit::Utf8), offset(7, 7, Unit::Utf8)],
            [1, 11, 12]
        );
    }

    proptest! {
        #![proptest_config(crate::workspace::tests::seeded(1000))]

        #[test]
        fn edits_leave_the_blocks_of_a_fresh_buffer(
            edits in prop::collection::vec((0..9_u32, 0..4_u32, 0..3_u32, 0..4_u32, "(1|2|1\n# newpar\n|😀| |\n|\n\n|\r|\r\n|\u{feff}|# sent_id){0,8}"), 1..12),
        ) {
            let mut buffer = Buffer::<()>::new("");
            for (line, column, lines, end, text) in edits {
                let [from, to] = [(line, column), (line + lines, end)].map(|(line, column)| buffer.offset(Cursor { line: Line(line), column }, Unit::Utf16));
                buffer.edit(from.min(to)..from.max(to), &text);
                prop_assert_eq!(shape(&buffer), shape(&Buffer::new(&buffer.rope.to_string())));
            }
        }
    }
}
