//! The parser's section of a model file: a version, then the parts of the model, in postcard.

use super::Eisner;
use super::estimate::{Counts, Weights};
use super::labeller::Labeller;
use super::table::{MOST_WORDS, Sizes};
use super::tagset::Tagset;
use super::vocabulary::Vocabulary;
use crate::model::Kind;

pub const VERSION: u32 = 2;
/// The same layout, for a model of refined tags, whose counts an earlier release would misread.
const REFINED_VERSION: u32 = 3;

pub fn encode(model: &Eisner) -> postcard::Result<Vec<u8>> {
    let weights: Vec<(&str, &Weights)> =
        model.kinds.iter().map(|(kind, weights)| (kind.name(), weights)).collect();
    let tables: Vec<&[u8]> = model.counts.tables.iter().map(|table| &table.packed[..]).collect();
    let version = if model.tagset.is_refined() { REFINED_VERSION } else { VERSION };
    postcard::to_stdvec(&(version, weights, &model.vocabulary, &model.tagset, tables, &model.labeller))
}

type Parts<'a> = (Vec<(&'a str, Weights)>, Vocabulary, Tagset, Vec<&'a [u8]>, Labeller);

/// Checks everything that later code indexes or divides by. A table checks itself when it is unpacked.
pub fn decode(bytes: &[u8], kinds: &[Kind]) -> Result<Eisner, String> {
    let require =
        |sound: bool, what: &str| if sound { Ok(()) } else { Err(format!("its {what} are damaged")) };
    let (version, bytes): (u32, _) = postcard::take_from_bytes(bytes).map_err(|error| error.to_string())?;
    if !(VERSION..=REFINED_VERSION).contains(&version) {
        return Err(format!(
            "its counts have format version {version}, and this release reads {VERSION} and {REFINED_VERSION}"
        ));
    }
    let (weights, vocabulary, tagset, tables, labeller): Parts =
        postcard::from_bytes(bytes).map_err(|error| error.to_string())?;
    let tagset = tagset.refined(version == REFINED_VERSION);
    let same_kinds = weights.iter().map(|entry| entry.0).eq(kinds.iter().map(|kind| kind.name()));
    require(same_kinds && !kinds.is_empty() && !kinds.contains(&Kind::Crf), "kinds")?;
    require(weights.iter().all(|entry| entry.1.is_sound()), "weights")?;
    require(vocabulary.size() <= MOST_WORDS, "words")?;
    require(tagset.is_sound(), "tags")?;
    require(labeller.is_sound(), "relations")?;
    let mut counts = Counts::new(kinds, Sizes { words: vocabulary.size(), tags: tagset.size() });
    require(tables.len() == counts.tables.len(), "counts")?;
    counts.tables.iter_mut().zip(tables).for_each(|(table, packed)| table.packed = packed.to_vec());
    let kinds = kinds.iter().copied().zip(weights.into_iter().map(|entry| entry.1)).collect();
    Ok(Eisner { kinds, vocabulary, tagset, counts, labeller })
}
