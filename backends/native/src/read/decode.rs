//! From the bytes of a file to UTF-8 with line feeds, in which every character is one that XML allows.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use patc_ir::value::{is_space, is_xml_char};

use super::{Fault, MOST_BYTES, too_large};
use crate::Error;

/// A gzip file may unpack to this many bytes, plus [`GZIP_RATIO`] times its size.
const GZIP_ALLOWANCE: usize = 64 << 20;
const GZIP_RATIO: usize = 200;

/// The text of an XML file, which may be packed with gzip.
pub fn decode(file: &str, mut bytes: Vec<u8>) -> Result<String, Error> {
    if bytes.starts_with(&[0x1F, 0x8B]) {
        bytes = unpack(file, &bytes)?;
    }
    if bytes.len() > MOST_BYTES {
        return Err(too_large(file));
    }
    let text = to_utf8(file, bytes)?;
    if text.len() > MOST_BYTES {
        return Err(too_large(file));
    }
    if let Some((at, c)) = forbidden_char(&text) {
        let message = format!("XML does not allow the character U+{:04X}", u32::from(c));
        return Err(Fault::new(at, message).located(file, &text));
    }
    Ok(text)
}

fn unpack(file: &str, packed: &[u8]) -> Result<Vec<u8>, Error> {
    let most = packed.len().saturating_mul(GZIP_RATIO).saturating_add(GZIP_ALLOWANCE).min(MOST_BYTES);
    let mut bytes = Vec::new();
    let read = flate2::read::MultiGzDecoder::new(packed).take(most as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|cause| Error::new(file, format!("the gzip file is damaged: {cause}")))?;
    if bytes.len() > most && most < MOST_BYTES {
        let message = format!("the gzip file unpacks to more than the limit of {GZIP_RATIO} times its size");
        return Err(Error { hint: Some("if you trust it, unpack it first".into()), ..Error::new(file, message) });
    }
    Ok(bytes)
}

fn to_utf8(file: &str, mut bytes: Vec<u8>) -> Result<String, Error> {
    let refuse = |message: String| Error { hint: Some("save it as UTF-8".into()), ..Error::new(file, message) };
    let label = match bytes[..] {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] | [b'<', 0, 0, 0, ..] | [0, 0, 0, b'<', ..] => {
            return Err(refuse("the file is in UTF-32, which is not supported".into()));
        }
        [0xFF, 0xFE, ..] => return convert(file, &bytes[2..], UTF_16LE),
        [0xFE, 0xFF, ..] => return convert(file, &bytes[2..], UTF_16BE),
        [b'<' | b' ' | b'\t' | b'\r' | b'\n', 0, ..] => return convert(file, &bytes, UTF_16LE),
        [0, b'<' | b' ' | b'\t' | b'\r' | b'\n', ..] => return convert(file, &bytes, UTF_16BE),
        [0xEF, 0xBB, 0xBF, ..] => {
            bytes.drain(..3);
            None
        }
        _ => declared_encoding(&bytes),
    };
    let Some(label) = label else { return checked_utf8(file, bytes) };
    match Encoding::for_label_no_replacement(label.as_bytes()) {
        None => Err(refuse(format!("the file declares the encoding `{label}`, which is not supported"))),
        Some(encoding) if encoding == UTF_8 => checked_utf8(file, bytes),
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
            Ok(encoding_rs::mem::decode_latin1(&with_line_feeds(bytes)).into_owned())
        }
        Some(encoding) => convert(file, &bytes, encoding),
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
    String::from_utf8(with_line_feeds(bytes)).map_err(|fault| {
        let good = &fault.as_bytes()[..fault.utf8_error().valid_up_to()];
        undecodable(file, &String::from_utf8_lossy(good), "UTF-8")
    })
}

fn convert(file: &str, mut bytes: &[u8], encoding: &'static Encoding) -> Result<String, Error> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut text = String::new();
    loop {
        text.reserve(bytes.len() / 2 + 16);
        let (state, read) = decoder.decode_to_string_without_replacement(bytes, &mut text, true);
        bytes = &bytes[read..];
        match state {
            DecoderResult::InputEmpty => return checked_utf8(file, text.into_bytes()),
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

fn forbidden_char(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 128;
    // U+FFFE and U+FFFF start with 0xEF. Without a branch, the test of a block is vectorised.
    let suspect = |byte: u8| (byte < 0x20) & (byte != b'\n') & (byte != b'\t') | (byte == 0xEF);
    let blocks = text.as_bytes().chunks(BLOCK).enumerate();
    blocks.filter(|(_, block)| block.iter().fold(false, |any, &byte| any | suspect(byte))).find_map(|(i, _)| {
        let start = text.ceil_char_boundary(i * BLOCK);
        let mut chars = text[start..].char_indices().take(BLOCK);
        chars.find(|(_, c)| !is_xml_char(*c)).map(|(at, c)| (start + at, c))
    })
}
