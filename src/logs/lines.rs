//! A file as lines of UTF-8, however it was compressed, encoded or cut.

use std::fs::File;
use std::io::{self, BufRead, BufReader, Cursor, Read};
use std::path::Path;

use encoding_rs::WINDOWS_1252;
use flate2::bufread::MultiGzDecoder;
use indicatif::ProgressBar;
use leadtime_base::Source;
use leadtime_base::limits::{STORED_BYTES, VARIABLE};
use leadtime_feed::limits::MESSAGE_BYTES;
use memchr::{memchr2, memmem};

const BUFFER_BYTES: usize = 1 << 16;
/// Holds the largest message even if JSON has escaped every byte of it.
const LINE_BYTES: usize = 8 * MESSAGE_BYTES;
const GZIP_MAGIC: &[u8] = b"\x1f\x8b";

pub fn name(path: &Path) -> String {
    if path == "-" { "standard input".into() } else { path.display().to_string() }
}

/// What to tell the user of the line with this number.
pub fn too_long(number: usize) -> String {
    format!(
        "line {number} is too long, and was left out; a line may have {} MiB, or {STORED_BYTES} under sys/, which {VARIABLE} raises",
        LINE_BYTES >> 20
    )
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
    too_long: bool,
    /// Some bytes were not UTF-8, and were read as Windows-1252.
    pub guessed_encoding: bool,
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
        Ok(Lines {
            reader,
            line: Vec::new(),
            after_return: false,
            too_long: false,
            guessed_encoding: false,
            number: 0,
            damage: None,
        })
    }

    /// The next line, without its ending, byte-order mark or the zeros that a power loss leaves. JSON that
    /// is indented over several lines comes as one.
    pub fn next(&mut self) -> Line<'_> {
        self.line.clear();
        self.line.shrink_to(BUFFER_BYTES);
        self.too_long = false;
        if !self.append_line() {
            return Line::End;
        }
        let mut is_open =
            matches!(self.line.last(), Some(b'{' | b'[')) && !self.line.starts_with(b"#");
        while is_open && let Some(&first @ (b' ' | b'\t' | b'}' | b']')) = self.buffer().first() {
            is_open = self.append_line() && first.is_ascii_whitespace();
        }
        // We wrote every longer line ourselves, as UTF-8. Mending it would take three times its length.
        self.too_long |= self.line.len() > LINE_BYTES && str::from_utf8(&self.line).is_err();
        if self.too_long { Line::TooLong } else { Line::Text(self.tidied()) }
    }

    /// What comes next; empty at the end of the file, or of its sound part.
    fn buffer(&mut self) -> &[u8] {
        while self.damage.is_none() {
            match self.reader.fill_buf() {
                Ok([]) => break,
                Ok([b'\n', ..]) if self.after_return => self.reader.consume(1),
                Ok(_) => return self.reader.fill_buf().unwrap_or_default(),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                Err(error) => self.damage = Some(error),
            }
            self.after_return = false;
        }
        &[]
    }

    /// Whether there was a line. One that damage has cut is none.
    fn append_line(&mut self) -> bool {
        let mut line = std::mem::take(&mut self.line);
        let (mut is_whole, mut has_begun, mut too_long) = (false, false, self.too_long);
        while !is_whole && let buffer @ [_, ..] = self.buffer() {
            let end = memchr2(b'\n', b'\r', buffer);
            let part = &buffer[..end.unwrap_or(buffer.len())];
            too_long = too_long || !has_room(&line, part.len());
            if !too_long {
                line.extend_from_slice(part);
            }
            (is_whole, has_begun) = (end.is_some(), true);
            let used = part.len() + usize::from(is_whole);
            self.after_return = end.is_some_and(|end| buffer[end] == b'\r');
            self.reader.consume(used);
        }
        (self.line, self.too_long) = (line, too_long);
        let is_line = is_whole || (has_begun && self.damage.is_none());
        self.number += usize::from(is_line);
        is_line
    }

    /// With the buffers of the readers below it.
    pub fn held_bytes(&self) -> usize {
        2 * BUFFER_BYTES + self.line.len()
    }

    pub fn into_damage(self) -> Option<String> {
        let (error, number) = (self.damage?, self.number);
        Some(format!("is cut or damaged after line {number} ({error}); it was read to there"))
    }

    fn tidied(&mut self) -> &str {
        if !self.line.is_ascii() && str::from_utf8(&self.line).is_err() {
            let legacy = |bytes| WINDOWS_1252.decode_without_bom_handling(bytes).0;
            let parts = self
                .line
                .utf8_chunks()
                .flat_map(|chunk| [chunk.valid().into(), legacy(chunk.invalid())]);
            self.line = parts.collect::<String>().into_bytes();
            self.guessed_encoding = true;
        }
        str::from_utf8(&self.line).unwrap_or_default().trim_matches(['\u{feff}', '\0'])
    }
}

/// A recording's line that holds the engine's whole state or every model may be longer than others.
fn has_room(line: &[u8], more: usize) -> bool {
    let is_system = || memmem::find(&line[..line.len().min(100)], b"\"sys/").is_some();
    line.len() + more <= LINE_BYTES || (line.len() + more <= STORED_BYTES.get() && is_system())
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
