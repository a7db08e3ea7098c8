//! Reads source files as people save them.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};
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
pub fn cause(error: &std::io::Error) -> String {
    let text = error.to_string();
    text.split(" (os error").next().unwrap_or_default().to_lowercase()
}

/// As in XML, every line ends in a line feed, also in a string.
pub fn with_line_feeds(text: &str) -> Arc<str> {
    text.replace("\r\n", "\n").replace('\r', "\n").into()
}

/// How the first line of `text` ends.
pub fn line_ending(text: &str) -> &'static str {
    let end = &text[text.find(['\r', '\n']).unwrap_or(text.len())..];
    ["\r\n", "\r"].into_iter().find(|ending| end.starts_with(ending)).unwrap_or("\n")
}

/// A program's `text` in the encoding of `model`, with a byte-order mark if that has one.
pub fn encode_like(model: &[u8], text: &str) -> Vec<u8> {
    let (encoding, mark) = unicode(model).unwrap_or((UTF_8, 0));
    let mut bytes = model[..mark].to_vec();
    match encoding {
        _ if encoding == UTF_16LE => bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
        _ if encoding == UTF_16BE => bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes)),
        _ => bytes.extend(text.as_bytes()),
    }
    bytes
}

/// The encoding that the first bytes show, and the length of the byte-order mark.
fn unicode(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

/// By the byte-order mark, the zero bytes of UTF-16 or an XML declaration; else as UTF-8, never by a guess.
///
/// Only gzip goes to the reader of documents. That refuses a wrong declaration, with which a schema still opens.
pub fn decode(bytes: &[u8]) -> Result<String, String> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        return patc_native::decode("", bytes.to_vec()).map_err(|error| {
            let line = error.place.map(|place| format!("in line {}, ", place.line)).unwrap_or_default();
            [format!("{line}{}", error.message)].into_iter().chain(error.hint).collect::<Vec<_>>().join("; ")
        });
    }
    let (encoding, mark) = match unicode(bytes) {
        Some(shown) => shown,
        None => (declared(bytes)?.unwrap_or(UTF_8), 0),
    };
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::with_capacity(decoder.max_utf8_buffer_length_without_replacement(bytes.len()).unwrap_or(0));
    match decoder.decode_to_string_without_replacement(&bytes[mark..], &mut text, true).0 {
        DecoderResult::InputEmpty => Ok(text),
        _ => {
            let line = text.matches('\n').count() + 1;
            Err(format!("line {line} is not valid {}; save the file as UTF-8", encoding.name()))
        }
    }
}

fn declared(bytes: &[u8]) -> Result<Option<&'static Encoding>, String> {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let declaration = start.strip_prefix("<?xml").and_then(|rest| rest.split("?>").next());
    let Some(label) = declaration.and_then(|it| it.split_once("encoding")?.1.split(['"', '\'']).nth(1)) else {
        return Ok(None);
    };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        // The declaration was readable as single bytes, so this is not UTF-16, whatever it says.
        Some(encoding) => Ok(Some(encoding.output_encoding())),
        None => Err(format!("line 1 declares the unknown encoding `{label}`; save the file as UTF-8")),
    }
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
        assert_eq!(decode(b"#\n# \xFC\n"), Err("line 2 is not valid UTF-8; save the file as UTF-8".into()));
    }
}
