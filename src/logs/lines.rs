//! A file as lines of UTF-8, however it was compressed, encoded or cut.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use flate2::bufread::MultiGzDecoder;
use indicatif::ProgressBar;
use memchr::{memchr2, memmem};

use crate::base::Source;
use crate::feed::limits::MESSAGE_BYTES;

const BUFFER_BYTES: usize = 1 << 16;
/// Holds the largest message even if JSON has escaped every byte of it.
const LINE_BYTES: usize = 8 * MESSAGE_BYTES;
/// For a recording's line that holds the engine's whole state or every model.
const SYSTEM_LINE_BYTES: usize = 512 << 20;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub fn name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

pub enum Line<'a> {
    Text(&'a str),
    TooLong,
    End,
}

pub struct Lines {
    reader: Box<dyn BufRead + Send>,
    line: Vec<u8>,
    after_return: bool,
    /// Of the line last read, from 1.
    pub number: usize,
    /// Why the file ended early, if it did.
    damage: Option<io::Error>,
}

/// The first few bytes, and a reader that still starts with them.
fn peek(mut reader: impl Read + Send) -> io::Result<(Vec<u8>, impl Read + Send)> {
    let mut start = Vec::new();
    match reader.by_ref().take(4).read_to_end(&mut start) {
        Err(error) if error.kind() != io::ErrorKind::UnexpectedEof => Err(error),
        _ => Ok((start.clone(), Cursor::new(start).chain(reader))),
    }
}

impl Lines {
    pub fn open(path: &Path, progress: &ProgressBar) -> io::Result<Lines> {
        let file: Box<dyn Read + Send> =
            if path == "-" { Box::new(io::stdin()) } else { Box::new(File::open(path)?) };
        let (start, file) = peek(progress.wrap_read(file))?;
        let plain: Box<dyn Read + Send> = if start.starts_with(GZIP_MAGIC) {
            Box::new(MultiGzDecoder::new(BeforeZeros(BufReader::new(file))))
        } else {
            Box::new(file)
        };
        let (start, plain) = peek(plain)?;
        let plain = BufReader::with_capacity(BUFFER_BYTES, plain);
        let reader: Box<dyn BufRead + Send> = match Source::wide_encoding(&start) {
            Some(encoding) => Box::new(BufReader::new(Utf16(plain, encoding.new_decoder()))),
            None => Box::new(plain),
        };
        Ok(Lines { reader, line: Vec::new(), after_return: false, number: 0, damage: None })
    }

    /// The next line, without its ending, byte-order mark or the zeros that a power loss leaves.
    pub fn next(&mut self) -> Line<'_> {
        self.line.clear();
        self.line.shrink_to(LINE_BYTES);
        let mut too_long = false;
        while self.damage.is_none() {
            let buffer = match self.reader.fill_buf() {
                Ok([]) if self.line.is_empty() => return Line::End,
                Ok(buffer) => buffer,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => {
                    self.damage = Some(error);
                    break;
                }
            };
            if std::mem::take(&mut self.after_return) && buffer.starts_with(b"\n") {
                self.reader.consume(1);
                continue;
            }
            let end = memchr2(b'\n', b'\r', buffer);
            let part = &buffer[..end.unwrap_or(buffer.len())];
            too_long = too_long || !has_room(&self.line, part.len());
            if !too_long {
                self.line.extend_from_slice(part);
            }
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            let (used, is_whole) = (part.len() + usize::from(end.is_some()), end.is_some());
            self.reader.consume(used);
            if is_whole || used == 0 {
                self.number += 1;
                return if too_long { Line::TooLong } else { Line::Text(self.tidied()) };
            }
        }
        Line::End
    }

    pub fn into_damage(self) -> Option<String> {
        let (error, number) = (self.damage?, self.number);
        Some(format!("is cut or damaged after line {number} ({error}); it was read to there"))
    }

    fn tidied(&mut self) -> &str {
        if !self.line.is_ascii() && str::from_utf8(&self.line).is_err() {
            self.line = WINDOWS_1252.decode_without_bom_handling(&self.line).0.as_bytes().into();
        }
        str::from_utf8(&self.line).unwrap_or_default().trim_matches(['\u{feff}', '\0'])
    }
}

fn has_room(line: &[u8], more: usize) -> bool {
    let is_system = || memmem::find(&line[..line.len().min(100)], b"\"sys/").is_some();
    line.len() + more <= LINE_BYTES || (line.len() + more <= SYSTEM_LINE_BYTES && is_system())
}

/// A power loss can leave zeros at the end of a file. The inflater discards its output when it meets an
/// error, so it gets the good bytes first and the zeros on their own.
struct BeforeZeros<R>(BufReader<R>);

impl<R: Read> BufRead for BeforeZeros<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        let buffer = self.0.fill_buf()?;
        let zeros = memmem::find(buffer, &[0; 4]).filter(|at| *at > 0);
        Ok(&buffer[..zeros.unwrap_or(buffer.len())])
    }

    fn consume(&mut self, amount: usize) {
        self.0.consume(amount);
    }
}

impl<R: Read> Read for BeforeZeros<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into)
    }
}

struct Utf16<R>(R, encoding_rs::Decoder);

impl<R: BufRead> Read for Utf16<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        loop {
            let (_, read, written, _) = self.1.decode_to_utf8(self.0.fill_buf()?, into, false);
            self.0.consume(read);
            if written > 0 || read == 0 {
                return Ok(written);
            }
        }
    }
}
