//! A tiny encoder in the publisher's format, and a base on top of it. Their weights are random.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use fastrand::Rng;
use safetensors::Dtype;
use safetensors::tensor::TensorView;
use serde_json::json;

use crate::model::file::{Surroundings, decode_in, select};
use crate::model::multi::network::{MAPS, Matrix, RANGES};
use crate::model::multi::{LanguageData, build_multi, convert_encoder};
use crate::model::toy::{self, quietly};
use crate::model::{LoadError, Model};

const WIDTH: usize = 64;
const WORD_WIDTH: usize = 32;
const LAYERS: usize = 2;

struct Weights(Rng, Vec<(String, Vec<usize>, Vec<u8>)>);

impl Weights {
    fn add(&mut self, name: &str, [rows, columns]: [usize; 2], mean: f32, deviation: f32) {
        let values = Matrix::random(rows, columns, deviation, &mut self.0);
        let bytes = values.values().iter().flat_map(|value| (value + mean).to_le_bytes()).collect();
        self.1.push((name.into(), vec![rows, columns], bytes));
    }

    fn affine(&mut self, name: &str, inputs: usize, outputs: usize) {
        self.add(&format!("{name}.weight"), [outputs, inputs], 0.0, 0.5 / (inputs as f32).sqrt());
        self.add(&format!("{name}.bias"), [1, outputs], 0.0, 0.05);
    }

    fn norm(&mut self, name: &str, width: usize) {
        self.add(&format!("{name}.weight"), [1, width], 1.0, 0.1);
        self.add(&format!("{name}.bias"), [1, width], 0.0, 0.1);
    }

    fn scaling(&mut self, prefix: &str, width: usize) {
        self.add(&format!("{prefix}centre"), [1, width], 0.0, 0.1);
        self.add(&format!("{prefix}scale"), [1, width], 0.8, 0.2);
    }

    fn bytes(&self, labels: String) -> Vec<u8> {
        let views = self
            .1
            .iter()
            .map(|(name, shape, bytes)| (name, TensorView::new(Dtype::F32, shape.clone(), bytes).unwrap()));
        safetensors::serialize(views, Some(HashMap::from([("labels".into(), labels)]))).unwrap()
    }
}

/// The bytes of `model.safetensors` and of `tokenizer.json`.
pub fn published() -> [Vec<u8>; 2] {
    let special = ["<s>", "<pad>", "</s>", "<unk>"];
    let pieces = special.into_iter().chain([",", ".", "▁", "us", "om", "it"]).map(String::from);
    let pieces: Vec<String> = pieces.chain(('a'..='z').map(String::from)).chain(["<mask>".into()]).collect();
    let added = |(id, content)| json!({ "id": id, "content": content, "special": true, "single_word": false, "lstrip": false, "rstrip": false, "normalized": false });
    let tokenizer = json!({
        "version": "1.0",
        "added_tokens": special.into_iter().enumerate().map(added).collect::<Vec<_>>(),
        "pre_tokenizer": { "type": "Metaspace", "replacement": "▁", "add_prefix_space": true },
        "model": { "type": "Unigram", "unk_id": 3, "vocab": pieces.iter().map(|piece| json!([piece, -3.0])).collect::<Vec<_>>() },
    });

    let mut weights = Weights(Rng::with_seed(1), Vec::new());
    for (table, rows) in [("word", pieces.len()), ("position", 514), ("token_type", 1)] {
        weights.add(
            &format!("roberta.embeddings.{table}_embeddings.weight"),
            [rows, WIDTH],
            0.0,
            if table == "word" { 1.0 } else { 0.2 },
        );
    }
    weights.norm("roberta.embeddings.LayerNorm", WIDTH);
    for at in (0..LAYERS).map(|layer| format!("roberta.encoder.layer.{layer}")) {
        for part in ["self.query", "self.key", "self.value", "output.dense"] {
            weights.affine(&format!("{at}.attention.{part}"), WIDTH, WIDTH);
        }
        weights.affine(&format!("{at}.intermediate.dense"), WIDTH, 2 * WIDTH);
        weights.affine(&format!("{at}.output.dense"), 2 * WIDTH, WIDTH);
        weights.norm(&format!("{at}.attention.output.LayerNorm"), WIDTH);
        weights.norm(&format!("{at}.output.LayerNorm"), WIDTH);
    }
    [weights.bytes(String::new()), tokenizer.to_string().into_bytes()]
}

/// What the recipe would export, for the one language `xx`.
fn network(seed: u64) -> Vec<u8> {
    const SIZES: [[usize; 2]; 4] = [[1, 3], [1, 1], [1, 2], [2, 1]];
    let mut weights = Weights(Rng::with_seed(seed), Vec::new());
    for layer in 0..LAYERS {
        for (map, [inputs, outputs]) in MAPS.into_iter().zip(SIZES) {
            let at = format!("encoder.{layer}.{map}.");
            weights.add(&format!("{at}down"), [2, inputs * WIDTH], 0.0, 0.1);
            weights.add(&format!("{at}up"), [2, outputs * WIDTH], 0.0, 0.1);
            weights.add(&format!("{at}shift"), [1, outputs * WIDTH], 0.0, 0.1);
            weights.scaling(&at, inputs * WIDTH);
        }
    }
    weights.add("mix", [1, LAYERS], 0.5, 0.1);
    weights.scaling("", WIDTH);
    weights.affine("project", 2 * WIDTH, WORD_WIDTH);
    for at in ["tagger.0", "parser.0"] {
        for (map, [inputs, outputs]) in MAPS.into_iter().zip(SIZES) {
            weights.affine(&format!("{at}.{map}"), inputs * WORD_WIDTH, outputs * WORD_WIDTH);
        }
        weights.norm(&format!("{at}.attended"), WORD_WIDTH);
        weights.norm(&format!("{at}.output"), WORD_WIDTH);
        weights.add(&format!("{at}.distances"), [2, RANGES], 0.0, 1.0);
    }
    let (upos, features) = (["ADJ", "ADV", "NOUN", "PUNCT", "VERB"], ["Case=Acc", "Case=Nom"]);
    let relations = ["advmod", "amod", "nsubj", "nsubj:pass", "obj", "punct", "root"];
    weights.affine("tags", WORD_WIDTH, upos.len() + features.len());
    weights.add("given", [upos.len() + features.len(), WORD_WIDTH], 0.0, 0.5);
    weights.affine("languages", WORD_WIDTH, 1);
    weights.affine("arcs", WORD_WIDTH, 2 * (16 + RANGES));
    weights.affine("pairs", WORD_WIDTH, 2 * 16);
    weights.add("pair_distances", [RANGES, 16], 0.0, 0.5);
    weights.affine("relations", 16, relations.len());
    weights.bytes(
        json!({ "upos": upos, "features": features, "relations": relations, "languages": ["xx"] })
            .to_string(),
    )
}

pub struct Tiny {
    pub folder: tempfile::TempDir,
    pub encoder: PathBuf,
    pub bytes: Vec<u8>,
    pub base: Model,
}

pub fn open(
    bytes: &[u8],
    encoder: &Path,
    base: &dyn Fn() -> Result<Model, LoadError>,
) -> Result<Model, LoadError> {
    select("tiny", decode_in("tiny", bytes, &Surroundings { encoder: Some(encoder), base })?.into(), None)
}

impl Tiny {
    pub fn new(seed: u64) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let [weights, tokenizer, encoder] =
            ["weights", "tokenizer", "encoder"].map(|name| folder.path().join(name));
        [&weights, &tokenizer]
            .into_iter()
            .zip(published())
            .for_each(|(path, bytes)| std::fs::write(path, bytes).unwrap());
        convert_encoder(&weights, &tokenizer, &encoder).unwrap();
        let (train, held_out) = (toy::treebank(100, 8), toy::treebank(20, 9));
        let data = [LanguageData { code: "xx".into(), name: "Toy".into(), train, held_out }];
        let bytes = build_multi(&network(seed), Some(&encoder), &data, &quietly).unwrap();
        let base = open(&bytes, &encoder, &|| unreachable!("a base has no base")).unwrap();
        Self { folder, encoder, bytes, base }
    }

    /// Opens a model that was adapted from this base.
    pub fn open(&self, bytes: &[u8]) -> Result<Model, LoadError> {
        open(bytes, &self.encoder, &|| Ok(self.base.clone()))
    }
}
