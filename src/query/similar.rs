//! Writing the request or the rule that a user would otherwise have to.

use super::token::quote;
use crate::conll::{Column, Word, WordId, items, universal};

/// A request, and the keys that tell how its matches are annotated.
pub struct Similar {
    pub request: String,
    pub keys: Vec<String>,
}

/// The test that finds a word's other occurrences: by its lemma, or else by its form.
fn by_lemma(word: &Word) -> String {
    word.lemma
        .as_ref()
        .map_or_else(|| format!("form={}", quote(&word.form)), |lemma| format!("lemma={}", quote(lemma)))
}

fn by_tag(word: &Word) -> String {
    word.upos.as_ref().map_or_else(|| by_lemma(word), |upos| format!("upos={}", quote(upos)))
}

/// The clauses for arcs `e` from `H` to `D` that are like a word's own. A preposition says more of an
/// arc than its noun does.
fn like_arc(words: &[Word], id: WordId, label: &str) -> Option<String> {
    let word = &words[id.index()?];
    let head = word.head?.index().map_or("!upos".to_owned(), |head| by_tag(&words[head]));
    let is_marker = |other: &&Word| {
        other.head == Some(id) && matches!(other.deprel.as_deref().map(universal), Some("case" | "mark"))
    };
    let dependent = match words.iter().find(is_marker) {
        Some(marker) => format!("D [{}]; D -> M; M [{}]", by_tag(word), by_lemma(marker)),
        None => format!("D [{}]", by_lemma(word)),
    };
    Some(format!("e: H {label} D; H [{head}]; {dependent}"))
}

/// For a word, or with HEAD, DEPREL or DEPS for its arc.
pub fn similar(words: &[Word], id: WordId, column: Column) -> Option<Similar> {
    let word = words.get(id.index()?)?;
    let is_on_arc = matches!(column, Column::Head | Column::Deprel | Column::Deps);
    if let Some(clauses) = like_arc(words, id, "->").filter(|_| is_on_arc) {
        return Some(Similar {
            request: format!("pattern {{ {clauses} }}"),
            keys: vec!["e.label".to_owned()],
        });
    }
    let node = format!("W [form={}]", quote(&word.form));
    let features =
        items::each(word.feats.as_deref().unwrap_or("_")).filter_map(feature).map(|(name, _)| name);
    let (clauses, keys): (String, Vec<String>) = match column {
        Column::Lemma => (node, vec!["W.upos".into(), "W.lemma".into()]),
        Column::Xpos => (node, vec!["W.upos".into(), "W.xpos".into()]),
        Column::Feats => {
            (node, ["upos".to_owned()].into_iter().chain(features).map(|name| format!("W.{name}")).collect())
        }
        _ => (format!("{node}; e: H -> W"), vec!["W.upos".into(), "e.label".into()]),
    };
    Some(Similar { request: format!("pattern {{ {clauses} }}"), keys })
}

/// An item of FEATS, with its name as a request spells it.
fn feature(item: &str) -> Option<(String, &str)> {
    let (name, value) = item.split_once('=')?;
    let name = name.replace('[', "__").replace(']', "");
    let is_name =
        name.starts_with(char::is_alphabetic) && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    is_name.then_some((name, value))
}

/// A rule that corrects other words as this one was. `old` and `new` are its sentence, before and after.
pub fn same_correction(old: &[Word], new: &[Word], id: WordId) -> Option<String> {
    let (before, after) = (old.get(id.index()?)?, new.get(id.index()?)?);
    let (mut tests, mut commands) = (Vec::new(), Vec::new());
    let mut note = |name: &str, from: Option<&str>, to: Option<&str>| {
        if from != to {
            tests.push(from.map_or(format!("!{name}"), |from| format!("{name}={}", quote(from))));
            commands.push(to.map_or(format!("del_feat D.{name}"), |to| format!("D.{name} = {}", quote(to))));
        }
    };
    for (name, column) in [("lemma", Column::Lemma), ("upos", Column::Upos), ("xpos", Column::Xpos)] {
        note(name, before.get(column), after.get(column));
    }
    let features = |word| {
        items::each(Word::get(word, Column::Feats).unwrap_or("_")).filter_map(feature).collect::<Vec<_>>()
    };
    let (from, to) = (features(before), features(after));
    let names: std::collections::BTreeSet<&String> = from.iter().chain(&to).map(|entry| &entry.0).collect();
    for name in names {
        let [from, to] =
            [&from, &to].map(|all| all.iter().find(|entry| entry.0 == *name).map(|entry| entry.1));
        note(name, from, to);
    }
    let mut clauses = Vec::new();
    if !tests.is_empty() {
        tests.extend(before.upos.as_ref().filter(|_| before.upos == after.upos).map(|_| by_tag(before)));
        clauses.push(format!("D [form={}, {}]", quote(&before.form), tests.join(", ")));
    }
    if (before.head, &before.deprel) != (after.head, &after.deprel) {
        let (label, head) = (quote(after.deprel.as_deref()?), after.head?);
        clauses.push(like_arc(old, id, &format!("-[{}]->", quote(before.deprel.as_deref()?)))?);
        if Some(head) == before.head {
            commands.push(format!("e.label = {label}"));
        } else {
            let (left, taken) = (&old[before.head?.index()?], old.get(head.index()?)?);
            let link = match (left.head == Some(head), taken.head == before.head) {
                (true, _) => "N -> H".to_owned(),
                (_, true) => format!("H -[{}]-> N", quote(taken.deprel.as_deref()?)),
                _ => return None,
            };
            clauses.push(format!("{link}; N [{}]", by_lemma(taken)));
            commands.push(format!("del_edge e; add_edge N -[{label}]-> D"));
        }
    }
    let (clauses, commands) = (clauses.join("; "), commands.join("; "));
    (!commands.is_empty())
        .then(|| format!("rule same {{\n  pattern {{ {clauses} }}\n  commands {{ {commands} }}\n}}\n"))
}
