//! Agreement as tables.

use super::pair::Pair;
use crate::eval::{Confusion, Measures, number, row, table};

fn name(pair: &Pair) -> String {
    pair.files().join(" / ")
}

pub fn tables(pairs: &[Pair]) -> String {
    let scores = |pair: &Pair| {
        let agreement = pair.agreement();
        let Measures { upos, feats, lemmas, uas, las, .. } = agreement.measures;
        let counts = [agreement.sentences, agreement.words].map(|count| count.to_string());
        let shares = [upos, feats, lemmas, uas, las].map(|share| number(share.percent(), 2));
        row(&name(pair), counts.into_iter().chain(shares))
    };
    let kappas = |pair: &Pair| {
        let kappa = &pair.agreement().kappa;
        let all = [kappa.upos, kappa.deprel, kappa.deprel_with_subtypes];
        row(&name(pair), all.map(|kappa| kappa.map_or("undefined".to_owned(), |_| number(kappa, 4))))
    };
    let columns = ["Sentences", "Words", "UPOS", "Features", "Lemmas", "UAS", "LAS"];
    let mut tables = vec![
        table("Agreement on the words that both have (%)", vec![row("", columns)], pairs.iter().map(scores)),
        table(
            "Cohen's kappa",
            vec![row("", ["Tags", "Relations", "With subtypes"])],
            pairs.iter().map(kappas),
        ),
    ];
    for pair in pairs {
        let all = &pair.agreement().confusions;
        let kinds = [
            ("Tags", &all.upos),
            ("Relations", &all.deprel),
            ("Features", &all.feats),
            ("Lemmas", &all.lemmas),
        ];
        let listed = kinds.into_iter().filter(|(_, found)| !found.is_empty());
        tables.extend(listed.map(|(what, found)| confusions(pair, what, found)));
    }
    let omissions: String = pairs.iter().map(left_out).collect();
    tables.push(if omissions.is_empty() { "Nothing was left out\n".to_owned() } else { omissions });
    tables.join("\n")
}

fn confusions(pair: &Pair, what: &str, found: &[Confusion]) -> String {
    let line = |one: &Confusion| {
        let [first, second] = [0, 1].map(|side| format!("{}:{}", pair.files()[side], one.lines[side]));
        row(&one.labels.join(" / "), [one.count.to_string(), one.form.to_string(), first, second])
    };
    let heading = row("", ["Words", "Such as", "In the first", "In the second"]);
    table(&format!("{what} most often confused, {}", name(pair)), vec![heading], found.iter().map(line))
}

fn left_out(pair: &Pair) -> String {
    let lines: String = pair.omissions().map(|line| format!("{line}\n")).collect();
    if lines.is_empty() {
        lines
    } else {
        format!("Left out of {}, with the first of each\n{lines}", name(pair))
    }
}
