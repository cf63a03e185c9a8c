//! Several projects in one window, and which documents belong to a project.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::{Value, json};

use crate::harness::Editor;
use crate::sentences::{SAMPLE, ferry, foreign_treebank, slipped, variant};

#[test]
fn each_file_has_the_settings_model_gold_and_index_of_its_own_project() {
    let text = variant() + &SAMPLE[ferry().len()..];
    let mut editor = Editor::new(&[
        ("one/treebank-ls.toml", "model = 'en-x'"),
        ("one/a.conllu", &text),
        ("one/b.conllu", &ferry().repeat(3)),
        ("two/treebank-ls.toml", "gold = 'key.conllu'\ndisable = ['gold-unaligned']"),
        ("two/a.conllu", &text),
        ("two/key.conllu", &ferry()),
    ]);
    editor.open("one/a.conllu", &text);
    editor.open("two/a.conllu", &text);
    assert_eq!(editor.codes("one/a.conllu"), ["9 inconsistent"]);
    assert_eq!(
        editor.codes("two/a.conllu"),
        ["9 gold-head", "18 unlikely-head", "32 unlikely-head", "50 unlikely-head"]
    );
    for root in ["one", "two"] {
        assert_eq!(editor.records(&format!("{root}/a.conllu")), editor.checked(root, "a.conllu"));
    }

    let models =
        |editor: &mut Editor| [0, 1].map(|place| editor.status()["documents"][place]["model"]["name"].take());
    editor.command("switchModel", json!("en-c"));
    assert_eq!(models(&mut editor), ["en-x", "en-c"]);
    let arguments = json!(["en-d", { "uri": editor.uri("one/a.conllu") }]);
    editor.request(
        "workspace/executeCommand",
        json!({ "command": "treebank-ls.switchModel", "arguments": arguments }),
    );
    assert_eq!(models(&mut editor), ["en-d", "en-c"]);
}

#[test]
fn the_queue_reaches_the_projects_inside_the_folder() {
    let mut editor = Editor::new(&[("inner/treebank-ls.toml", ""), ("inner/a.conllu", &slipped())]);
    editor.until(|editor| {
        editor
            .try_command("nextError", Value::Null)
            .is_ok_and(|next| next["uri"] == editor.uri("inner/a.conllu"))
    });
}

#[test]
fn only_real_files_are_compared() {
    let mut editor = Editor::new(&[("treebank-ls.toml", "model = 'en-x'")]);
    editor.open("a.conllu", &variant());
    for name in ["untitled:Untitled-1".to_owned(), format!("git:{}?HEAD", editor.path("a.conllu").display())]
    {
        editor.open(&name, &ferry().repeat(3));
        editor.diagnostics(&name);
        assert_eq!(editor.codes("a.conllu"), [""; 0], "{name}");
    }
    editor.open("b.conllu", &ferry().repeat(3));
    editor.comes_to_show("a.conllu", &["9 inconsistent"]);
}

#[test]
fn only_the_projects_real_files_teach() {
    let (text, elsewhere) = (foreign_treebank(60), tempfile::tempdir().unwrap());
    let mut editor =
        Editor::new(&[("a.conllu", &text), ("inner/treebank-ls.toml", ""), ("inner/b.conllu", &text)]);
    let stray = lsp_types::Url::from_file_path(elsewhere.path().join("c.conllu")).unwrap();
    let revision = format!("git:{}?HEAD", editor.path("a.conllu").display());
    for name in ["untitled:Untitled-1", &revision, stray.as_str(), "inner/b.conllu", "a.conllu"] {
        editor.open(name, &text);
    }
    editor.command("learn", Value::Null);
    editor.is_told("Learned the model");
    editor.is_told("from 60 sentences");
}

#[test]
fn a_project_that_an_outer_ignore_file_names_is_read_and_a_mere_folder_is_warned_of() {
    let files =
        [(".gitignore", "data/*"), ("data/a.conllu", &variant()), ("data/b.conllu", &ferry().repeat(3))];
    let mut editor = Editor::new(&files);
    editor.open("data/a.conllu", &variant());
    editor.is_told("./data are hidden, or an ignore file names them");
    editor.save("data/treebank-ls.toml", "model = 'en-x'");
    editor.comes_to_show("data/a.conllu", &["9 inconsistent"]);
}

/// The third is a project only while it has a settings file.
const ROOTS: [&str; 3] = ["one", "two", "one/inner"];
const SETTINGS: [&str; 6] = [
    "",
    "sensitivity = 'all'",
    "sensitivity = 'off'",
    "model = 'en-x'",
    "scheme = 'none'\ndisable = ['inconsistent']",
    "gold = 'key.data'",
];

#[derive(Clone, Debug)]
enum Step {
    Head {
        line: usize,
        head: u32,
    },
    DeleteLine(usize),
    MoveFirstSentenceLast,
    Save,
    /// Without saving.
    CloseOrOpen,
    Rename {
        root: usize,
    },
    Settings {
        root: usize,
        settings: usize,
    },
    RemoveInnerSettings,
    Compare,
}

fn step() -> impl Strategy<Value = Step> {
    prop_oneof![
        4 => (0..33_usize, 0..9_u32).prop_map(|(line, head)| Step::Head { line, head }),
        1 => (0..33_usize).prop_map(Step::DeleteLine),
        1 => Just(Step::MoveFirstSentenceLast),
        2 => Just(Step::Save),
        1 => Just(Step::CloseOrOpen),
        2 => (0..ROOTS.len()).prop_map(|root| Step::Rename { root }),
        3 => (0..ROOTS.len(), 0..SETTINGS.len()).prop_map(|(root, settings)| Step::Settings { root, settings }),
        1 => Just(Step::RemoveInnerSettings),
        1 => Just(Step::Compare),
    ]
}

struct Window {
    editor: Editor,
    names: Vec<String>,
    open: BTreeSet<String>,
}

impl Window {
    fn new() -> Self {
        let mut editor = Editor::spawn(&[]);
        let names: Vec<String> = (0..5).map(|file| format!("{}/{file}.conllu", ROOTS[file % 3])).collect();
        for (file, name) in names.iter().enumerate() {
            let sentence =
                |n: usize| [ferry, variant, ferry, slipped][(file + n) % 4]().replace("-1", &format!("-{n}"));
            editor.save(name, (0..3).map(sentence).collect::<String>());
        }
        for root in ROOTS {
            editor.save(&format!("{root}/treebank-ls.toml"), "");
            editor.save(&format!("{root}/key.data"), ferry());
        }
        editor.initialize(json!({}));
        let mut window = Self { editor, names: names.clone(), open: BTreeSet::new() };
        names[..4].iter().for_each(|name| window.close_or_open(name));
        window
    }

    fn close_or_open(&mut self, name: &str) {
        if self.open.remove(name) {
            self.editor.close(name);
        } else {
            self.open.insert(name.to_owned());
            self.editor.open(name, &self.editor.read(name));
        }
    }

    fn save(&mut self, name: &str) {
        self.editor.save(name, self.editor.text(name));
        self.editor
            .notify("textDocument/didSave", json!({ "textDocument": { "uri": self.editor.uri(name) } }));
    }

    fn replace_lines(&mut self, name: &str, lines: std::ops::Range<usize>, text: &str) {
        let [start, end] = [lines.start, lines.end].map(|line| json!({ "line": line, "character": 0 }));
        self.editor.edit(
            &self.editor.uri(name),
            &[json!({ "range": { "start": start, "end": end }, "newText": text })],
        );
    }

    fn take(&mut self, file: usize, step: Step) {
        let name = self.names[file].clone();
        let is_open = self.open.contains(&name);
        let text = if is_open { self.editor.text(&name).to_owned() } else { String::new() };
        match step {
            Step::Head { line, head } => {
                let (mut cells, head) =
                    (text.lines().nth(line).unwrap_or("").split('\t').collect::<Vec<_>>(), head.to_string());
                if let Some(cell) = cells.get_mut(6) {
                    *cell = &head;
                    self.replace_lines(&name, line..line + 1, &(cells.join("\t") + "\n"));
                }
            }
            Step::DeleteLine(line) if is_open => self.replace_lines(&name, line..line + 1, ""),
            Step::MoveFirstSentenceLast if is_open => {
                let (first, rest) = text.split_at(text.find("\n\n").map_or(0, |end| end + 2));
                self.replace_lines(&name, 0..text.lines().count(), &[rest, first].concat());
            }
            Step::Save if is_open => self.save(&name),
            Step::DeleteLine(_) | Step::MoveFirstSentenceLast | Step::Save => {}
            Step::CloseOrOpen => self.close_or_open(&name),
            Step::Rename { root } => {
                let new = format!("{}/z{}", ROOTS[root], name.rsplit('/').next().unwrap());
                std::fs::rename(self.editor.path(&name), self.editor.path(&new)).unwrap();
                if is_open {
                    [&name, &new].into_iter().for_each(|name| self.close_or_open(name));
                }
                self.names[file] = new;
            }
            Step::Settings { root, settings } => {
                self.editor.save(&format!("{}/treebank-ls.toml", ROOTS[root]), SETTINGS[settings]);
            }
            Step::RemoveInnerSettings => {
                drop(std::fs::remove_file(self.editor.path("one/inner/treebank-ls.toml")))
            }
            Step::Compare => self.compare(),
        }
    }

    /// `check` reads the disk, so everything is saved first.
    fn compare(&mut self) {
        let open = self.open.clone();
        open.iter().for_each(|name| self.save(name));
        for name in open {
            let is_root = |root: &&str| {
                name.starts_with(root) && self.editor.path(root).join("treebank-ls.toml").exists()
            };
            let root = ROOTS.into_iter().rfind(is_root).unwrap();
            let checked = self.editor.checked(root, &name[root.len() + 1..]);
            self.editor.comes_to(|editor| editor.records(&name), checked);
        }
    }
}

/// `PROPTEST_CASES` asks for more cases. A failure takes long to see, so it is not shrunk.
fn config() -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(20, |cases| cases.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(11),
        failure_persistence: None,
        max_shrink_iters: 0,
        ..Default::default()
    }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn edits_saves_renames_and_settings_leave_the_findings_of_check(
        steps in prop::collection::vec((0..5_usize, step()), 5..25),
    ) {
        let mut window = Window::new();
        steps.into_iter().for_each(|(file, step)| window.take(file, step));
        window.compare();
    }
}

#[cfg(windows)]
#[test]
fn a_drive_letter_is_the_same_in_either_case() {
    let mut editor =
        Editor::new(&[("treebank-ls.toml", ""), ("a.conllu", &slipped()), ("b.conllu", &ferry().repeat(3))]);
    // VS Code writes `c%3A` for `C:`.
    let uri = editor.uri("a.conllu");
    let uri = format!("file:///{}%3A{}", uri[8..9].to_lowercase(), &uri[10..]);
    editor.open(&uri, &slipped());
    let checked = editor.checked(".", "a.conllu");
    editor.comes_to(|editor| editor.records(&uri), checked);
    assert!(editor.log.iter().all(|message| !message.to_string().contains(r"\\?\\")));
}
