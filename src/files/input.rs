//! Turns a file or a stream into bytes in an ASCII-compatible encoding.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE};
use encoding_rs_io::DecodeReaderBytesBuilder;

type Stream<'a> = Box<dyn Read + 'a>;

/// A named stream of text.
///
/// Compression (gzip, xz, bzip2) is recognised by content. UTF-16 is converted to UTF-8, with or
/// without a byte-order mark, and a UTF-8 mark is dropped. All other bytes pass unchanged.
pub struct Input<'a> {
    name: String,
    stream: Stream<'a>,
    limit: u64,
    delivered: u64,
}

impl<'a> Input<'a> {
    /// Opens `path`; `-` is standard input.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened or its first bytes cannot be read.
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref();
        if path == Path::new("-") {
            Self::new("standard input", io::stdin())
        } else {
            Self::new(path.display().to_string(), File::open(path)?)
        }
    }

    /// Reads from any source. `name` stands for it in messages.
    ///
    /// # Errors
    ///
    /// If the first bytes cannot be read.
    pub fn new(name: impl Into<String>, source: impl Read + 'a) -> io::Result<Self> {
        Ok(Self {
            name: name.into(),
            stream: decoded(decompressed(Box::new(source))?)?,
            limit: u64::MAX,
            delivered: 0,
        })
    }

    /// The name to use in messages.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Makes reading fail with [`io::ErrorKind::FileTooLarge`] past `bytes` of decompressed text.
    pub(crate) fn limited_to(mut self, bytes: u64) -> Self {
        self.limit = bytes;
        self
    }

    /// All of the text, with `\n` for every line ending and a space for every no-break space.
    /// Bytes that are not UTF-8 are read as Latin-1.
    pub(crate) fn into_text(mut self) -> io::Result<String> {
        let mut bytes = Vec::new();
        self.read_to_end(&mut bytes)?;
        let text = String::from_utf8(bytes).unwrap_or_else(|error| mixed_text(error.as_bytes()));
        Ok(plain_spacing(text))
    }
}

impl Read for Input<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.stream.read(buffer)?;
        self.delivered += count as u64;
        if self.delivered > self.limit {
            let message = format!("the text is over the size limit of {} MiB", self.limit >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, message));
        }
        Ok(count)
    }
}

/// Gives `text` one kind of line ending, and no no-break spaces.
pub(crate) fn plain_spacing(text: String) -> String {
    if !text.contains(['\r', '\u{a0}']) {
        return text;
    }
    let text = text.replace("\r\n", "\n");
    text.replace('\r', "\n").replace('\u{a0}', " ")
}

fn mixed_text(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|&byte| char::from(byte)));
    }
    text
}

/// The first bytes of `stream`, enough for any signature, and the stream without them.
fn split_signature(mut stream: Stream) -> io::Result<(Vec<u8>, Stream)> {
    let mut head = Vec::new();
    stream.by_ref().take(6).read_to_end(&mut head)?;
    Ok((head, stream))
}

fn decompressed(stream: Stream) -> io::Result<Stream> {
    let (head, rest) = split_signature(stream)?;
    let whole = Cursor::new(head.clone()).chain(rest);
    Ok(match head[..] {
        [0x1f, 0x8b, ..] => archive("gzip", flate2::read::MultiGzDecoder::new(whole)),
        [b'B', b'Z', b'h', ..] => archive("bzip2", bzip2::read::MultiBzDecoder::new(whole)),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            archive("xz", lzma_rust2::XzReader::new(io::BufReader::new(whole), true))
        }
        _ => Box::new(whole),
    })
}

fn archive<'a>(format: &'static str, decoder: impl Read + 'a) -> Stream<'a> {
    Box::new(Archive { format, decoder })
}

/// Says in a decoder's errors that the archive is at fault.
struct Archive<D> {
    format: &'static str,
    decoder: D,
}

impl<D: Read> Read for Archive<D> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let message = format!("the {} archive is truncated or damaged: {error}", self.format);
            io::Error::new(error.kind(), message)
        })
    }
}

fn decoded(stream: Stream) -> io::Result<Stream> {
    let (mut head, rest) = split_signature(stream)?;
    if head.starts_with(&[0xef, 0xbb, 0xbf]) {
        head.drain(..3);
    }
    let wide: Option<&'static Encoding> = match head[..] {
        [0xff, 0xfe, ..] | [1..=127, 0, _, 0, ..] => Some(UTF_16LE),
        [0xfe, 0xff, ..] | [0, 1..=127, 0, _, ..] => Some(UTF_16BE),
        _ => None,
    };
    let whole = Cursor::new(head).chain(rest);
    Ok(match wide {
        Some(_) => Box::new(DecodeReaderBytesBuilder::new().encoding(wide).build(whole)),
        None => Box::new(whole),
    })
}
