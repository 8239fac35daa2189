//! Reads a stream on a thread of its own, so that unpacking and parsing overlap.

use std::io::{self, Cursor, Read};
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::thread;

const CHUNK_BYTES: usize = 1 << 18;
const CHUNKS_AHEAD: usize = 8;

/// An empty chunk marks the end, so that a thread that died is not taken for a short file.
type Chunk = io::Result<Vec<u8>>;

/// The thread ends with the stream, or at its next chunk once this is dropped.
pub(super) struct ReadAhead {
    chunks: Receiver<Chunk>,
    current: Cursor<Vec<u8>>,
    has_ended: bool,
}

impl ReadAhead {
    pub fn spawn<R: Read>(open: impl FnOnce() -> R + Send + 'static) -> io::Result<Self> {
        let (sender, chunks) = sync_channel(CHUNKS_AHEAD);
        thread::Builder::new().name("read-ahead".into()).spawn(move || feed(open(), &sender))?;
        Ok(Self { chunks, current: Cursor::default(), has_ended: false })
    }
}

fn feed(mut stream: impl Read, sender: &SyncSender<Chunk>) {
    loop {
        let mut chunk = Vec::with_capacity(CHUNK_BYTES);
        let result = stream.by_ref().take(CHUNK_BYTES as u64).read_to_end(&mut chunk);
        let is_last = !matches!(result, Ok(1..));
        if sender.send(result.map(|_| chunk)).is_err() || is_last {
            return;
        }
    }
}

impl Read for ReadAhead {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let is_used_up = self.current.position() == self.current.get_ref().len() as u64;
        if is_used_up && !self.has_ended {
            let lost = |_| io::Error::other("unpacking stopped before the end of the archive");
            let chunk = self.chunks.recv().map_err(lost)??;
            self.has_ended = chunk.is_empty();
            self.current = Cursor::new(chunk);
        }
        self.current.read(buffer)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Broken(fn() -> io::Error);

    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(self.0())
        }
    }

    #[test]
    fn every_byte_arrives_in_order() {
        for length in [0, 1, CHUNK_BYTES, 20 * CHUNK_BYTES + 1] {
            let bytes: Vec<u8> = (0..length).map(|at| (at % 251) as u8).collect();
            let (source, mut read) = (Cursor::new(bytes.clone()), Vec::new());
            let mut ahead = ReadAhead::spawn(|| source).unwrap();
            ahead.read_to_end(&mut read).unwrap();
            assert!(read == bytes, "{length} bytes");
            assert_eq!(ahead.read(&mut [0]).unwrap(), 0);
        }
    }

    #[test]
    fn neither_an_error_nor_a_panic_looks_like_the_end() {
        for broken in [Broken(|| io::Error::other("damaged")), Broken(|| panic!("a decoder's bug"))]
        {
            let mut ahead = ReadAhead::spawn(|| b"1 2 0".chain(broken)).unwrap();
            assert!(ahead.read_to_end(&mut Vec::new()).is_err());
            assert!(ahead.read(&mut [0]).is_err());
        }
    }
}
