//! One client's connection: its documents and its settings.

use std::collections::HashMap;
use std::path::PathBuf;
use std::sync::Arc;

use lsp_types::{
    ConfigurationItem, DidChangeTextDocumentParams, InitializeParams, Range, TextDocumentItem,
    TextDocumentPositionParams, Url, WorkspaceFoldersChangeEvent,
};
use parking_lot::Mutex;
use serde_json::{Map, Value};
use tokio::sync::mpsc;
use tower_lsp::Client;

use super::capabilities::Can;
use super::convert::{self, Placer, Spelling};
use super::hints::Attention;
use super::{NAME, diagnostics, events};
use crate::analysis::Level;
use crate::workspace::{Event, Excerpt, FileId, Piece, Settings, Workspace, has_treebank_extension};

pub struct Session {
    pub client: Client,
    pub workspace: Arc<Workspace>,
    pub can: Can,
    pub spelling: Spelling,
    pub attention: Mutex<HashMap<FileId, Attention>>,
    documents: Mutex<HashMap<Key, FileId>>,
    /// The settings in `initializationOptions`, which later ones override key by key.
    initial: Map<String, Value>,
    events: mpsc::UnboundedSender<Event>,
}

/// Two spellings of one path are one document. A link to it is another buffer in the editor.
#[derive(PartialEq, Eq, Hash)]
enum Key {
    Path(PathBuf),
    Other(Url),
}

impl Key {
    fn of(uri: &Url) -> Self {
        convert::spelled_path(uri).map_or_else(|| Self::Other(uri.clone()), Self::Path)
    }
}

/// Settings may stand bare, under our name, or with our name as a prefix.
fn flatten(settings: &Value) -> Map<String, Value> {
    let entries = settings.get(NAME).unwrap_or(settings).as_object().into_iter().flatten();
    entries.map(|(key, value)| (key.trim_start_matches("treebank-ls.").to_owned(), value.clone())).collect()
}

fn read_settings(settings: &Map<String, Value>, events: &mpsc::UnboundedSender<Event>) -> Settings {
    let (settings, problems) = Settings::from_json(settings);
    for problem in problems {
        let _ = events.send(Event::Message(Level::Warning, format!("The setting {problem}")));
    }
    settings
}

impl Session {
    pub fn start(client: Client, params: InitializeParams) -> Arc<Self> {
        let can = Can::of(&params);
        let named = params.workspace_folders.into_iter().flatten().map(|folder| folder.uri);
        let mut folders: Vec<Url> = params.root_uri.into_iter().chain(named).collect();
        folders.dedup();
        let (spelling, initial) =
            (Spelling::new(&folders), flatten(&params.initialization_options.unwrap_or_default()));
        let (events, received) = mpsc::unbounded_channel();
        let listener = {
            let (events, spelling) = (events.clone(), spelling.clone());
            move |event| match event {
                Event::Findings(listing) => diagnostics::publish(&listing, &spelling, can.unit),
                other => drop(events.send(other)),
            }
        };
        let workspace = Workspace::serve(
            folders.iter().filter_map(convert::path).collect(),
            read_settings(&initial, &events),
            listener,
        );
        tokio::spawn(events::relay(client.clone(), can, received));
        Arc::new(Self {
            client,
            workspace,
            can,
            spelling,
            attention: Mutex::default(),
            documents: Mutex::default(),
            initial,
            events,
        })
    }

    pub fn tell(&self, event: Event) {
        let _ = self.events.send(event);
    }

    pub fn file(&self, uri: &Url) -> Option<FileId> {
        let known = self.documents.lock().get(&Key::of(uri)).copied();
        known.or_else(|| self.workspace.open_file(&convert::path(uri)?))
    }

    pub fn open(&self, TextDocumentItem { uri, language_id, version, text }: TextDocumentItem) {
        if let Some(file) = self.documents.lock().get(&Key::of(&uri)).copied() {
            return self.workspace.change(
                file,
                version,
                self.can.unit,
                std::iter::once((None, text.as_str())),
            );
        }
        let is_treebank =
            language_id.to_lowercase().starts_with("conll") || has_treebank_extension(uri.path().as_ref());
        let file = self.workspace.open(uri.to_string(), convert::path(&uri), is_treebank, version, &text);
        self.documents.lock().insert(Key::of(&uri), file);
    }

    pub fn change(&self, params: &DidChangeTextDocumentParams) {
        let Some(file) = self.file(&params.text_document.uri) else { return };
        let changes = params
            .content_changes
            .iter()
            .map(|change| (change.range.map(convert::cursors), change.text.as_str()));
        self.workspace.change(file, params.text_document.version, self.can.unit, changes);
        if let Some(range) = params.content_changes.last().and_then(|change| change.range) {
            self.attend(file, range.start.line);
        }
    }

    pub fn close(&self, uri: &Url) {
        let Some(file) = self.file(uri) else { return };
        self.documents.lock().retain(|_, open| *open != file);
        self.attention.lock().remove(&file);
        self.workspace.close(file);
    }

    /// Notes where the user is, and has the hints follow.
    fn attend(&self, file: FileId, line: u32) {
        if self.attention.lock().entry(file).or_default().move_to(line) {
            self.tell(Event::Outdated);
        }
    }

    /// The blocks in a range, or all of them.
    pub fn excerpt(&self, uri: &Url, range: Option<Range>) -> Option<Excerpt> {
        self.workspace.excerpt(self.file(uri)?, range.map(convert::cursors), self.can.unit)
    }

    /// The same, for a range that shows where the user is.
    pub fn excerpt_at(&self, uri: &Url, range: Range) -> Option<Excerpt> {
        self.excerpt(uri, Some(range)).inspect(|excerpt| self.attend(excerpt.file, range.start.line))
    }

    pub fn at_cursor(&self, params: &TextDocumentPositionParams) -> Option<Excerpt> {
        self.excerpt_at(&params.text_document.uri, Range::new(params.position, params.position))
    }

    pub fn placer<'a>(&self, piece: &'a Piece) -> Placer<'a> {
        Placer::new(&piece.text, piece.first_line, self.can.unit)
    }

    /// Some clients send the settings, and others only say that they have changed.
    pub fn settings_changed(self: &Arc<Self>, settings: &Value) {
        let pushed = flatten(settings);
        if settings.get(NAME).is_some()
            || pushed.keys().any(|key| Settings::is_named(key))
            || !self.can.answer_configuration
        {
            self.take_settings(pushed);
        } else {
            self.ask_for_settings();
        }
    }

    pub fn ask_for_settings(self: &Arc<Self>) {
        let (session, item) =
            (Arc::clone(self), ConfigurationItem { scope_uri: None, section: Some(NAME.into()) });
        if self.can.answer_configuration {
            tokio::spawn(async move {
                let answer = session.client.configuration(vec![item]).await.unwrap_or_default();
                answer
                    .first()
                    .filter(|value| !value.is_null())
                    .into_iter()
                    .for_each(|value| session.take_settings(flatten(value)));
            });
        }
    }

    fn take_settings(&self, settings: Map<String, Value>) {
        let mut merged = self.initial.clone();
        merged.extend(settings);
        self.workspace.set_editor_settings(read_settings(&merged, &self.events));
    }

    pub fn folders_changed(&self, event: &WorkspaceFoldersChangeEvent) {
        let [added, removed] = [&event.added, &event.removed]
            .map(|all| all.iter().filter_map(|folder| convert::path(&folder.uri)).collect::<Vec<_>>());
        self.workspace.set_folders(|folders| {
            folders.retain(|folder| !removed.contains(folder));
            folders.extend(added);
        });
    }
}
