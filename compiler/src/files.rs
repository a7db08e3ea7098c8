//! Reads source files as people save them, and writes files whole or not at all.

use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use patc_ir::uri::Platform;

use crate::limits::FILE_BYTES;

/// The text of a file, or why there is none.
pub type Text = Result<Arc<str>, String>;

pub fn read(path: &Path) -> Text {
    decode(&bytes(path)?).map(|text| with_line_feeds(&text))
}

pub fn bytes(path: &Path) -> Result<Vec<u8>, String> {
    bytes_of(std::fs::File::open(path).map_err(|error| cause(&error))?)
}

pub fn bytes_of(source: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    source.take(FILE_BYTES + 1).read_to_end(&mut bytes).map_err(|error| cause(&error))?;
    if bytes.len() as u64 > FILE_BYTES {
        return Err(format!("it is larger than {} MB", FILE_BYTES >> 20));
    }
    Ok(bytes)
}

/// The size of a file and the time of its last change.
pub type Stamp = (u64, std::time::SystemTime);

pub fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some((metadata.len(), metadata.modified().ok()?))
}

/// An I/O error without its number.
pub fn cause(error: &io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// As in XML, every line ends in a line feed, also in a string.
pub fn with_line_feeds(text: &str) -> Arc<str> {
    text.replace("\r\n", "\n").replace('\r', "\n").into()
}

/// The text of a program that an editor or a caller has read, which may have kept its byte-order mark.
pub fn given(text: &str) -> Arc<str> {
    with_line_feeds(text.trim_start_matches('\u{FEFF}'))
}

/// How the first line of `text` ends.
pub fn line_ending(text: &str) -> &'static str {
    let end = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
    ["\r\n", "\r"].into_iter().find(|ending| end.starts_with(ending)).unwrap_or("\n")
}

/// The text of a file with its line endings as they are, or why it has none.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    patc_xml::decode("", bytes.to_vec()).map_err(|error| match error.place {
        Some(place) => format!("in line {}, {}; save the file as UTF-8", place.line, error.message),
        None => [error.message].into_iter().chain(error.hint).collect::<Vec<_>>().join("; "),
    })
}

/// One spelling for each file, so that it is read once. A link to a file stays where the link is.
pub fn locate(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.into());
    let resolved = absolute.parent().and_then(resolve).zip(absolute.file_name());
    resolved.map(|(folder, name)| folder.join(name)).unwrap_or(absolute)
}

/// An existing path with all its links followed, spelled as the current folder and the user's own paths are.
pub fn resolve(path: &Path) -> Option<PathBuf> {
    let resolved = path.canonicalize().ok()?;
    Some(resolved.to_str().map(|text| Platform::HOST.plain(text).into_owned().into()).unwrap_or(resolved))
}

/// The file that `name` means in the file `from`.
pub fn beside(from: &Path, name: &str) -> PathBuf {
    locate(&from.parent().unwrap_or(from).join(name))
}

/// A path as the user would write it.
pub fn shown(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    path.strip_prefix(here).unwrap_or(path).display().to_string()
}

/// Writes a file whole or not at all. A link is followed, and an existing file keeps its permissions.
pub fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    let existing = std::fs::metadata(path).ok();
    if existing.as_ref().is_some_and(|it| !it.is_file()) {
        // A device or a pipe cannot be replaced, and a folder gives the error that it should.
        return std::fs::write(path, content);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let mut builder = tempfile::Builder::new();
    #[cfg(unix)]
    builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    let folder = path.parent().unwrap_or(&path);
    let mut draft = builder.tempfile_in(folder).map_err(|error| match error.kind() {
        io::ErrorKind::NotFound => io::Error::other("its folder does not exist"),
        kind => kind.into(),
    })?;
    draft.write_all(content)?;
    if let Some(existing) = existing {
        draft.as_file().set_permissions(existing.permissions())?;
    }
    draft.persist(&path).map(drop).map_err(|error| error.error)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn marked_and_declared_encodings_are_decoded() {
        let utf16: Vec<u8> = "# ü".encode_utf16().flat_map(u16::to_le_bytes).collect();
        for bytes in [&b"\xEF\xBB\xBF# \xC3\xBC"[..], &utf16, &[&[0xFF, 0xFE], &utf16[..]].concat()] {
            assert_eq!(decode(bytes).as_deref(), Ok("# ü"));
        }
        assert!(decode(b"<?xml version='1.0' encoding='ISO-8859-1'?>\xFC").is_ok_and(|text| text.ends_with('ü')));
    }

    #[test]
    fn utf_8_that_declares_utf_16_is_read() {
        let text = "<?xml version='1.0' encoding='utf-16'?><ü/>";
        assert_eq!(decode(text.as_bytes()).as_deref(), Ok(text));
    }

    #[test]
    fn an_unmarked_code_page_is_refused_at_its_line() {
        let refusal = "in line 2, the bytes here are not valid UTF-8; save the file as UTF-8";
        assert_eq!(decode(b"#\n# \xFC\n"), Err(refusal.into()));
    }
}
