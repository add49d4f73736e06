//! Words, quoted text and marks, for NET and BIF.

use std::fmt::Display;

use leadtime_base::{FileError, Source};

pub struct Syntax {
    /// The characters that stand alone.
    pub marks: &'static str,
    /// How each kind of comment starts and ends.
    pub comments: &'static [(&'static str, &'static str)],
}

#[derive(Clone, Copy, PartialEq)]
pub enum Token<'a> {
    /// Bare or quoted.
    Word(&'a str),
    Mark(char),
    End,
}

#[derive(Clone)]
pub struct Tokens<'a> {
    source: &'a Source,
    syntax: &'static Syntax,
    pub next: Token<'a>,
    /// Where `next` starts and ends.
    pub at: usize,
    end: usize,
}

impl<'a> Tokens<'a> {
    pub fn new(source: &'a Source, syntax: &'static Syntax) -> Result<Tokens<'a>, FileError> {
        let mut tokens = Tokens { source, syntax, next: Token::End, at: 0, end: 0 };
        tokens.advance()?;
        Ok(tokens)
    }

    pub fn advance(&mut self) -> Result<(), FileError> {
        let Syntax { marks, comments } = self.syntax;
        let comment = |text: &str| comments.iter().find(|(start, _)| text.starts_with(start));
        let mut rest = self.source.text[self.end..].trim_start();
        while let Some((start, end)) = comment(rest) {
            rest = rest[start.len()..].split_once(end).map_or("", |(_, after)| after).trim_start();
        }
        self.at = self.source.text.len() - rest.len();
        let length;
        (self.next, length) = match rest.chars().next() {
            None => (Token::End, 0),
            Some(mark) if marks.contains(mark) => (Token::Mark(mark), 1),
            Some('"') => {
                let mut escaped = false;
                let close = rest.bytes().skip(1).position(|byte| {
                    let closes = byte == b'"' && !escaped;
                    escaped = byte == b'\\' && !escaped;
                    closes
                });
                let close =
                    close.ok_or_else(|| self.source.error_at(self.at, "close this quote"))?;
                (Token::Word(&rest[1..=close]), close + 2)
            }
            Some(_) => {
                let ends = |&(at, it): &(usize, char)| {
                    it.is_whitespace() || marks.contains(it) || comment(&rest[at..]).is_some()
                };
                let length = rest.char_indices().find(ends).map_or(rest.len(), |(at, _)| at);
                (Token::Word(&rest[..length]), length)
            }
        };
        self.end = self.at + length;
        Ok(())
    }

    pub fn expected(&self, what: impl Display) -> FileError {
        let found = match self.next {
            Token::Word(word) => format!("`{word:.40}`"),
            Token::Mark(mark) => format!("`{mark}`"),
            Token::End => "the end of the file".into(),
        };
        let at = self.at.min(self.source.text.trim_end().len());
        self.source.error_at(at, format!("expected {what}, but found {found}"))
    }

    /// Takes the mark if it comes next.
    pub fn take(&mut self, mark: char) -> Result<bool, FileError> {
        let found = self.next == Token::Mark(mark);
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    pub fn mark(&mut self, mark: char) -> Result<(), FileError> {
        if self.take(mark)? { Ok(()) } else { Err(self.expected(format!("`{mark}`"))) }
    }

    pub fn word(&mut self, what: &str) -> Result<&'a str, FileError> {
        let Token::Word(word) = self.next else { return Err(self.expected(what)) };
        self.advance()?;
        Ok(word)
    }

    /// The words up to a closing mark, which is taken too. The marks in `between` are passed over.
    pub fn words(&mut self, between: &str, close: char) -> Result<Vec<&'a str>, FileError> {
        self.list(between, close, "a name", Some)
    }

    pub fn numbers(&mut self, between: &str, close: char) -> Result<Vec<f64>, FileError> {
        self.list(between, close, "a number", |word| word.parse().ok())
    }

    fn list<T>(
        &mut self,
        between: &str,
        close: char,
        what: &str,
        read: impl Fn(&'a str) -> Option<T>,
    ) -> Result<Vec<T>, FileError> {
        let mut list = Vec::new();
        while !self.take(close)? {
            let expected = || self.expected(format!("{what} or `{close}`"));
            match self.next {
                Token::Word(word) => list.push(read(word).ok_or_else(expected)?),
                Token::Mark(mark) if between.contains(mark) => {}
                _ => return Err(expected()),
            }
            self.advance()?;
        }
        Ok(list)
    }
}
