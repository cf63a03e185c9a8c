//! Changing a treebank file in place: some of its blocks, in its own encoding, and all at once or not at all.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};

use super::input::Input;
use crate::analysis::unified_diff;
use crate::conll::{Block, BlockReader, Dialect, Edit, LARGEST_FILE, ReadError, apply};
use crate::disk::write_atomically;
use crate::project::has_treebank_extension;

pub struct Revision {
    path: PathBuf,
    /// `None` for plain text.
    dialect: Option<Dialect>,
    /// Each with its new text, if it has one.
    blocks: Vec<(Block, Option<String>)>,
}

impl Revision {
    pub fn read(path: &Path, input: &Input) -> anyhow::Result<Self> {
        let columns = input.columns_of(path)?;
        let read = || -> Result<_, ReadError> {
            let file = std::fs::File::open(path)?;
            if file.metadata()?.len() > LARGEST_FILE {
                return Err(ReadError::TooLarge);
            }
            let reader = BlockReader::new(file, input.encoding)?;
            Ok((reader.dialect(columns.as_ref()), reader.collect::<Result<Vec<Block>, _>>()?))
        };
        let (dialect, blocks) = read().with_context(|| format!("cannot read {}", path.display()))?;
        blocks.iter().filter_map(|block| block.fault.as_ref()).for_each(|fault| input.warn(path, fault));
        let dialect = dialect.or_else(|| has_treebank_extension(path).then(Dialect::default));
        Ok(Self {
            path: path.to_owned(),
            dialect,
            blocks: blocks.into_iter().map(|block| (block, None)).collect(),
        })
    }

    pub fn dialect(&self) -> Option<&Dialect> {
        self.dialect.as_ref()
    }

    pub fn texts(&self) -> impl Iterator<Item = &str> {
        self.blocks.iter().map(|(block, _)| block.text.as_str())
    }

    /// It fails if the file's encoding cannot hold the result.
    pub fn edit(&mut self, index: usize, edits: &[Edit]) -> anyhow::Result<()> {
        let (block, new) = &mut self.blocks[index];
        let text = apply(&block.text, edits);
        ensure!(
            block.encode(&text).is_some(),
            "{}:{}: {} cannot hold the new text; save the file as UTF-8",
            self.path.display(),
            block.first_line.number(),
            block.encoding()
        );
        *new = Some(text).filter(|text| *text != block.text);
        Ok(())
    }

    /// How many blocks have a new text.
    pub fn changed(&self) -> usize {
        self.blocks.iter().filter(|(_, new)| new.is_some()).count()
    }

    pub fn diff(&self) -> String {
        unified_diff(
            &self.path.display().to_string(),
            self.blocks.iter().map(|(block, new)| (block.text.as_str(), new.as_deref())),
        )
    }

    pub fn check_writable(&self) -> anyhow::Result<()> {
        let about =
            std::fs::metadata(&self.path).with_context(|| format!("cannot write {}", self.path.display()))?;
        ensure!(about.is_file(), "cannot write {}: it is no ordinary file", self.path.display());
        ensure!(!about.permissions().readonly(), "cannot write {}: it is read-only", self.path.display());
        Ok(())
    }

    pub fn save(&self) -> anyhow::Result<()> {
        self.check_writable()?;
        let save = || {
            let old: Vec<&[u8]> = self.blocks.iter().map(|(block, _)| block.bytes()).collect();
            ensure!(std::fs::read(&self.path)? == old.concat(), "it has changed since it was read");
            let new =
                self.blocks.iter().map(|(block, new)| block.encode(new.as_ref().unwrap_or(&block.text)));
            let new = new.collect::<Option<Vec<_>>>().context("its encoding cannot hold the new text")?;
            Ok(write_atomically(&self.path, &new.concat())?)
        };
        save().with_context(|| format!("cannot write {}", self.path.display()))
    }
}
