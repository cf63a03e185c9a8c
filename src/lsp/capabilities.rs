//! What the client can do, as plain values, and what the server offers.

use lsp_types::*;

use super::{commands, tokens};
use crate::analysis::Unit;

#[derive(Clone, Copy, Debug, Default)]
pub struct Can {
    pub unit: Unit,
    pub answer_configuration: bool,
    pub version_edits: bool,
    pub resolve_edits: bool,
    pub show_progress: bool,
    pub show_document: bool,
    pub refresh_hints: bool,
    pub nest_symbols: bool,
    pub show_markdown: bool,
    pub take_status: bool,
}

impl Can {
    pub fn of(params: &InitializeParams) -> Self {
        let ClientCapabilities { workspace, text_document: document, window, general, .. } =
            &params.capabilities;
        let (workspace, document, window) = (workspace.as_ref(), document.as_ref(), window.as_ref());
        let encodings = general.as_ref().and_then(|general| general.position_encodings.as_ref());
        let hover_formats = document.and_then(|document| document.hover.as_ref()?.content_format.as_ref());
        let resolvable =
            document.and_then(|document| document.code_action.as_ref()?.resolve_support.as_ref());
        let yes = |flag: Option<bool>| flag == Some(true);
        Self {
            unit: if encodings.is_some_and(|all| all.contains(&PositionEncodingKind::UTF8)) {
                Unit::Utf8
            } else {
                Unit::Utf16
            },
            answer_configuration: yes(workspace.and_then(|it| it.configuration)),
            version_edits: yes(workspace.and_then(|it| it.workspace_edit.as_ref()?.document_changes)),
            resolve_edits: resolvable.is_some_and(|it| it.properties.iter().any(|name| name == "edit")),
            show_progress: yes(window.and_then(|it| it.work_done_progress)),
            show_document: yes(window.and_then(|it| Some(it.show_document.as_ref()?.support))),
            refresh_hints: yes(workspace.and_then(|it| it.inlay_hint.as_ref()?.refresh_support)),
            nest_symbols: yes(
                document.and_then(|it| it.document_symbol.as_ref()?.hierarchical_document_symbol_support)
            ),
            show_markdown: hover_formats.is_none_or(|formats| formats.contains(&MarkupKind::Markdown)),
            take_status: yes(params
                .initialization_options
                .as_ref()
                .and_then(|options| options.get("status")?.as_bool())),
        }
    }
}

pub fn ours(can: &Can) -> ServerCapabilities {
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    let kinds = vec![CodeActionKind::QUICKFIX, CodeActionKind::REFACTOR_REWRITE, CodeActionKind::SOURCE];
    let tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend {
            token_types: tokens::TOKEN_TYPES.to_vec(),
            token_modifiers: Vec::new(),
        },
        range: Some(true),
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let folders = WorkspaceFoldersServerCapabilities {
        supported: Some(true),
        change_notifications: Some(OneOf::Left(true)),
    };
    ServerCapabilities {
        position_encoding: Some(if can.unit == Unit::Utf8 {
            PositionEncodingKind::UTF8
        } else {
            PositionEncodingKind::UTF16
        }),
        text_document_sync: Some(sync.into()),
        code_action_provider: Some(
            CodeActionOptions {
                code_action_kinds: Some(kinds),
                resolve_provider: Some(true),
                ..Default::default()
            }
            .into(),
        ),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: commands::names(),
            ..Default::default()
        }),
        completion_provider: Some(CompletionOptions::default()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        folding_range_provider: Some(true.into()),
        inlay_hint_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        workspace: Some(WorkspaceServerCapabilities {
            workspace_folders: Some(folders),
            file_operations: None,
        }),
        ..Default::default()
    }
}
