//! The paper's pseudocode and estimates, transcribed plainly over strings. It shares no code with
//! the models, so that each checks the other.

use std::collections::{HashMap, HashSet};

use crate::conll::Word;
use crate::model::Kind;

/// A word that is still new in training has two readings: itself, and its morphological class.
type Value = Vec<String>;

#[derive(Clone)]
struct Tw {
    word: Value,
    tag: Value,
    /// The tag as a child or a parent has it.
    marked: Value,
    short: Value,
    tiny: Value,
    cap: Value,
}

fn value(text: impl ToString) -> Value {
    vec![text.to_string()]
}

fn symbol(name: &str) -> Tw {
    let v = value(name);
    Tw { word: v.clone(), tag: v.clone(), marked: v.clone(), short: v.clone(), tiny: v, cap: value("DOWN") }
}

fn morph(word: &str) -> String {
    if word.ends_with(|c: char| c.is_ascii_digit()) {
        "MORPH-NUM".into()
    } else if word.len() >= 6 {
        format!("MORPH-{}", word[word.len() - 2..].to_uppercase())
    } else {
        "MORPH-SHORT".into()
    }
}

/// BOS at 0, the words, and EOS at n + 1. Each UPOS of these tests is a `short` class by itself.
fn tagged_words(words: &[Word], readings: impl Fn(String) -> Value) -> Vec<Tw> {
    let first = words.iter().position(|word| word.upos.as_deref() != Some("PUNCT"));
    let tw = |(i, word): (usize, &Word)| {
        let (form, tag) = (word.form.as_str(), word.upos.as_deref().unwrap());
        let cap = if form == form.to_lowercase() {
            "DOWN"
        } else if form == form.to_uppercase() && form.len() >= 2 {
            "UP"
        } else if first == Some(i) && form[1..] == form[1..].to_lowercase() {
            "INIT"
        } else {
            "CAP"
        };
        let tiny = match tag {
            "NOUN" | "PROPN" => "Noun",
            "DET" | "ADJ" => "Noun modifier",
            other => other,
        };
        let marked = value(format!("{tag} {}", words.get(i + 1).is_some_and(|next| next.upos == word.upos)));
        Tw {
            word: readings(form.to_lowercase()),
            tag: value(tag),
            marked,
            short: value(tag),
            tiny: value(tiny),
            cap: value(cap),
        }
    };
    [symbol("BOS")].into_iter().chain(words.iter().enumerate().map(tw)).chain([symbol("EOS")]).collect()
}

fn dist(i: usize, j: usize) -> Value {
    value(["1", "2", "3-6", "3-6", "3-6", "3-6"].get(i.abs_diff(j) - 1).unwrap_or(&"7+"))
}

#[derive(Clone, Copy, PartialEq)]
enum Step {
    /// It happened, and Pr(D) is multiplied by its probability.
    Yes,
    /// It did not happen, and Pr(D) is multiplied by the probability of that.
    No,
    /// It did not happen, which only training takes note of.
    Passed,
}

type Reductions<'a> = &'a [&'a [&'a [&'a Value]]];
type Visit<'a> = &'a mut dyn FnMut(&str, Step, &Value, Reductions);

fn generate_string(tw: &[Tw], visit: Visit) {
    for n in 0..tw.len() - 1 {
        let (before, last, next) = (&tw[n.saturating_sub(1)], &tw[n], &tw[n + 1]);
        visit(
            "tag",
            Step::Yes,
            &next.tag,
            &[&[&[&last.tag, &before.tag]], &[&[&last.tag]], &[&[&last.short]]],
        );
        visit("word", Step::Yes, &next.word, &[&[&[&next.tag]]]);
        visit("cap", Step::Yes, &next.cap, &[&[&[&next.word, &next.tag]], &[&[&next.tag]]]);
    }
}

fn link(step: Step, distance: Option<&Value>, dir: &Value, [i, k, sibling]: [&Tw; 3], visit: Visit) {
    let (wi, ti, wk, tk, short, tiny) =
        (&i.word, &i.marked, &k.word, &k.marked, &sibling.short, &sibling.tiny);
    let yes = &value("yes");
    #[rustfmt::skip]
    match distance {
        None => visit("link", step, yes, &[
            &[&[dir, wi, ti, wk, tk, short]],
            &[&[dir, ti, wk, tk, short], &[dir, wi, ti, tk, short], &[dir, wi, ti, wk, tk]],
            &[&[dir, ti, tk, short]],
            &[&[dir, ti, tk, tiny]],
        ]),
        Some(d) => visit("link", step, yes, &[
            &[&[dir, d, wi, ti, wk, tk, short]],
            &[&[dir, d, ti, wk, tk, short], &[dir, d, wi, ti, tk, short], &[dir, d, wi, ti, wk, tk]],
            &[&[dir, ti, wk, tk], &[dir, wi, ti, tk]],
            &[&[dir, d, ti, tk, short]],
            &[&[dir, d, ti, tk, tiny]],
        ]),
    };
}

fn generate_child(
    kind: Kind,
    dir: &Value,
    [kid, k, sibling]: [&Tw; 3],
    distance: Option<Value>,
    visit: Visit,
) {
    #[rustfmt::skip]
    visit("kid tag", Step::Yes, &kid.marked, &[
        &[&[&k.word, &k.marked, &sibling.short, dir]],
        &[&[&k.word, &k.marked, dir], &[&k.marked, &sibling.short, dir]],
        &[&[&k.short, dir]],
    ]);
    // EOKIDS is its own word, and stands nowhere.
    let Some(distance) = distance else { return };
    if kind == Kind::CNoLex {
        visit("kid word", Step::Yes, &kid.word, &[&[&[&kid.tag]]]);
    } else {
        let t = &kid.marked;
        visit(
            "kid word",
            Step::Yes,
            &kid.word,
            &[&[&[t, &k.word, &k.marked, dir]], &[&[t, &k.marked, dir]], &[&[t]]],
        );
    }
    visit("kid cap", Step::Yes, &kid.cap, &[&[&[&kid.word, &kid.tag]], &[&[&kid.tag]]]);
    if kind == Kind::CDist {
        visit(
            "dist",
            Step::Yes,
            &distance,
            &[&[&[&kid.word, &kid.marked, &k.marked]], &[&[&kid.marked, &k.marked]]],
        );
    }
    if kind == Kind::B || kind == Kind::BParentDir {
        visit("parent tag", Step::Yes, &k.marked, &[&[&[&kid.marked]], &[&[&kid.short]]]);
        visit("parent word", Step::Yes, &k.word, &[&[&[&k.marked]]]);
        visit("parent cap", Step::Yes, &k.cap, &[&[&[&k.word, &k.marked]], &[&[&k.marked]]]);
    }
    if kind == Kind::BParentDir {
        visit("parent dir", Step::Yes, dir, &[&[&[&kid.marked, &k.marked]], &[&[&kid.short, &k.tiny]]]);
    }
}

/// Every choice by which `kind` generates the structure.
fn generate(kind: Kind, tw: &[Tw], heads: &[usize], visit: Visit) {
    let n = heads.len();
    let parent = |i: usize| if heads[i - 1] == 0 { n + 1 } else { heads[i - 1] };
    if ![Kind::C, Kind::CNoLex, Kind::CDist].contains(&kind) {
        generate_string(tw, visit);
    }
    let (bokids, eokids) = (symbol("BOKIDS"), symbol("EOKIDS"));
    for k in 1..=n + 1 {
        let sides = [("left", (1..k).rev().collect::<Vec<_>>()), ("right", (k + 1..=n).collect())];
        for (dir, side) in sides.iter().take(if k <= n { 2 } else { 1 }) {
            let (dir, mut sibling) = (&value(dir), &bokids);
            match kind {
                Kind::X => {}
                Kind::A | Kind::ADist => {
                    for &i in side {
                        let step = if parent(i) == k { Step::Yes } else { Step::No };
                        link(
                            step,
                            (kind == Kind::ADist).then_some(&dist(i, k)),
                            dir,
                            [&tw[i], &tw[k], sibling],
                            visit,
                        );
                        if step == Step::Yes {
                            sibling = &tw[i];
                        }
                    }
                }
                Kind::D | Kind::DDist => {
                    let mut available = &side[..];
                    loop {
                        let chosen = available.iter().position(|&i| parent(i) == k);
                        let choices =
                            available.iter().enumerate().map(|(at, &i)| (Some(at), &tw[i], dist(i, k)));
                        for (at, kid, distance) in choices.chain([(None, &eokids, value("none"))]) {
                            let step = if at == chosen { Step::Yes } else { Step::Passed };
                            link(
                                step,
                                (kind == Kind::DDist).then_some(&distance),
                                dir,
                                [kid, &tw[k], sibling],
                                visit,
                            );
                        }
                        let Some(at) = chosen else { break };
                        (sibling, available) = (&tw[available[at]], &available[at + 1..]);
                    }
                }
                _ => {
                    for &i in side.iter().filter(|&&i| parent(i) == k) {
                        generate_child(kind, dir, [&tw[i], &tw[k], sibling], Some(dist(i, k)), visit);
                        sibling = &tw[i];
                    }
                    generate_child(kind, dir, [&eokids, &tw[k], sibling], None, visit);
                }
            }
        }
    }
}

/// Each way of reading the values, as one string.
fn readings(name: String, values: &[&Value]) -> Vec<String> {
    values.iter().fold(vec![name], |keys, value| {
        keys.iter().flat_map(|key| value.iter().map(move |reading| format!("{key}|{reading}"))).collect()
    })
}

pub struct Transcription {
    kind: Kind,
    known: HashSet<String>,
    counts: HashMap<String, f64>,
}

impl Transcription {
    pub fn train(kind: Kind, sentences: &[(&[Word], Vec<usize>)]) -> Self {
        let (mut known, mut counts) = (HashSet::new(), HashMap::new());
        for section in sentences.chunks(11) {
            for (words, heads) in section {
                let tw = tagged_words(words, |word| {
                    if known.contains(&word) { vec![word] } else { vec![morph(&word), word] }
                });
                generate(kind, &tw, heads, &mut |factor, step, outcome, reductions| {
                    for (r, disjuncts) in reductions.iter().enumerate() {
                        for (d, condition) in disjuncts.iter().enumerate() {
                            for key in readings(format!("{factor} {r} {d}"), condition) {
                                for outcome in outcome {
                                    *counts.entry(key.clone()).or_default() += 1.0;
                                    *counts.entry(format!("{key} & {outcome}")).or_default() +=
                                        f64::from(step == Step::Yes);
                                }
                            }
                        }
                    }
                });
            }
            let forms =
                section.iter().flat_map(|sentence| sentence.0).map(|word| word.form.as_str().to_lowercase());
            known.extend(forms.flat_map(|word| [morph(&word), word]));
        }
        Self { kind, known, counts }
    }

    fn estimate(&self, factor: &str, outcome: &str, reductions: Reductions, r: usize) -> f64 {
        let (mut numerator, mut denominator) = (0.0, 0.0);
        for (d, condition) in reductions[r].iter().enumerate() {
            let key = &readings(format!("{factor} {r} {d}"), condition)[0];
            numerator += self.counts.get(&format!("{key} & {outcome}")).unwrap_or(&0.0);
            denominator += self.counts.get(key).unwrap_or(&0.0);
        }
        if r + 1 == reductions.len() {
            (numerator + 0.005) / (denominator + 0.5)
        } else if denominator >= 8.0 {
            numerator / denominator
        } else {
            (numerator + 3.0 * self.estimate(factor, outcome, reductions, r + 1)) / (denominator + 3.0)
        }
    }

    /// The logarithm of Pr(D), with 10⁻¹² for an estimate of 0.
    pub fn score(&self, words: &[Word], heads: &[usize]) -> f64 {
        let tw = tagged_words(words, |word| {
            let class = morph(&word);
            value(
                [word, class]
                    .into_iter()
                    .find(|reading| self.known.contains(reading))
                    .unwrap_or("MORPH-SHORT".into()),
            )
        });
        let mut score = 0.0;
        generate(self.kind, &tw, heads, &mut |factor, step, outcome, reductions| {
            let p = self.estimate(factor, &outcome[0], reductions, 0);
            score += match step {
                Step::Yes => p.max(1e-12).ln(),
                Step::No => (1.0 - p).max(1e-12).ln(),
                Step::Passed => 0.0,
            };
        });
        score
    }
}
