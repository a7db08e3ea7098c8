//! From the bytes of a file to UTF-8, by its byte-order mark or its declaration, and never by a guess.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::chars::is_space;
use crate::read::{Fault, MOST_BYTES, too_large};
use crate::{Error, Strictness};

/// A gzip file may unpack to this many bytes, plus [`GZIP_RATIO`] times its size.
const GZIP_ALLOWANCE: usize = 64 << 20;
const GZIP_RATIO: usize = 200;

/// What is done to the line endings of bytes in UTF-8 or Latin-1.
type LineEndings = fn(Vec<u8>) -> Vec<u8>;

/// The text of a program, a schema or a catalog, with its line endings as they are. It may be packed with gzip.
///
/// A declared encoding means what it means to a browser, so a file in UTF-8 that declares UTF-16 still opens.
pub fn decode(file: &str, bytes: Vec<u8>) -> Result<String, Error> {
    text(file, bytes, Strictness::Lenient, std::convert::identity)
}

/// The text of a document, in which every line ends in a line feed. It may be packed with gzip.
pub(crate) fn decode_document(file: &str, bytes: Vec<u8>) -> Result<String, Error> {
    text(file, bytes, Strictness::Strict, with_line_feeds)
}

/// `text` in the Unicode encoding of `model`, with a byte-order mark if that has one.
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

fn text(file: &str, mut bytes: Vec<u8>, strictness: Strictness, endings: LineEndings) -> Result<String, Error> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        bytes = unpack(file, &bytes)?;
    }
    if bytes.len() > MOST_BYTES {
        return Err(too_large(file));
    }
    to_utf8(file, bytes, strictness, endings)
}

fn unpack(file: &str, packed: &[u8]) -> Result<Vec<u8>, Error> {
    let most = packed.len().saturating_mul(GZIP_RATIO).saturating_add(GZIP_ALLOWANCE).min(MOST_BYTES);
    let mut bytes = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(packed).take(most as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|cause| Error::new(file, format!("the gzip file is damaged: {cause}")))?;
    if bytes.len() > most && most < MOST_BYTES {
        let message = format!("the gzip file unpacks to more than the limit of {GZIP_RATIO} times its size");
        return Err(Error::new(file, message).with_hint("if you trust it, unpack it first"));
    }
    Ok(bytes)
}

/// The encoding that the first bytes show, and the length of the byte-order mark.
fn unicode(bytes: &[u8]) -> Option<(&'static Encoding, usize)> {
    Encoding::for_bom(bytes).or(match bytes {
        [1..=127, 0, ..] => Some((UTF_16LE, 0)),
        [0, 1..=127, ..] => Some((UTF_16BE, 0)),
        _ => None,
    })
}

fn to_utf8(file: &str, bytes: Vec<u8>, strictness: Strictness, endings: LineEndings) -> Result<String, Error> {
    let refuse = |message: String| Error::new(file, message).with_hint("save it as UTF-8");
    if let [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] = bytes[..] {
        return Err(refuse("the file is in UTF-32, which is not supported".into()));
    }
    let convert = |mut bytes: Vec<u8>, mark: usize, encoding: &'static Encoding| {
        if encoding == UTF_8 {
            bytes.drain(..mark);
        } else {
            bytes = transcode(file, &bytes[mark..], encoding)?.into_bytes();
        }
        checked_utf8(file, endings(bytes))
    };
    if let Some((encoding, mark)) = unicode(&bytes) {
        return convert(bytes, mark, encoding);
    }
    let Some(label) = declared_encoding(&bytes) else { return convert(bytes, 0, UTF_8) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        None => Err(refuse(format!("the file declares the encoding `{label}`, which is not supported"))),
        // The declaration was readable as single bytes, so this is not UTF-16, whatever it says.
        Some(encoding) if strictness == Strictness::Lenient => convert(bytes, 0, encoding.output_encoding()),
        Some(encoding) if encoding == UTF_16LE || encoding == UTF_16BE => {
            let fault = Fault::new(0, format!("the file declares the encoding `{label}`, but is not saved in it"));
            let start = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
            Err(fault.hint("declare the encoding that it has, most likely `UTF-8`").located(file, &start))
        }
        // Browsers read ASCII and ISO-8859-1 as windows-1252, and so does `encoding_rs`. XML parsers do not.
        Some(encoding) if encoding == WINDOWS_1252 && !label.contains("1252") => {
            let foreign = Encoding::ascii_valid_up_to(&bytes);
            if foreign < bytes.len() && label.to_ascii_lowercase().contains("ascii") {
                return Err(undecodable(file, &String::from_utf8_lossy(&bytes[..foreign]), &label));
            }
            Ok(encoding_rs::mem::decode_latin1(&endings(bytes)).into_owned())
        }
        Some(encoding) => convert(bytes, 0, encoding),
    }
}

/// The syntax of the declaration is checked later, on the decoded text.
fn declared_encoding(bytes: &[u8]) -> Option<String> {
    let declaration = bytes.strip_prefix(b"<?xml").filter(|rest| rest.first().is_some_and(u8::is_ascii_whitespace))?;
    let declaration = String::from_utf8_lossy(&declaration[..memchr::memchr(b'>', declaration)?]);
    let value = declaration.split_once("encoding")?.1.trim_start_matches(is_space).strip_prefix('=')?;
    Some(value.trim_start_matches(is_space).strip_prefix(['"', '\''])?.split(['"', '\'']).next()?.into())
}

fn checked_utf8(file: &str, bytes: Vec<u8>) -> Result<String, Error> {
    String::from_utf8(bytes).map_err(|fault| {
        let good = &fault.as_bytes()[..fault.utf8_error().valid_up_to()];
        undecodable(file, &String::from_utf8_lossy(good), "UTF-8")
    })
}

fn transcode(file: &str, mut bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() / 2 + 16);
        let (state, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        bytes = &bytes[read..];
        match state {
            DecoderResult::InputEmpty => return Ok(text),
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => return Err(undecodable(file, &text, encoding.name())),
        }
    }
}

fn undecodable(file: &str, good: &str, encoding: &str) -> Error {
    let hint =
        r#"declare the file's real encoding in its first line, as in <?xml version="1.0" encoding="windows-1252"?>"#;
    let fault = Fault::new(good.len(), format!("the bytes here are not valid {encoding}"));
    fault.hint(hint).located(file, &format!("{good}\u{FFFD}"))
}

/// Doing this first, and in place, lets values be borrowed from files with CRLF too. No line or column moves.
fn with_line_feeds(mut bytes: Vec<u8>) -> Vec<u8> {
    let Some(mut read) = memchr::memchr(b'\r', &bytes) else { return bytes };
    let mut written = read;
    while read < bytes.len() {
        match bytes.get(read + 1) {
            Some(b'\n') => read += 1,
            _ => bytes[read] = b'\n',
        }
        let end = memchr::memchr(b'\r', &bytes[read..]).map_or(bytes.len(), |next| read + next);
        bytes.copy_within(read..end, written);
        written += end - read;
        read = end;
    }
    bytes.truncate(written);
    bytes
}
