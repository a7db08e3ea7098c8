//! `--indent`: line breaks and spaces between the tags of a printed result.

/// Deeper elements move no further right, so that the output stays in proportion to the result.
const DEEPEST: usize = 60;

struct Open {
    /// Where its own breaks, and those of the elements in it, start in the list.
    first: usize,
    is_mixed: bool,
}

/// Indents what the printer of results wrote. An element that has text or `xml:space="preserve"` stays as it is.
pub fn indent(xml: &str) -> String {
    let (mut breaks, mut open) = (Vec::new(), vec![Open { first: 0, is_mixed: false }]);
    let mut at = 0;
    while at < xml.len() {
        let (rest, depth) = (&xml[at..], open.len() - 1);
        let end = match () {
            () if rest.starts_with("<!--") => "-->",
            () if rest.starts_with("<?") => "?>",
            () if rest.starts_with('<') => ">",
            () => "",
        };
        let length = if end.is_empty() { rest.find('<') } else { rest.find(end).map(|it| it + end.len()) };
        let piece = &rest[..length.unwrap_or(rest.len())];
        if end.is_empty() {
            open[depth].is_mixed = true;
        } else if piece.starts_with("</") && depth > 0 {
            if let Some(closed) = open.pop().filter(|it| breaks.len() > it.first) {
                if closed.is_mixed { breaks.truncate(closed.first) } else { breaks.push((at, depth - 1)) }
            }
        } else {
            breaks.extend((at > 0).then_some((at, depth)));
            if end == ">" && !piece.ends_with("/>") {
                open.push(Open { first: breaks.len(), is_mixed: piece.contains(" xml:space=\"preserve\"") });
            }
        }
        at += piece.len();
    }
    if open[0].is_mixed {
        return xml.into();
    }
    let (mut out, mut at) = (String::with_capacity(xml.len() * 5 / 4), 0);
    for (place, depth) in breaks {
        out.extend([&xml[at..place], "\n"]);
        out.extend(std::iter::repeat_n("  ", depth.min(DEEPEST)));
        at = place;
    }
    out + &xml[at..]
}

#[cfg(test)]
mod tests {
    use super::indent;

    #[test]
    fn only_elements_without_text_get_white_space() {
        let xml =
            "<a><!-- <c> --><p><b><i/></b> y</p><l><e/><e k=\"&gt;\">1</e></l><s xml:space=\"preserve\"><e/></s></a>";
        let lines = [
            "<a>",
            "  <!-- <c> -->",
            "  <p><b><i/></b> y</p>",
            "  <l>",
            "    <e/>",
            "    <e k=\"&gt;\">1</e>",
            "  </l>",
            "  <s xml:space=\"preserve\"><e/></s>",
            "</a>",
        ];
        assert_eq!(indent(xml), lines.join("\n"));
        assert_eq!(indent("<a><b/></a>text"), "<a><b/></a>text");
    }
}
