//! The text of an expression, with the place in a file of each of its bytes.

use std::ops::Range;
use std::path::Path;
use std::rc::Rc;

use patc_ir::{Origin, Span, value};

/// The value of an attribute. References and the params of an abstract pattern keep it from being the file's own bytes.
#[derive(Clone, Debug)]
pub struct Source {
    pub text: String,
    /// The file in which it stands.
    pub file: Rc<Path>,
    /// Where each piece starts in the text, and what spells it. The first starts at 0.
    pieces: Vec<(usize, Span)>,
}

impl Source {
    /// `written` is how the file spells `text`, from the byte `start` on.
    pub fn new(text: &str, file: Rc<Path>, written: &str, start: usize) -> Self {
        let origin = Origin::of(&*file);
        let (mut pieces, mut length, mut at) = (Vec::new(), 0, 0);
        while at < written.len() && length < text.len() {
            let rest = &written[at..];
            let (spelt, meant) = match rest.find('&') {
                Some(0) => (rest.find(';').map_or(1, |end| end + 1), text.ceil_char_boundary(length + 1) - length),
                plain => (plain.unwrap_or(rest.len()), plain.unwrap_or(rest.len())),
            };
            pieces.push((length, Span::new(origin, start + at..start + at + spelt)));
            (at, length) = (at + spelt, length + meant);
        }
        // An entity of the DTD stands for more than one character.
        if length != text.len() || pieces.is_empty() {
            pieces = vec![(0, Span::new(origin, start..start + written.len()))];
        }
        Self { text: text.into(), file, pieces }
    }

    /// Text that stands in no file, and is blamed on one place.
    pub fn at(text: &str, file: Rc<Path>, span: Span) -> Self {
        Self { text: text.into(), file, pieces: vec![(0, span)] }
    }

    /// The place of some bytes of the text. If they come from several places, it is that of the first of them.
    pub fn span(&self, bytes: Range<usize>) -> Span {
        let (start, end) = (self.place(bytes.start), self.place(bytes.end.max(bytes.start + 1) - 1));
        let is_near = end.origin() == start.origin()
            && (start.bytes().start..=start.bytes().end + 6 * bytes.len()).contains(&end.bytes().start);
        if is_near { Span::new(start.origin(), start.bytes().start..end.bytes().end) } else { start }
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.text.len())
    }

    fn piece(&self, offset: usize) -> (Range<usize>, Span) {
        let at = self.pieces.partition_point(|(start, _)| *start <= offset) - 1;
        (self.pieces[at].0..self.pieces.get(at + 1).map_or(self.text.len(), |next| next.0), self.pieces[at].1)
    }

    fn place(&self, offset: usize) -> Span {
        let (meant, span) = self.piece(offset);
        let at = span.bytes().start + offset - meant.start;
        if meant.len() == span.bytes().len() { Span::new(span.origin(), at..at + 1) } else { span }
    }

    fn append(&mut self, from: &Self, bytes: Range<usize>) {
        let mut at = bytes.start;
        while at < bytes.end {
            let end = from.piece(at).0.end.min(bytes.end);
            self.pieces.push((self.text.len() + at - bytes.start, from.span(at..end)));
            at = end;
        }
        self.text.push_str(&from.text[bytes]);
    }

    /// The text with the value of each param for its `$name`.
    pub fn with_params<'p>(self, param: impl Fn(&str) -> Option<&'p Self>) -> Self {
        let (mut filled, mut done) = (Self { text: String::new(), file: self.file.clone(), pieces: Vec::new() }, 0);
        for (at, _) in self.text.match_indices('$') {
            let rest = &self.text[at + 1..];
            let name = &rest[..rest.find(|c| !value::is_name_char(c)).unwrap_or(rest.len())];
            if let Some(value) = param(name) {
                filled.append(&self, done..at);
                filled.append(value, 0..value.text.len());
                done = at + 1 + name.len();
            }
        }
        if done == 0 {
            return self;
        }
        filled.append(&self, done..self.text.len());
        if filled.pieces.is_empty() { Self::at("", self.file.clone(), self.whole()) } else { filled }
    }
}
