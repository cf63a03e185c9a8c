//! The scores as text, laid out like the paper's figures.

use unicode_width::UnicodeWidthStr;

use super::scores::{GROUPS, Group, Scores, Share};
use super::significance::Comparison;

type Row = Vec<String>;

pub fn number(value: Option<f64>, decimals: usize) -> String {
    value.map_or("-".into(), |value| format!("{value:.decimals$}"))
}

pub fn row(name: &str, cells: impl IntoIterator<Item = impl ToString>) -> Row {
    [name.to_owned()].into_iter().chain(cells.into_iter().map(|cell| cell.to_string())).collect()
}

pub fn table(title: &str, heading: Vec<Row>, body: impl Iterator<Item = Row>) -> String {
    let rows: Vec<Row> = heading.into_iter().chain(body).collect();
    let width = |column: usize| rows.iter().map(|row| row[column].width()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let mut text = format!("{title}\n");
    for row in &rows {
        for (column, (cell, width)) in row.iter().zip(&widths).enumerate() {
            let padding = " ".repeat(width - cell.width());
            text.extend(if column == 0 { ["", cell, &padding] } else { ["  ", &padding, cell] });
        }
        text.push('\n');
    }
    text
}

/// `systems` is not empty, and `comparisons` are theirs.
pub fn tables(systems: &[Scores], comparisons: &[Vec<Comparison>]) -> String {
    let both = |tagging: Share, attachment: Share| {
        format!("{} / {}", number(tagging.percent(), 1), number(attachment.percent(), 1))
    };
    let mut tables = vec![
        table(
            "All words, scored as in CoNLL 2018 (%)",
            vec![row("", ["Words", "UPOS", "UAS", "LAS"])],
            systems.iter().map(|s| {
                row(&s.name, [s.words, s.upos, s.uas, s.las].map(|share| number(share.percent(), 2)))
            }),
        ),
        by_class(
            "Tagging / attachment without punctuation, by the word's class (%)",
            systems,
            |s| &s.by_class,
            both,
        ),
        by_class(
            "Attachment without punctuation, by the true parent's class (%)",
            systems,
            |s| &s.by_parent_class,
            |_, attachment| number(attachment.percent(), 1),
        ),
        table(
            "Sentences by their attachment errors, contagion, and search error (%)",
            vec![row("", ["0", "≤1", "≤2", "≤3", "≤4", "p(err 1)", "p(err 2)", "Ratio", "Search"])],
            systems.iter().map(|s| {
                let shares = s.errors_at_most.into_iter().chain([s.contagion.first, s.contagion.second]);
                let rest = [number(s.contagion.ratio, 2), number(s.search_error.percent(), 1)];
                row(&s.name, shares.map(|share| number(share.percent(), 1)).chain(rest))
            }),
        ),
    ];
    if systems.len() > 1 {
        for (sides, is_one_sided) in [("two-sided", false), ("one-sided, as in the paper", true)] {
            // Each pair once: a system against those after it.
            let pairs = systems.iter().zip(comparisons).enumerate().flat_map(|(index, (s, against))| {
                against[index..].iter().map(move |c| {
                    let p = if is_one_sided { c.one_sided } else { c.two_sided };
                    let values = [p.attachment, p.tagging, p.uas, p.las].map(|p| number(p, 4));
                    row(&format!("{} vs {}", s.name, c.against), values)
                })
            });
            let title = format!(
                "Significance of each difference (p, {sides}, from 10,000 paired Monte Carlo passes)"
            );
            tables.push(table(&title, vec![row("", ["Attachment", "Tagging", "UAS", "LAS"])], pairs));
        }
    }
    tables.join("\n")
}

fn by_class(
    title: &str,
    systems: &[Scores],
    groups: fn(&Scores) -> &[Group; 7],
    cell: impl Fn(Share, Share) -> String,
) -> String {
    // Models that learned from different files do not agree on which words are unknown.
    let count = |index: usize| {
        let first = groups(&systems[0])[index].words;
        if systems.iter().all(|s| groups(s)[index].words == first) {
            first.to_string()
        } else {
            "varies".into()
        }
    };
    let heading = vec![
        row("", ["Non-punc"].into_iter().chain(GROUPS.map(|group| group.1))),
        row("Words", [systems[0].tagging.whole.to_string()].into_iter().chain((0..GROUPS.len()).map(count))),
    ];
    let body = systems.iter().map(|s| {
        let cells = groups(s).iter().map(|group| cell(group.tagging, group.attachment));
        row(&s.name, [cell(s.tagging, s.attachment)].into_iter().chain(cells))
    });
    table(title, heading, body)
}
