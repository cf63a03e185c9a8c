//! Setting a project up for a language that the model in use does not fit.

use tower_lsp::jsonrpc::{Error, Result};

use crate::analysis;
use crate::lsp::events::Bar;
use crate::lsp::messages::{Done, Offer};
use crate::lsp::session::Session;
use crate::lsp::transport::refusal;
use crate::model::{MULTI, TextLanguage, is_english, is_multi_installed};
use crate::project::{Installer, LanguageCode, SETTINGS_FILE};
use crate::workspace::Excerpt;

/// The language of a whole document, unless the model suits it.
pub(super) fn foreign_language(whole: &Excerpt) -> Option<TextLanguage> {
    let named = whole.project.settings().language.as_ref().map(LanguageCode::as_str);
    analysis::foreign_language(&whole.whole_text(), named, whole.context())
}

pub fn offer(whole: &Excerpt) -> Option<Offer> {
    let could_help = is_english(whole.context().model.name()) && whole.project.storage().is_writable();
    let names = could_help.then(|| foreign_language(whole))??.names();
    let named = whole.project.settings().language.as_ref().map(LanguageCode::as_str);
    let question = match names {
        Some(["en", _]) => return None,
        Some([_, language]) => format!("This looks like {language}. Set it up?"),
        None => "This does not look like English. Set up the model for other languages?".to_owned(),
    };
    let cost = match is_multi_installed() {
        true => format!("That writes {SETTINGS_FILE}, and downloads nothing."),
        false => format!("That downloads 1.1 GB from Hugging Face, once, and writes {SETTINGS_FILE}."),
    };
    Some(Offer {
        language: names.map(|[code, _]| code).or(named).map(Into::into),
        message: format!("{question} {cost}"),
    })
}

pub(super) fn set_up(session: &Session, whole: &Excerpt, language: Option<String>) -> Result<Done> {
    let language = language.or_else(|| offer(whole)?.language);
    let language: Option<LanguageCode> =
        language.map(TryInto::try_into).transpose().map_err(Error::invalid_params)?;
    let project = &whole.project;
    let folder = project.root().as_deref().or_else(|| whole.name.path.as_deref()?.parent());
    let folder = folder.ok_or_else(|| refusal("Save this file first: the settings are stored beside it"))?;
    if !project.storage().is_writable() {
        return Err(refusal("The editor does not trust this folder, so nothing can be set up in it"));
    }
    if !is_multi_installed() {
        install(session).map_err(|cause| refusal(format!("‘{MULTI}’ was not installed: {cause}")))?;
    }
    let mut entries = vec![("base", MULTI)];
    entries.extend(language.as_ref().map(|code| ("language", code.as_str())));
    // A model that the settings name would stay in use.
    let names_model = project.settings().model.as_deref().is_some_and(is_english);
    entries.extend(names_model.then_some(("model", MULTI)));
    session.workspace.store(whole, |storage| storage.set_settings(folder, &entries)).map_err(refusal)?;
    if names_model {
        session.workspace.switch_model(Some(whole.file), MULTI).map_err(refusal)?;
    }
    let name = language.and_then(|code| TextLanguage::of("", Some(code.as_str())).names());
    Ok(Done::new(name.map_or(format!("Set up the model ‘{MULTI}’"), |[_, name]| format!("Set up {name}"))))
}

fn install(session: &Session) -> std::result::Result<(), String> {
    let (bar, is_wanted) = (parking_lot::Mutex::new(Bar::download()), session.begin_download());
    let runtime = tokio::runtime::Handle::current();
    let progress = |stage: &str, fraction: f32| {
        let _entered = runtime.enter();
        bar.lock().show(&session.client, Some((stage.to_owned(), (100.0 * fraction) as u32)));
        is_wanted()
    };
    let installed = Installer::from_environment()
        .and_then(|installer| installer.install(None, &|note| tracing::info!("{note}"), &progress));
    installed.map(drop).map_err(|error| error.to_string())
}
