//! Agreement with the UD validator, `udvalidate`, on the data in `TREEBANK_DATA`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use super::*;

/// A line number, a code and a severity.
type Report = (usize, String, Severity);

fn udvalidate(text: &str, level: u8) -> Vec<Report> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let mut command = Command::new("udvalidate");
    command.args(["--lang", "ud", "--max-err", "0", "--level", &level.to_string()]).arg(file.path());
    let output = command.output().expect("udvalidate must be on PATH: pip install udtools==0.2.9");
    let output = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(
        output.contains("*** PASSED ***") || output.contains("*** FAILED ***"),
        "udvalidate broke off: {:?}",
        output.lines().last()
    );
    let report = |line: &str| {
        let (place, rest) = line.strip_prefix("[Line ")?.split_once("]: [")?;
        let test = rest.split_once(']')?.0;
        let severity = if test.contains("WARNING") { Severity::Warning } else { Severity::Error };
        Some((place.split(' ').next()?.parse().ok()?, test.rsplit(' ').next()?.to_owned(), severity))
    };
    output.lines().filter_map(report).collect()
}

fn ours(text: &str) -> Vec<Report> {
    let found = numbered_faults(&read(text));
    found.into_iter().map(|(line, fault)| (line, fault.rule.code().to_owned(), fault.severity)).collect()
}

/// What one side has more often than the other, with how many more the validator has.
fn differences<K: Ord>(text: &str, key: impl Fn(Report) -> K) -> BTreeMap<K, i32> {
    let mut balance = BTreeMap::new();
    for (reports, step) in [(udvalidate(text, 3), 1), (ours(text), -1)] {
        reports.into_iter().for_each(|report| *balance.entry(key(report)).or_default() += step);
    }
    balance.retain(|_, count| *count != 0);
    balance
}

/// The splits of UD's released treebanks, in the folders directly under `data`.
fn treebanks(data: &Path) -> Vec<PathBuf> {
    let entries =
        |folder: &Path| std::fs::read_dir(folder).into_iter().flatten().map(|entry| entry.unwrap().path());
    let files = entries(data).flat_map(|folder| entries(&folder).collect::<Vec<_>>());
    let is_split = |name: &str| {
        name.ends_with(".conllu") && ["train", "dev", "test"].iter().any(|split| name.starts_with(split))
    };
    let mut files: Vec<_> =
        files.filter(|file| is_split(&file.file_name().unwrap().to_string_lossy())).collect();
    files.sort();
    assert!(!files.is_empty(), "no treebanks in {}", data.display());
    files
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn treebanks_are_read_whole_and_need_no_formatting() {
    let data = data();
    for path in treebanks(&data) {
        let text = read_file(&path, None).unwrap().text;
        assert_eq!(Dialect::recognise(&text), Some(Dialect::default()), "{path:?}");
        let sentences = read(&text);
        assert!(sentences.iter().all(Sentence::is_readable), "{path:?}");
        assert!(sentences.iter().all(|sentence| format(sentence, Scheme::Ud).is_empty()), "{path:?}");
        assert!(sentences.iter().all(|sentence| sentence.renumber() == Ok(Vec::new())), "{path:?}");
        let streamed: String =
            BlockReader::new(text.as_bytes(), None).unwrap().map(|block| block.unwrap().text).collect();
        assert!(streamed == text, "{path:?}");
    }
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn treebanks_have_the_official_codes_and_counts() {
    let data = data();
    for path in treebanks(&data) {
        let text = std::fs::read_to_string(&path).unwrap();
        assert_eq!(differences(&text, |(_, code, severity)| (code, severity)), BTreeMap::new(), "{path:?}");
    }
}

/// The codes that the validator gives only as a consequence of another fault, which we do report.
const KNOCK_ONS: &[(&str, &str)] = &[
    (
        "columns-format",
        "invalid-deprel invalid-feature invalid-line invalid-whitespace unknown-upos upos-rel-punct",
    ),
    ("empty-head", "invalid-head unknown-head"),
    ("id-starting-from-2", "word-interval-out"),
    ("nan-id", "empty-sentence"),
    ("nonsequential-id", "word-interval-out"),
    ("self-cycle-deps", "unconnected-egraph"),
    ("tanl-broken", "word-interval-out"),
    ("uppercase-deprel", "upos-rel-punct"),
    ("word-id-sequence", "word-interval-out"),
];

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn validator_cases_report_their_faults() {
    let cases = data().join("validator-cases");
    let mut wrong = Vec::new();
    for line in std::fs::read_to_string(cases.join("expected.tsv")).unwrap().lines() {
        let (name, codes) = line.split_once('\t').unwrap();
        let reports = ours(&read_file(&cases.join(name), None).unwrap().text);
        let found: BTreeSet<&str> = reports.iter().map(|(_, code, _)| code.as_str()).collect();
        let expected: BTreeSet<&str> = codes.split_whitespace().collect();
        let is_excused = |code: &&str| {
            KNOCK_ONS
                .iter()
                .any(|(file, codes)| name.contains(file) && codes.split(' ').any(|own| own == *code))
        };
        let missed: Vec<_> = expected.difference(&found).filter(|code| !is_excused(code)).collect();
        // The validator stops early on a broken sentence, so only a valid file limits what else we say.
        let extra: Vec<_> = found.difference(&expected).filter(|_| name.starts_with("valid/")).collect();
        if !missed.is_empty() || !extra.is_empty() {
            wrong.push(format!("{name}: missed {missed:?}, added {extra:?}"));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

/// Gives some words another head, relation, tag or features, and keeps the tree a tree.
fn mutate(sentence: &Sentence, random: &mut fastrand::Rng) -> String {
    const FEATS: [&str; 8] = [
        "_",
        "ExtPos=NONE",
        "Poss=Yes",
        "Polarity=Neg",
        "Typo=Yes",
        "ExtPos=ADV",
        "VerbForm=Fin",
        "Foreign=Yes",
    ];
    const RELATIONS: [&str; 6] = ["punct", "goeswith", "fixed", "flat:foreign", "nsubj:outer", "obl"];
    let mut words = sentence.words().to_vec();
    for _ in 0..words.len().div_ceil(3) {
        let (index, head) = (random.usize(..words.len()), WordId::from_index(random.usize(..words.len())));
        let mut chain = std::iter::successors(Some(head), |word| words[word.index()?].head);
        let is_free = !chain.any(|word| word.index() == Some(index));
        let word = &mut words[index];
        match random.u8(..6) {
            0 | 1 if is_free => word.head = Some(head),
            // The validator crashes on some relations of the root.
            2 | 3 if word.head == Some(WordId::ROOT) => {}
            2 => word.deprel = random.choice(UNIVERSAL_RELATIONS).map(Text::from),
            3 => word.deprel = random.choice(RELATIONS).map(Text::from),
            4 => word.upos = random.choice(UNIVERSAL_TAGS).map(Text::from),
            _ => word.feats = random.choice(FEATS).map(Text::from),
        }
    }
    apply(sentence.source(), &sentence.set_words(&words))
}

fn dev_sentences(data: &Path, treebank: &str) -> Vec<Sentence> {
    read(&std::fs::read_to_string(data.join(treebank).join("dev.conllu")).unwrap())
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn spoiled_sentences_have_the_official_codes_on_the_same_lines() {
    let data = data();
    let mut random = fastrand::Rng::with_seed(1);
    for treebank in ["en_ewt", "fr_sequoia"] {
        let text: String =
            dev_sentences(&data, treebank).iter().map(|sentence| mutate(sentence, &mut random)).collect();
        // The validator puts the faults of a whole graph on the sentence's first row.
        let key = |(line, code, severity): Report| {
            (if code == "unconnected-egraph" { 0 } else { line }, code, severity)
        };
        assert_eq!(differences(&text, key), BTreeMap::new(), "{treebank}");
    }
}

#[test]
#[ignore = "needs the treebanks in TREEBANK_DATA"]
fn surgery_on_real_sentences_passes_level_2() {
    let data = data();
    let mut random = fastrand::Rng::with_seed(2);
    for treebank in ["en_ewt", "fr_sequoia"] {
        let (mut result, mut done) = (String::new(), 0);
        let sentences = dev_sentences(&data, treebank);
        for pair in sentences.chunks(2) {
            let mut text: String = pair.iter().map(Sentence::source).collect();
            for _ in 0..4 {
                if let Ok(changed) = operate(&text, &mut random) {
                    (text, done) = (changed, done + 1);
                }
            }
            result += &text;
        }
        assert!(done > sentences.len(), "only {done} operations were done");
        assert_eq!(udvalidate(&result, 2), [], "{treebank}");
    }
}
