//! The sentences that the tests work on.

/// Three slips: on lines 18, 32 and 50.
pub const SAMPLE: &str = include_str!("../../samples/harbour.conllu");

/// A sound sentence.
pub fn ferry() -> String {
    SAMPLE.split_inclusive("\n\n").next().unwrap().to_owned()
}

/// The same, with ‘at’ attached to ‘ferry’.
pub fn slipped() -> String {
    ferry().replace("7\tcase", "2\tcase")
}

/// ‘At dawn’ may well belong to ‘harbour’, so only other copies can tell against it.
pub fn variant() -> String {
    ferry().replace("3\tobl", "5\tnmod")
}

/// A treebank's text from indented lines whose cells are parted by spaces. It ends with a blank line.
pub fn rows(text: &str) -> String {
    let line = |line: &str| if line.starts_with('#') { line.to_owned() } else { line.replace(' ', "\t") };
    text.trim().lines().map(|row| line(row.trim()) + "\n").collect::<String>() + "\n"
}

/// Each word's FORM, HEAD and DEPREL, and the comments.
pub fn arcs(text: &str) -> String {
    let line = |line: &str| match line.split('\t').collect::<Vec<_>>()[..] {
        [id, form, _, _, _, _, head, deprel, ..] => format!("{id} {form} {head} {deprel}\n"),
        _ => format!("{line}\n"),
    };
    text.trim_end().lines().map(line).collect()
}

/// Sound sentences of a language that no built-in model knows, with the verb last.
pub fn foreign_treebank(count: usize) -> String {
    let syllables = ["kuo", "mih", "zar", "vee", "tsu", "olg", "nyi"];
    let sentence = |n: usize| {
        let word =
            |seed: usize, ending: &str| format!("{}{}{ending}", syllables[seed % 7], syllables[seed / 7 % 7]);
        let (subject, adjective, object, verb) =
            (word(n, "ak"), word(n * 5 + 1, "ih"), word(n * 3 + 2, "om"), word(n * 2 + 3, "ut"));
        rows(&format!(
            "# sent_id = f{n}
             # text = {subject} {adjective} {object} zo {verb}
             1 {subject} {subject} NOUN _ _ 5 nsubj _ _
             2 {adjective} {adjective} ADJ _ _ 3 amod _ _
             3 {object} {object} NOUN _ _ 5 obl _ _
             4 zo zo ADP _ _ 3 case _ _
             5 {verb} {verb} VERB _ _ 0 root _ _"
        ))
    };
    (0..count).map(sentence).collect()
}
