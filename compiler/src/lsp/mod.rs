//! The language server. It keeps one database, so an edit reruns only the stages that it touches.

mod complete;
mod definition;
mod describe;
mod diagnostics;
mod hover;
mod position;
mod scope;
mod spot;
#[cfg(test)]
mod tests;
mod workspace;

use std::error::Error;
use std::time::Duration;

use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use lsp_types::notification::{self as told, Notification as _};
use lsp_types::request::{self as asked, Request as _};
use lsp_types::{CompletionOptions, OneOf, ServerCapabilities, TextDocumentSyncKind, TextEdit, Uri};
use serde_json::{Value, json};

use crate::db::Database;
use crate::syntax;
use diagnostics::Published;
use workspace::Workspace;

/// How long a change on disk can go unseen while the editor says nothing.
const IDLE: Duration = Duration::from_secs(1);

/// Where the server is in the protocol's lifecycle.
#[derive(Clone, Copy, PartialEq)]
pub enum Phase {
    /// Before `initialize`.
    Starting,
    Serving,
    /// After `shutdown`.
    ShutDown,
}

/// Serves one editor until it says `exit`, and gives the phase in which it did.
pub fn serve(db: Database, connection: &Connection) -> Result<Phase, Box<dyn Error>> {
    let (mut workspace, mut published, mut stale) = (Workspace::new(db), Published::default(), false);
    let mut phase = Phase::Starting;
    loop {
        let message = connection.receiver.recv_timeout(IDLE);
        stale |= workspace.refresh();
        match message {
            Ok(Message::Request(request)) => connection.sender.send(phase.respond(&mut workspace, request).into())?,
            Ok(Message::Notification(it)) if it.method == told::Exit::METHOD => return Ok(phase),
            Ok(Message::Notification(it)) if phase == Phase::Serving => stale |= notice(&mut workspace, it).is_some(),
            Err(error) if error.is_disconnected() => return Err("the editor left without `exit`".into()),
            Ok(_) | Err(_) => {}
        }
        // While keystrokes are waiting, diagnostics would be out of date before they are shown.
        if phase == Phase::Serving && connection.receiver.is_empty() && std::mem::take(&mut stale) {
            for params in published.update(&workspace) {
                connection.sender.send(Notification::new(told::PublishDiagnostics::METHOD.into(), params).into())?;
            }
        }
    }
}

impl Phase {
    fn respond(&mut self, workspace: &mut Workspace, request: Request) -> Response {
        let (code, cause) = match (*self, request.method.as_str()) {
            (Self::Starting, asked::Initialize::METHOD) => {
                *self = Self::Serving;
                let info = json!({ "name": "patc", "version": env!("CARGO_PKG_VERSION") });
                return Response::new_ok(request.id, json!({ "capabilities": capabilities(), "serverInfo": info }));
            }
            (Self::Serving, asked::Shutdown::METHOD) => {
                *self = Self::ShutDown;
                return Response::new_ok(request.id, ());
            }
            (Self::Serving, _) => return answer(workspace, request),
            (Self::Starting, _) => (ErrorCode::ServerNotInitialized, "the first request must be `initialize`"),
            (Self::ShutDown, _) => (ErrorCode::InvalidRequest, "only `exit` may follow `shutdown`"),
        };
        Response::new_err(request.id, code as i32, cause.into())
    }
}

fn capabilities() -> ServerCapabilities {
    let trigger_characters = Some(["/", "@", "$", "[", ":"].map(String::from).into());
    ServerCapabilities {
        text_document_sync: Some(TextDocumentSyncKind::FULL.into()),
        completion_provider: Some(CompletionOptions { trigger_characters, ..CompletionOptions::default() }),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

/// `Some` if a buffer changed.
fn notice(workspace: &mut Workspace, Notification { method, params }: Notification) -> Option<()> {
    fn read<N: told::Notification>(params: Value) -> Option<N::Params> {
        serde_json::from_value(params).ok()
    }
    match method.as_str() {
        told::DidOpenTextDocument::METHOD => {
            let document = read::<told::DidOpenTextDocument>(params)?.text_document;
            workspace.edit(document.uri, document.version, &document.text);
        }
        told::DidChangeTextDocument::METHOD => {
            let mut params = read::<told::DidChangeTextDocument>(params)?;
            let text = params.content_changes.pop()?.text;
            workspace.edit(params.text_document.uri, params.text_document.version, &text);
        }
        told::DidCloseTextDocument::METHOD => {
            workspace.close(&read::<told::DidCloseTextDocument>(params)?.text_document.uri);
        }
        _ => return None,
    }
    Some(())
}

fn answer(workspace: &mut Workspace, request: Request) -> Response {
    fn with<R: asked::Request>(request: Request, answer: impl FnOnce(R::Params) -> R::Result) -> Response {
        match serde_json::from_value(request.params) {
            Ok(params) => Response::new_ok(request.id, answer(params)),
            Err(error) => Response::new_err(request.id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }
    match request.method.as_str() {
        asked::Completion::METHOD => with::<asked::Completion>(request, |params| {
            complete::complete(workspace, &params.text_document_position).map(Into::into)
        }),
        asked::HoverRequest::METHOD => {
            with::<asked::HoverRequest>(request, |it| hover::hover(workspace, &it.text_document_position_params))
        }
        asked::GotoDefinition::METHOD => with::<asked::GotoDefinition>(request, |params| {
            definition::definition(workspace, &params.text_document_position_params).map(Into::into)
        }),
        asked::Formatting::METHOD => with::<asked::Formatting>(request, |it| format(workspace, &it.text_document.uri)),
        other => Response::new_err(request.id, ErrorCode::MethodNotFound as i32, format!("patc has no `{other}`")),
    }
}

/// A program with a syntax error stays as it is; its diagnostics say why.
fn format(workspace: &Workspace, uri: &Uri) -> Option<Vec<TextEdit>> {
    let (file, text) = workspace.program(uri)?;
    let formatted = syntax::format(file.path(&workspace.db), &text).ok()?;
    let ending = workspace.buffers().find(|(open, _)| *open == file).map_or("\n", |(_, buffer)| buffer.line_ending);
    let whole = TextEdit::new(position::range(&text, 0..text.len()), formatted.replace('\n', ending));
    Some(if formatted == *text { Vec::new() } else { vec![whole] })
}
