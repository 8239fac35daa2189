//! The compressed formats, recognised by content.

use std::io::{self, Read};

#[derive(Clone, Copy)]
pub(super) enum Archive {
    Gzip,
    Bzip2,
    Xz,
}

impl Archive {
    /// The format of a file that starts with `head`.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            [0x1f, 0x8b, ..] => Some(Self::Gzip),
            [b'B', b'Z', b'h', ..] => Some(Self::Bzip2),
            [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => Some(Self::Xz),
            _ => None,
        }
    }

    pub fn unpack<'a>(self, packed: impl Read + 'a) -> Unpacked<'a> {
        let (format, decoder): (_, Box<dyn Read>) = match self {
            Self::Gzip => ("gzip", Box::new(flate2::read::MultiGzDecoder::new(packed))),
            Self::Bzip2 => ("bzip2", Box::new(bzip2::read::MultiBzDecoder::new(packed))),
            Self::Xz => {
                ("xz", Box::new(lzma_rust2::XzReader::new(io::BufReader::new(packed), true)))
            }
        };
        Unpacked { format, decoder }
    }
}

/// Says in a decoder's errors that the archive is at fault.
pub(super) struct Unpacked<'a> {
    format: &'static str,
    decoder: Box<dyn Read + 'a>,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            let message = format!("the {} archive is truncated or damaged: {error}", self.format);
            io::Error::new(error.kind(), message)
        })
    }
}
