//! Self-contained HTML pages: one file that loads nothing, and in which the user's text stays text.

use serde_json::Value;

/// JSON for a `script` element. A `<` is always in a string, and without one nothing can end the element.
pub fn inert(data: &Value) -> String {
    data.to_string().replace('<', "\\u003c")
}

/// A page whose data are all known before it is printed.
pub struct Page<'a> {
    pub title: &'a str,
    pub style: &'a str,
    /// Markup without any text of the user's.
    pub body: &'a str,
    /// The script finds this as the JSON text of the element `#data`.
    pub data: &'a Value,
    pub script: &'a str,
}

impl Page<'_> {
    pub fn print(&self) -> String {
        let Self { style, body, script, .. } = self;
        let title = self.title.replace('&', "&amp;").replace('<', "&lt;");
        let data = inert(self.data);
        format!(
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>{title}</title>
<style>
{style}</style>
</head>
<body>
{body}<script id="data" type="application/json">{data}</script>
<script type="module">
{script}</script>
</body>
</html>
"#
        )
    }
}
