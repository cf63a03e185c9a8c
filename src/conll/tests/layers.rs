//! Random surgery on sentences that carry every known layer.
//!
//! No letter occurs twice, so a span is known by the letters that it covers, however its words are cut.

use std::collections::BTreeMap;

use proptest::prelude::*;

use super::properties::{config, format_faults};
use super::*;

const NAMED: &str = "
    # global.columns = ID FORM LEMMA UPOS XPOS FEATS HEAD DEPREL DEPS MISC PARSEME:MWE NER UP:ARGSPANS ROLES
    # global.Entity = eid-etype-head-other
    # sent_id = s1
    # text = abc def ghi jkl mno pqr
    # speaker_id = A
    # text_en = one
    1 abc _ DET _ _ 2 det 2:det AlignBegin=1|AlignEnd=2|Entity=(e1-animal-2 * B-PER _ (ARG0*
    2 def _ NOUN _ _ 3 nsubj 3:nsubj|5:nsubj AlignBegin=3|AlignEnd=4|Entity=e1) * I-PER _ *)
    3 ghi _ VERB _ _ 0 root 0:root AlignBegin=5|AlignEnd=6 1:VID O A0:1-2|A1:5-6 (V*)
    4 jkl _ ADV _ _ 3 advmod 3:advmod AlignBegin=7|AlignEnd=8 * O _ *
    5 mno _ VERB _ _ 3 xcomp 3:xcomp AlignBegin=9|AlignEnd=10|Entity=(e2-event-1 1 O _ (ARG1*
    6 pqr _ NOUN _ _ 5 obj 5:obj AlignBegin=11|AlignEnd=12|Entity=(e3-place-1)e2) * B-LOC _ *)

    # sent_id = s2
    # text = ABC DEF GHI JKL
    # speaker_id = A
    # text_en = two
    1 ABC _ NOUN _ _ 0 root 0:root|3:nsubj AlignBegin=13|AlignEnd=14|Entity=(e4-person-1) * B-ORG _ (ARG2*)
    2 DEF _ PRON _ _ 3 nsubj 1:ref AlignBegin=15|AlignEnd=16 * O _ *
    3 GHI _ VERB _ _ 1 acl 1:acl AlignBegin=17|AlignEnd=18 1:LVC O A2:1-1 *
    4 JKL _ ADP _ _ 3 compound 3:compound AlignBegin=19|AlignEnd=20 1 O _ *";

const PREDICATES: &str = "
    # sent_id = s1
    # text = abc def ghi jkl
    1 abc _ PRON _ _ 2 nsubj _ _ _ A0 A1
    2 def _ VERB _ _ 0 root _ _ want.01 V _
    3 ghi _ PART _ _ 4 mark _ _ _ _ _
    4 jkl _ VERB _ _ 2 xcomp _ _ rest.01 A2 V

    # sent_id = s2
    # text = ABC DEF GHI
    1 ABC _ NOUN _ _ 2 nsubj _ _ _ A3
    2 DEF _ VERB _ _ 0 root _ _ eat.01 V
    3 GHI _ ADV _ _ 2 advmod _ _ _ _";

const NEW_WORD: &str = "ø";

/// What each span covers, and, under a name that starts with `@`, the word that each pointer is on.
/// It shares no code with the layers.
fn coverage(text: &str) -> BTreeMap<String, String> {
    let mut all = BTreeMap::<String, String>::new();
    for block in text.split("\n\n") {
        let rows = block.lines().map(|line| line.split('\t').collect::<Vec<_>>());
        let rows: Vec<_> = rows.filter(|row| row[0].parse::<u32>().is_ok()).collect();
        let mut cover = |name: &str, words: std::ops::Range<usize>| {
            all.entry(name.to_owned()).or_default().extend(rows[words].iter().map(|row| row[1]));
        };
        let (mut mentions, mut expressions) = (BTreeMap::new(), BTreeMap::new());
        let (mut chunk, mut bracket) = (None, None);
        let senses: Vec<&str> = rows.iter().map(|row| row[10]).filter(|&sense| sense != "_").collect();
        for (at, row) in rows.iter().enumerate() {
            if !text.contains("global.columns") {
                assert_eq!(row.len(), 11 + senses.len(), "{block}");
                for (sense, role) in senses.iter().zip(&row[11..]).filter(|(_, role)| **role != "_") {
                    cover(&format!("@{sense} {role}"), at..at + 1);
                }
                continue;
            }
            let entity = row[9].split('|').find_map(|item| item.strip_prefix("Entity=")).unwrap_or("");
            for part in entity.replace('(', " (").replace(')', ") ").split_whitespace() {
                let fields: Vec<&str> = part.trim_matches(['(', ')']).split('-').collect();
                if part.starts_with('(') {
                    mentions.insert(fields[0].to_owned(), (at, at + fields[2].parse::<usize>().unwrap()));
                }
                if part.ends_with(')') {
                    let (start, head) = mentions.remove(fields[0]).unwrap();
                    assert!(head <= at + 1, "{block}");
                    cover(fields[0], start..at + 1);
                    cover(&format!("@{}", fields[0]), head - 1..head);
                }
            }
            for code in row[10].split(';').filter(|&code| code != "*") {
                let (number, category) = code.split_once(':').unwrap_or((code, ""));
                assert_eq!(category.is_empty(), expressions.contains_key(number), "{block}");
                cover(expressions.entry(number).or_insert(category), at..at + 1);
            }
            chunk = row[11].strip_prefix("B-").or(chunk.filter(|_| row[11] != "O"));
            assert_eq!(chunk, row[11].get(2..), "{block}");
            chunk.into_iter().for_each(|name| cover(name, at..at + 1));
            for (role, ids) in row[12].split('|').filter_map(|argument| argument.split_once(':')) {
                let (first, last) = ids.split_once('-').unwrap_or((ids, ids));
                cover(role, first.parse::<usize>().unwrap() - 1..last.parse().unwrap());
                cover(&format!("@{role}"), at..at + 1);
            }
            bracket = row[13].strip_prefix('(').and_then(|rest| rest.split('*').next()).or(bracket);
            bracket.into_iter().for_each(|name| cover(name, at..at + 1));
            bracket = bracket.filter(|_| !row[13].ends_with(')'));
            for time in row[9].split('|').filter(|item| item.starts_with("Align")) {
                cover(time, at..at + 1);
            }
        }
        assert!(mentions.is_empty() && bracket.is_none(), "{block}");
    }
    all.values_mut().for_each(|letters| *letters = letters.replace([' ', 'ø'], ""));
    all
}

/// The text after one random edit, and the letters that it deleted.
fn edited(text: &str, random: &mut fastrand::Rng) -> Option<(String, String)> {
    let sentences = read(text);
    let index = random.usize(..sentences.len());
    let sentence = &sentences[index];
    let place = random.choice(0..sentence.words().len())?;
    let word = &sentence.words()[place];
    let (id, cut, choice) = (WordId::from_index(place), random.usize(..=word.form.len()), random.u8(..8));
    let is_taken = |id: &str| sentences.iter().any(|sentence| sentence.comment("sent_id") == Some(id));
    let edits = match choice {
        0 => sentence.delete_word(id),
        1 => sentence.split_word(id, cut),
        2 => sentence.merge_words(id),
        3 => sentence.insert_word(WordId(id.0 - random.u32(..2)), NEW_WORD),
        4 => sentence.expand_word(id, &<[&str; 2]>::from(word.form.split_at_checked(cut)?)),
        5 => sentence.dissolve_token(id),
        6 => sentence.split_sentence(id, &is_taken),
        _ => sentence.join_sentence(sentences.get(index + 1)?),
    };
    let (before, rest) = text.split_at(sentences[..index].iter().map(|it| it.source().len()).sum());
    let deleted = if choice == 0 { word.form.to_string() } else { String::new() };
    Some((before.to_owned() + &apply(rest, &edits.ok()?), deleted))
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn each_layer_covers_the_same_words_after_any_edit(seed: u64, start in prop::sample::select(vec![NAMED, PREDICATES])) {
        let (mut text, mut random, mut done) = (conllu(start), fastrand::Rng::with_seed(seed), 0);
        let own_faults = format_faults(&text);
        prop_assert!(own_faults.len() <= 1, "{own_faults:?}");
        for _ in 0..30 {
            let Some((changed, deleted)) = edited(&text, &mut random) else { continue };
            let (both, after) = (format!("before:\n{text}after:\n{changed}"), coverage(&changed));
            let before = coverage(&text);
            prop_assert!(after.keys().all(|name| before.contains_key(name)), "{}", both);
            for (name, old) in before {
                let (old, new) = (old.replace(|letter| deleted.contains(letter), ""), after.get(&name));
                let is_right = match new {
                    // The time of a boundary goes when the boundary does.
                    None => name.starts_with("Align"),
                    Some(new) if name.starts_with("AlignBegin") => new.starts_with(&old) || old.starts_with(new),
                    Some(new) if name.starts_with("AlignEnd") => new.ends_with(&old) || old.ends_with(new),
                    Some(new) if name.starts_with('@') => old.is_empty() || new.contains(|it| old.contains(it)),
                    Some(new) => *new == old,
                };
                prop_assert!(is_right, "{name}: {old} became {new:?}\n{both}");
            }
            prop_assert!(format_faults(&changed).len() <= own_faults.len(), "{:?}\n{both}", format_faults(&changed));
            for sentence in read(&changed).iter().filter(|_| start == NAMED) {
                prop_assert_eq!(sentence.comment("speaker_id"), Some("A"));
                prop_assert!(sentence.comment("text_en").is_some());
            }
            (text, done) = (changed, done + 1);
        }
        prop_assert!(done > 0);
    }
}
