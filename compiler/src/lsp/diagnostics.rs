//! The diagnostics of all open programs, each in the file where it lies.

use std::collections::BTreeMap;

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, Location, PublishDiagnosticsParams, Uri};
use patc_ir::{Diagnostic, Severity};

use super::workspace::Workspace;
use crate::db::File;
use crate::places::Places;
use crate::{names, stages};

/// The files in which the editor shows diagnostics.
#[derive(Default)]
pub struct Published(Vec<Uri>);

impl Published {
    pub fn update(&mut self, workspace: &Workspace) -> Vec<PublishDiagnosticsParams> {
        let mut files: BTreeMap<String, PublishDiagnosticsParams> = BTreeMap::new();
        let empty = |uri: &Uri, version| PublishDiagnosticsParams::new(uri.clone(), Vec::new(), version);
        files.extend(self.0.iter().map(|uri| (uri.to_string(), empty(uri, None))));
        files.extend(workspace.buffers().map(|(_, it)| (it.uri.to_string(), empty(&it.uri, Some(it.version)))));
        for (uri, diagnostic) in workspace.buffers().flat_map(|(file, _)| of_buffer(workspace, file)) {
            let all = &mut files.entry(uri.to_string()).or_insert_with(|| empty(&uri, None)).diagnostics;
            // Programs that share a file share its faults.
            if !all.contains(&diagnostic) {
                all.push(diagnostic);
            }
        }
        self.0 = files.values().filter(|file| !file.diagnostics.is_empty()).map(|file| file.uri.clone()).collect();
        files.into_values().collect()
    }
}

/// More than this would bury the first, and take long to place.
const MOST: usize = 500;

fn of_buffer(workspace: &Workspace, file: File) -> Vec<(Uri, lsp_types::Diagnostic)> {
    let db = &workspace.db;
    let found = stages::own_diagnostics(db, file);
    let (places, mut placed) = (Places::new(db, file), Vec::new());
    let Some(top) = workspace.location(file, 0..0) else { return placed };
    for diagnostic in places.arrange(found).into_iter().take(MOST) {
        let locate = |label: &patc_ir::Label| {
            let (file, bytes) = places.find(label.span).filter(|(file, _)| !names::is_std(db, *file))?;
            Some((workspace.location(file, bytes)?, label.text.clone()))
        };
        let labels: Vec<(Location, String)> = diagnostic.labels.iter().filter_map(locate).collect();
        let main = labels.first().map_or(&top, |(location, _)| location);
        placed.push((main.uri.clone(), convert(&diagnostic, main, &labels)));
        // An error in another file stops this program too, so it shows here as well.
        if main.uri != top.uri && diagnostic.severity == Severity::Error {
            let here = labels.iter().map(|(location, _)| location).find(|it| it.uri == top.uri).unwrap_or(&top);
            placed.push((top.uri.clone(), convert(&diagnostic, here, &labels)));
        }
    }
    placed
}

fn convert(diagnostic: &Diagnostic, at: &Location, labels: &[(Location, String)]) -> lsp_types::Diagnostic {
    let (own, others): (Vec<_>, Vec<_>) = labels.iter().cloned().partition(|(location, _)| location == at);
    let label = own.into_iter().filter(|(_, text)| !text.is_empty()).map(|(_, text)| format!(": {text}"));
    let hints = diagnostic.hints.iter().map(|hint| format!("\nhint: {hint}"));
    let related = others.into_iter().map(|(location, message)| DiagnosticRelatedInformation { location, message });
    lsp_types::Diagnostic {
        range: at.range,
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
            Severity::Info => DiagnosticSeverity::INFORMATION,
        }),
        source: Some("patc".into()),
        message: [diagnostic.message.clone()].into_iter().chain(label).chain(hints).collect(),
        related_information: Some(related.collect()),
        ..lsp_types::Diagnostic::default()
    }
}
