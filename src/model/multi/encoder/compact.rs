//! The installed form of the publisher's encoder: one safetensors file.
//!
//! It holds the word embeddings in bytes, the first layers in half precision, and the vocabulary.
//! Nothing of ours is in it, so it serves any adapters that are trained on those layers.

use std::collections::{BTreeMap, HashMap};
use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use half::f16;
use memmap2::Mmap;
use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensorError, SafeTensors};

use super::pieces::Vocabulary;
use crate::model::multi::network::{MAPS, Matrix, Rounded, Tensors, floats};

const VERSION: &str = "1";
const LAYERS: usize = 8;
/// RoBERTa numbers its positions from here.
const FIRST_POSITION: usize = 2;

/// Where downloads are kept. `None` on an account without a home folder.
pub fn cache_folder() -> Option<PathBuf> {
    let chosen = std::env::var_os("TREEBANK_LS_CACHE").filter(|folder| !folder.is_empty()).map(PathBuf::from);
    chosen.or_else(|| Some(dirs::cache_dir()?.join("treebank-ls")))
}

/// Where the encoder is installed.
pub fn encoder_path() -> Option<PathBuf> {
    Some(cache_folder()?.join("multi").join("encoder.safetensors"))
}

pub fn map(path: &Path) -> io::Result<Mmap> {
    // SAFETY: we replace these files by renaming, and never change one in place.
    unsafe { Mmap::map(&File::open(path)?) }
}

pub fn read(bytes: &[u8]) -> Result<Tensors<'_>, String> {
    let tensors = Tensors::read(bytes)?;
    match tensors.note("version") {
        Some(version) if version == VERSION => Ok(tensors),
        _ => Err("another release of treebank-ls installed it".into()),
    }
}

fn checksum<'a>(tensors: impl Iterator<Item = (&'a str, &'a [u8])>) -> String {
    let mut hasher = crc32fast::Hasher::new();
    tensors.collect::<BTreeMap<_, _>>().values().for_each(|bytes| hasher.update(bytes));
    hasher.finalize().to_string()
}

/// Whether the file is as `convert` wrote it. This reads all of it.
pub fn is_intact(path: &Path) -> bool {
    let check = |bytes: &[u8]| {
        let tensors = SafeTensors::deserialize(bytes).ok()?;
        Some(
            read(bytes).ok()?.note("crc32")?
                == checksum(tensors.iter().map(|(name, view)| (name, view.data()))),
        )
    };
    map(path).is_ok_and(|bytes| check(&bytes) == Some(true))
}

#[derive(Default)]
struct Output(Vec<(String, Dtype, Vec<usize>, Vec<u8>)>);

impl Output {
    fn floats(&mut self, name: String, matrix: &Matrix) {
        let bytes = matrix.values().iter().flat_map(|value| value.to_le_bytes()).collect();
        self.0.push((name, Dtype::F32, matrix.shape().into(), bytes));
    }

    fn halves(&mut self, name: String, matrix: &Matrix) {
        let bytes = matrix.values().iter().flat_map(|&value| f16::from_f32(value).to_le_bytes()).collect();
        self.0.push((name, Dtype::F16, matrix.shape().into(), bytes));
    }

    fn write(&self, path: &Path) -> io::Result<()> {
        let sum = checksum(self.0.iter().map(|(name, _, _, bytes)| (name.as_str(), &bytes[..])));
        let notes = HashMap::from([("version".to_owned(), VERSION.to_owned()), ("crc32".to_owned(), sum)]);
        let views = self
            .0
            .iter()
            .map(|(name, dtype, shape, bytes)| Ok((name, TensorView::new(*dtype, shape.clone(), bytes)?)));
        let written = views
            .collect::<Result<Vec<_>, SafeTensorError>>()
            .and_then(|views| safetensors::serialize_to_file(views, Some(notes), path));
        written.map_err(|error| match error {
            SafeTensorError::IoError(error) => error,
            other => io::Error::other(other),
        })?;
        File::options().write(true).open(path)?.sync_all()
    }
}

/// Converts the publisher's `model.safetensors` and `tokenizer.json`, and writes the result to `path`.
pub fn convert(weights: &Path, tokenizer: &Path, path: &Path) -> io::Result<()> {
    let (weights, tokenizer) = (map(weights)?, std::fs::read(tokenizer)?);
    let output = Tensors::read(&weights).and_then(|source| converted(&source, &tokenizer));
    output.map_err(|cause| io::Error::new(io::ErrorKind::InvalidData, cause))?.write(path)
}

fn converted(source: &Tensors, tokenizer: &[u8]) -> Result<Output, String> {
    let mut output = Output::default();
    let vocabulary = Vocabulary::convert(tokenizer)?;
    output.0.push(("vocabulary".into(), Dtype::U8, vec![vocabulary.len()], vocabulary));

    let (_, width, table) = source.raw("roberta.embeddings.word_embeddings.weight")?;
    let (mut steps, mut bytes) = (Vec::new(), Vec::with_capacity(table.len() / 4));
    for row in table.chunks_exact(4 * width) {
        let (step, row) = Rounded::new(width, &floats(row)).into_parts();
        steps.extend(step);
        bytes.extend(row);
    }
    output.0.push(("pieces".into(), Dtype::I8, vec![steps.len(), width], bytes));
    output.floats("pieces.steps".into(), &Matrix::new(steps.len(), steps));

    let positions = source.matrix("roberta.embeddings.position_embeddings.weight", None, Some(width))?;
    let mut positions =
        Matrix::new(width, positions.values().get(FIRST_POSITION * width..).unwrap_or_default().to_vec());
    positions.add_to_each_row(&source.vector("roberta.embeddings.token_type_embeddings.weight", width)?);
    output.floats("positions".into(), &positions);

    // Each part of ours is one or more of the publisher's, stacked.
    let mut parts = vec![("norm".to_owned(), vec!["roberta.embeddings.LayerNorm".to_owned()])];
    for layer in 0..source.count("roberta.encoder.layer", "output.dense.weight").min(LAYERS) {
        let theirs: [&[&str]; 6] = [
            &["attention.self.query", "attention.self.key", "attention.self.value"],
            &["attention.output.dense"],
            &["intermediate.dense"],
            &["output.dense"],
            &["attention.output.LayerNorm"],
            &["output.LayerNorm"],
        ];
        for (ours, theirs) in MAPS.into_iter().chain(["attended", "output"]).zip(theirs) {
            let theirs = theirs.iter().map(|part| format!("roberta.encoder.layer.{layer}.{part}"));
            parts.push((format!("encoder.{layer}.{ours}"), theirs.collect()));
        }
    }
    for (ours, theirs) in parts {
        let (mut weights, mut bias) = (Vec::new(), Vec::new());
        for name in theirs {
            weights.extend_from_slice(source.any(&format!("{name}.weight"))?.values());
            bias.extend_from_slice(source.any(&format!("{name}.bias"))?.values());
        }
        if weights.len() == bias.len() {
            output.floats(format!("{ours}.weight"), &Matrix::new(bias.len(), weights));
        } else if weights.len().is_multiple_of(bias.len()) {
            output.halves(format!("{ours}.weight"), &Matrix::new(weights.len() / bias.len(), weights));
        }
        output.floats(format!("{ours}.bias"), &Matrix::new(bias.len(), bias));
    }
    Ok(output)
}
