//! Dialects, schemes, and files as other tools write them.

use expect_test::{Expect, expect};

use super::*;

/// The format, the scheme, each word's form, tag, head and relation, and the faults.
fn check(text: &str, expected: Expect) {
    let sentences = read(text);
    let scheme = sentences.iter().map(SchemeEvidence::of).sum::<SchemeEvidence>().scheme();
    let word = |word: &Word| {
        let (tag, relation) = (word.upos.as_deref().unwrap_or("_"), word.deprel.as_deref().unwrap_or("_"));
        format!(
            "{}/{tag}/{}/{relation}",
            word.form,
            word.head.map_or("_".to_owned(), |head| head.to_string())
        )
    };
    let words: Vec<String> = sentences.iter().flat_map(Sentence::words).map(word).collect();
    let format = Dialect::recognise(text).map_or("text", |dialect| dialect.format().name());
    expected.assert_eq(format!("{format} {scheme:?}: {}\n{}", words.join(" "), report(text)).trim_end());
}

/// A UD sentence with these rows, and the comments that it needs.
fn check_rows(text: &str, rows: &str, expected: Expect) {
    check(&conllu(&format!("# sent_id = 1\n# text = {text}\n{rows}")), expected);
}

#[test]
fn conllu_plus() {
    let columns =
        "# global.columns = ID FORM UPOS HEAD DEPREL PARSEME:MWE\n# sent_id = 1\n# text = Give up\n";
    check(
        &format!("{columns}1\tGive\tVERB\t0\troot\t1:VPC\n2\tup\tADP\t1\tcompound:prt\t1\n\n"),
        expect!["CoNLL-U Plus Ud: Give/VERB/0/root up/ADP/1/compound:prt"],
    );
    check(
        "# global.columns = FORM HEAD XPOS\n#\t2\tSYM\n1\t0\tCD\n\n",
        expect![[r#"
        CoNLL-U Plus Ud: #/SYM/2/_ 1/CD/0/_
        2 missing-sent-id [# 2 SYM] This sentence has no `# sent_id = …`
        2 missing-text [#] This sentence has no `# text = …`
        3 unknown-upos [CD] ‘CD’ is not a universal tag"#]],
    );
    check(
        "FORM\tHEAD\tDEPREL\nDogs\t2\tSBJ\nbark\t0\tROOT\n\n",
        expect![[r#"
            CoNLL-U Plus Ud: Dogs/_/2/SBJ bark/_/0/ROOT
            1 header-row [FORM HEAD DEPREL] This is a spreadsheet’s header row, not a word
            2 missing-sent-id [Dogs 2 SBJ] This sentence has no `# sent_id = …`
            2 missing-text [Dogs] This sentence has no `# text = …`
            2 invalid-deprel [SBJ] ‘SBJ’ is not a relation in small letters, such as nsubj or nsubj:pass
            3 invalid-deprel [ROOT] ‘ROOT’ is not a relation in small letters, such as nsubj or nsubj:pass"#]],
    );
}

#[test]
fn conll_x_may_have_several_roots() {
    check(
        &conllu("1 Dogs dog N NNS pl|3 2 SBJ\n2 bark bark V VBP _ 0 ROOT\n3 . . . . _ 0 ROOT"),
        expect!["CoNLL-X Other: Dogs/N/2/SBJ bark/V/0/ROOT ././0/ROOT"],
    );
    check(
        "1\tDogs\tdog\tN\tNNS\t_\t2\tSBJ\n2\tbark\tbark\tV\tVBP\t_\t0\tROOT\n\n",
        expect!["CoNLL-X Other: Dogs/N/2/SBJ bark/V/0/ROOT"],
    );
}

#[test]
fn conll_2009() {
    let rows =
        "1 Dogs dog dog NNS NN _ _ 2 0 SBJ ROOT _ _ A0\n2 bark bark bark VBP VB _ _ 0 1 ROOT OBJ Y bark.01 _";
    check(
        &conllu(&format!("{rows}\n\n1 No no no UH UH _ _ 0 0 ROOT ROOT _ _")),
        expect!["CoNLL 2009 Other: Dogs/NNS/2/SBJ bark/VBP/0/ROOT No/UH/0/ROOT"],
    );
}

#[test]
fn malt_tab() {
    check("#\t#\t2\n5\tCD\t3\nwon\tVBD\t0\n\n", expect!["Malt-TAB Other: #/#/2/_ 5/CD/3/_ won/VBD/0/_"]);
    check(
        "Dogs\tNNS\t2\tSBJ\nbark\tVBP\t0\tROOT\n\n",
        expect!["Malt-TAB Other: Dogs/NNS/2/SBJ bark/VBP/0/ROOT"],
    );
    check(
        "Dogs NNS _\nbark VBP _\nloudly RB _\n\n",
        expect![[r#"
            Malt-TAB Other: Dogs/NNS/_/_ bark/VBP/_/_ loudly/RB/_/_
            1 number-of-columns [Dogs NNS _] This row has spaces where tabs should separate its cells
            1 gap [_] Still to annotate: 3 heads"#]],
    );
}

#[test]
fn prose_is_no_dialect() {
    let texts = [
        "",
        "Dogs bark.\n\nCats nap.\n",
        "# Notes\n1 cup of flour and 2 eggs for the dough\n",
        "1\tIn the beginning\n2\tAnd then\n",
        "We won 3\nThey won 0 games, and that was all.\nSo it went.\n",
        "We won 0\n",
    ];
    for text in texts {
        assert_eq!(Dialect::recognise(text), None, "{text:?}");
    }
}

#[test]
fn other_label_sets_are_not_held_to_ud() {
    let rows = |subject: &str, object: &str| {
        format!("1 Dogs _ NOUN _ _ 2 {subject}\n2 eat _ VERB _ _ 0 root\n3 meat _ NOUN _ _ 2 {object}")
    };
    check_rows(
        "Dogs eat meat",
        &rows("subj", "comp:obj"),
        expect!["CoNLL-U Other: Dogs/NOUN/2/subj eat/VERB/0/root meat/NOUN/2/comp:obj"],
    );
    check_rows(
        "Dogs eat meat",
        &rows("nsbuj", "obj"),
        expect![[r#"
        CoNLL-U Ud: Dogs/NOUN/2/nsbuj eat/VERB/0/root meat/NOUN/2/obj
        3 unknown-udeprel [nsbuj] ‘nsbuj’ is not a universal relation or a subtype of one"#]],
    );
    check_rows(
        "Dogs eat meat",
        &rows("objj", "objj"),
        expect![[r#"
        CoNLL-U Ud: Dogs/NOUN/2/objj eat/VERB/0/root meat/NOUN/2/objj
        3 unknown-udeprel [objj] ‘objj’ is not a universal relation or a subtype of one
        5 unknown-udeprel [objj] ‘objj’ is not a universal relation or a subtype of one"#]],
    );
    check_rows(
        "Dogs eat meat",
        &rows("nsbuj", "ojb"),
        expect![[r#"
            CoNLL-U Ud: Dogs/NOUN/2/nsbuj eat/VERB/0/root meat/NOUN/2/ojb
            3 unknown-udeprel [nsbuj] ‘nsbuj’ is not a universal relation or a subtype of one
            5 unknown-udeprel [ojb] ‘ojb’ is not a universal relation or a subtype of one"#]],
    );
}

#[test]
fn comments() {
    check_rows("x=1", "# a→free→comment\n#\n1 x=1 _ SYM _ _ 0 root", expect!["CoNLL-U Ud: x=1/SYM/0/root"]);
    assert_eq!(read(&conllu("# text = a = b\n1 a"))[0].comment("text"), Some("a = b"));
    check(
        &conllu("1 Hi _ INTJ _ _ 0 root"),
        expect![[r#"
        CoNLL-U Ud: Hi/INTJ/0/root
        1 missing-sent-id [1] This sentence has no `# sent_id = …`
        1 missing-text [Hi] This sentence has no `# text = …`"#]],
    );
}

#[test]
fn odd_forms() {
    check_rows(
        "_ # 10 000",
        "1 _ _ SYM _ _ 0 root\n2 # # SYM _ _ 1 dep\n3 10·000 10·000 NUM _ _ 1 dep",
        expect!["CoNLL-U Ud: _/SYM/0/root #/SYM/1/dep 10 000/NUM/1/dep"],
    );
}

#[test]
fn odd_values() {
    check_rows("Go", "1 Go _ VERB _ _ 0 root _ checked|by=me", expect!["CoNLL-U Ud: Go/VERB/0/root"]);
    check_rows(
        "Go",
        "1 Go _ VERB _ 2|s|imp 0 root",
        expect![[r#"
        CoNLL-U Ud: Go/VERB/0/root
        3 invalid-feature [2|s|imp] ‘2’ is not a feature such as Case=Nom, whose name and value start with capitals"#]],
    );
    check_rows(
        "иди домой",
        "1 иди _ VERB _ _ 0 root 0:root\n2 домой _ NOUN _ _ 1 obl 1:obl:к:dat",
        expect!["CoNLL-U Ud: иди/VERB/0/root домой/NOUN/1/obl"],
    );
    check_rows(
        "Go home",
        "1 Go _ VERB _ _ 0 root 0:root\n2 home _ NOUN _ _ 1 obl 1:ARG1",
        expect![[r#"
            CoNLL-U Ud: Go/VERB/0/root home/NOUN/1/obl
            4 invalid-edeprel [1:ARG1] In DEPS, ‘ARG1’ is not a relation in small letters, such as obl:in_front_of"#]],
    );
}

#[test]
fn odd_ids() {
    let words = "1 it _ NOUN _ _ 0 root\n2 s _ AUX _ _ 1 cop\n";
    check_rows(
        "its!",
        &format!("1-2 its _ _ _ Typo=Yes _ _ _ SpaceAfter=No\n{words}3 ! _ PUNCT _ _ 1 punct"),
        expect!["CoNLL-U Ud: it/NOUN/0/root s/AUX/1/cop !/PUNCT/1/punct"],
    );
    check_rows(
        "it s !",
        &format!("{words}3-3 !\n3 ! _ PUNCT _ _ 1 punct"),
        expect!["CoNLL-U Ud: it/NOUN/0/root s/AUX/1/cop !/PUNCT/1/punct"],
    );
    check_rows(
        "its !",
        &format!("1-2 its\n{words}3 ! _ PUNCT _ _ 1-2 punct"),
        expect![[r#"
        CoNLL-U Ud: it/NOUN/0/root s/AUX/1/cop !/PUNCT/_/punct
        6 invalid-head [1-2] The head of ‘!’ must be the ID of one word, or 0, not ‘1-2’"#]],
    );
    check_rows(
        "Tea",
        "0.1 want _ VERB _ _ _ _ 0:root\n1 Tea _ NOUN _ _ 0 root 0.1:obj",
        expect!["CoNLL-U Ud: Tea/NOUN/0/root"],
    );
}

#[test]
fn an_eleventh_column_is_said_once() {
    check_rows(
        "Go on",
        "1 Go _ VERB _ _ 0 root _ _ O\n2 on _ ADV _ _ 1 advmod _ _ O",
        expect![[r#"
        CoNLL-U Ud: Go/VERB/0/root on/ADV/1/advmod
        3 number-of-columns [O] This row has an extra column, which is kept but not read; remove it, or name all columns in a first line `# global.columns = …`"#]],
    );
}

#[test]
fn a_half_typed_row_gets_one_finding() {
    let row = "4\tswim\tswim\tVERB\t_\t_\t0\troot\t0:root\tSpaceAfter=No";
    for end in 1..row.len() - "SpaceAfter=No".len() + 1 {
        let text = sample().replace(row, &row[..end]);
        let found = report(&text);
        assert!(found.starts_with("7 ") && found.lines().count() == 1, "{found}");
        assert!(read(&text)[1].is_readable());
    }
}

#[test]
fn csv_is_read_and_named() {
    check(
        "1;Go;go;VERB;_;_;0;root;_;_\n2;on;on;ADV;_;_;1;advmod;_;_\n\n",
        expect![[r#"
            CoNLL-U Ud: Go/VERB/0/root on/ADV/1/advmod
            1 comma-separated [1;Go;go;VERB;_;_;0;root;_;_] This file has commas or semicolons between its cells. It is read and written so, but other tools need tabs
            1 missing-sent-id [1] This sentence has no `# sent_id = …`
            1 missing-text [Go] This sentence has no `# text = …`"#]],
    );
}

#[test]
fn conflict_markers() {
    let rows = "<<<<<<<·HEAD\n1 Go _ VERB _ _ 0 root\n=======\n1 Go _ NOUN _ _ 0 root\n>>>>>>>·theirs";
    check_rows(
        "Go",
        rows,
        expect![[r#"
        CoNLL-U Ud: Go/VERB/0/root Go/NOUN/0/root
        3 merge-conflict [<<<<<<< HEAD] This marks a git merge conflict; take a side in the editor, or delete one version and the markers"#]],
    );
}

#[test]
fn limits() {
    let rows: String =
        (1..=LONGEST_SENTENCE + 1).map(|id| format!("{id} a _ X _ _ {} dep\n", id - 1)).collect();
    let long = conllu(&format!("# sent_id = 1\n# text = {}\n{rows}", "a ".repeat(LONGEST_SENTENCE + 1)));
    let wide = format!("1\t{}\n\n", "a".repeat(LONGEST_LINE));
    expect![[r#"
        3 sentence-too-long [1] This sentence has 1001 words, so only its format is checked; the limit for models and guidelines is 1000
        1005 line-too-long [] This line has 200002 bytes, and the limit is 200000
    "#]].assert_eq(&report(&(long + &wide)));
    let file = tempfile::NamedTempFile::new().unwrap();
    file.as_file().set_len(LARGEST_FILE + 1).unwrap();
    expect!["it is larger than the limit of 1024 MB; split it into several files"]
        .assert_eq(&read_file(file.path(), None).unwrap_err().to_string());
}

#[test]
fn a_cursor_finds_its_column() {
    let column = |line: &str| {
        let sentence = Sentence::parse(&line.replace("$0", ""), &Dialect::default());
        sentence.column_at(Offset::at(line.find("$0").unwrap())).map(|(_, column)| column)
    };
    assert_eq!(column("1\tGo$0\tgo\n"), Some(Column::Form));
    assert_eq!(column("1\tGo\t$0go\n"), Some(Column::Lemma));
    assert_eq!(column("1\tGo\tgo\t$0"), Some(Column::Upos));
    assert_eq!(column("# te$0xt = Go\n"), None);
}
