//! Between paths and `file:` URIs (RFC 8089).
//!
//! These are functions on strings that take the platform as a value, so that the rules of Windows are tested everywhere.

use std::borrow::Cow;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'_').remove(b'-').remove(b'~');

/// How paths are written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Platform {
    /// One root, and `/` as the only separator.
    Unix,
    /// Drives such as `C:\`, shares such as `\\host\share`, and both separators.
    Windows,
}

impl Platform {
    /// The platform that this code runs on.
    pub const HOST: Self = if cfg!(windows) { Self::Windows } else { Self::Unix };

    /// A path without the prefix `\\?\`, which Windows puts before one whose links are resolved.
    pub fn plain(self, path: &str) -> Cow<'_, str> {
        match path.strip_prefix(r"\\?\").filter(|_| self == Self::Windows) {
            Some(rest) if let Some(share) = rest.strip_prefix(r"UNC\") => format!(r"\\{share}").into(),
            Some(rest) if drive(rest).is_some() => rest.into(),
            _ => path.into(),
        }
    }

    /// An absolute path as a `file:` URI.
    pub fn uri(self, path: &str) -> String {
        let path = self.with_slashes(path);
        let scheme = match path.as_bytes() {
            [b'/', b'/', ..] if self == Self::Windows => "file:",
            [b'/', ..] => "file://",
            _ => "file:///",
        };
        format!("{scheme}{}", utf8_percent_encode(&path, ESCAPED))
    }

    /// An absolute path as a `file:` URI, and any other as a relative reference.
    pub fn reference(self, path: &str) -> String {
        let slashed = self.with_slashes(path);
        if slashed.starts_with('/') || self == Self::Windows && drive(&slashed).is_some() {
            return self.uri(path);
        }
        // A colon would make the start look like a scheme.
        utf8_percent_encode(&slashed, ESCAPED).to_string().replace(':', "%3A")
    }

    /// The path that a `file:` URI or a relative reference names, unless this platform cannot open it.
    pub fn path(self, reference: &str) -> Option<String> {
        let decode = |text| percent_decode_str(text).decode_utf8_lossy();
        let rest = match scheme(reference) {
            Some((scheme, rest)) if scheme.eq_ignore_ascii_case("file") => rest,
            None if !reference.starts_with("//") => reference,
            _ => return None,
        };
        let (host, path) = authority(rest);
        if self == Self::Unix {
            return host.is_empty().then(|| decode(path).into());
        }
        let share = if host.is_empty() { "" } else { "//" };
        let path = format!("{share}{}{}", decode(host), decode(path)).replace('/', r"\");
        // Editors write a drive as `/c%3A`, and older tools as `/C|` or `//C:`.
        let rooted = path.trim_start_matches('\\');
        Some(match drive(rooted) {
            Some((letter, "")) => format!(r"{letter}:\"),
            Some((letter, rest)) => format!("{letter}:{rest}"),
            None => path,
        })
    }

    fn with_slashes(self, path: &str) -> Cow<'_, str> {
        if self == Self::Windows { self.plain(path).replace('\\', "/").into() } else { path.into() }
    }
}

/// The URI that a reference means in the document at `base`, as RFC 3986 has it for paths.
pub fn resolve(reference: &str, base: &str) -> String {
    if scheme(reference).is_some() {
        return reference.into();
    }
    let base = &base[..base.find(['?', '#']).unwrap_or(base.len())];
    if reference.is_empty() || reference.starts_with(['?', '#']) {
        return format!("{base}{reference}");
    }
    let rest = scheme(base).map_or(base, |(_, rest)| rest);
    if reference.starts_with("//") {
        return format!("{}{reference}", &base[..base.len() - rest.len()]);
    }
    let path = rest.strip_prefix("//").map_or(rest, |it| &it[it.find('/').unwrap_or(it.len())..]);
    let folder = if reference.starts_with('/') { "" } else { &path[..path.rfind('/').map_or(0, |at| at + 1)] };
    let (merged, mut steps) = (format!("{folder}{reference}"), Vec::new());
    for step in merged.split('/') {
        match step {
            ".." if steps.len() > 1 => _ = steps.pop(),
            "." | ".." => {}
            _ => steps.push(step),
        }
    }
    let slash = if merged.ends_with("/.") || merged.ends_with("/..") { "/" } else { "" };
    format!("{}{}{slash}", &base[..base.len() - path.len()], steps.join("/"))
}

/// Whether a URI names another computer.
pub fn has_host(uri: &str) -> bool {
    let (host, _) = authority(scheme(uri).map_or(uri, |(_, rest)| rest));
    !host.is_empty() && drive(host).is_none()
}

/// The scheme, and what follows its colon. A single letter is a drive.
fn scheme(uri: &str) -> Option<(&str, &str)> {
    let is_scheme = |text: &str| text.len() > 1 && text.chars().all(|c| c.is_ascii_alphanumeric() || "+-.".contains(c));
    uri.split_once(':').filter(|(scheme, _)| is_scheme(scheme))
}

/// The host, which is empty for this computer, and the path.
fn authority(rest: &str) -> (&str, &str) {
    let Some(rest) = rest.strip_prefix("//") else { return ("", rest) };
    let (host, path) = rest.split_at(rest.find(['/', '\\']).unwrap_or(rest.len()));
    (if host.eq_ignore_ascii_case("localhost") { "" } else { host }, path)
}

/// The drive with which a path starts, as a capital, and what follows it.
fn drive(path: &str) -> Option<(char, &str)> {
    match path.as_bytes() {
        [letter, b':' | b'|'] | [letter, b':' | b'|', b'/' | b'\\', ..] if letter.is_ascii_alphabetic() => {
            Some((char::from(letter.to_ascii_uppercase()), &path[2..]))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::Platform::{Unix, Windows};
    use super::*;

    #[test]
    fn a_reference_is_resolved_against_its_base() {
        for (reference, uri) in [
            ("d.xml", "file:///a/b/d.xml"),
            ("../d.xml", "file:///a/d.xml"),
            ("../../../d.xml", "file:///d.xml"),
            ("./e/..", "file:///a/b/"),
            ("/d.xml", "file:///d.xml"),
            ("//host/d.xml", "file://host/d.xml"),
            ("#part", "file:///a/b/c.xml#part"),
            ("urn:x", "urn:x"),
        ] {
            assert_eq!(resolve(reference, "file:///a/b/c.xml#top"), uri);
        }
    }

    #[test]
    fn a_path_and_its_uri_lead_to_each_other() {
        for (platform, path, uri) in [
            (Unix, "/home/jö/a b#1%.xml", "file:///home/j%C3%B6/a%20b%231%25.xml"),
            (Unix, r"/c:/a\b", "file:///c:/a%5Cb"),
            (Windows, r"C:\Users\jö\a b.xml", "file:///C:/Users/j%C3%B6/a%20b.xml"),
            (Windows, r"C:\", "file:///C:/"),
            (Windows, r"\\host\share\a.xml", "file://host/share/a.xml"),
        ] {
            assert_eq!(platform.uri(path), uri);
            assert_eq!(platform.path(uri).as_deref(), Some(path));
        }
    }

    #[test]
    fn the_prefix_of_a_resolved_path_is_dropped() {
        assert_eq!(Windows.uri(r"\\?\C:\data\a.xml"), "file:///C:/data/a.xml");
        assert_eq!(Windows.uri(r"\\?\UNC\host\share\a.xml"), "file://host/share/a.xml");
        assert_eq!(Windows.plain(r"\\?\C:\data"), r"C:\data");
        assert_eq!(Windows.plain(r"\\?\UNC\host\share"), r"\\host\share");
        assert_eq!(Windows.plain(r"\\?\Volume{1}\data"), r"\\?\Volume{1}\data");
        assert_eq!(Unix.plain(r"\\?\C:\data"), r"\\?\C:\data");
    }

    #[test]
    fn every_spelling_of_a_drive_gives_one_path() {
        for uri in [
            "file:///c%3A/x/a.xsd",
            "file:///C:/x/a.xsd",
            "FILE://localhost/C:/x/a.xsd",
            "file:/C:/x/a.xsd",
            "file:C:/x/a.xsd",
            "file://C:/x/a.xsd",
            r"file://C:\x\a.xsd",
            "file:///C|/x/a.xsd",
            "C:/x/a.xsd",
            r"c:\x\a.xsd",
        ] {
            assert_eq!(Windows.path(uri).as_deref(), Some(r"C:\x\a.xsd"), "{uri}");
            assert!(!has_host(uri), "{uri}");
        }
        assert_eq!(Windows.path("file:///c%3A").as_deref(), Some(r"C:\"));
    }

    #[test]
    fn only_windows_opens_a_file_on_another_host() {
        assert_eq!(Unix.path("file://localhost/a").as_deref(), Some("/a"));
        assert_eq!(Unix.path("file://host/share/a"), None);
        assert!(has_host("file://host/share/a"));
        assert_eq!(Windows.path("file:////host/share/a").as_deref(), Some(r"\\host\share\a"));
        for remote in ["https://example.org/a.xsd", "//example.org/a.xsd", "git:/a.pat", "urn:a"] {
            assert_eq!([Unix.path(remote), Windows.path(remote)], [None, None], "{remote}");
        }
    }

    #[test]
    fn a_relative_path_stays_relative() {
        assert_eq!(Unix.reference("a:b/c d.xml"), "a%3Ab/c%20d.xml");
        assert_eq!(Windows.reference(r"..\a\c d.xml"), "../a/c%20d.xml");
        assert_eq!(Windows.reference(r"D:\a.xml"), "file:///D:/a.xml");
        assert_eq!(Unix.reference("/a.xml"), "file:///a.xml");
        assert_eq!(Windows.path("../a/c%20d/").as_deref(), Some(r"..\a\c d\"));
        assert_eq!(Unix.path("../a/c%20d/").as_deref(), Some("../a/c d/"));
    }
}
