//! Mends the checksums of a mutated framed stream, so that the fuzzer reaches the codecs.

const MAGIC: &[u8] = b"\x89BML";
const MARKER: &[u8] = b"\xb7\xd9";
/// A checksum that starts with this byte is left wrong, so that damage is tried too.
const LEAVE: u8 = 0xee;

#[derive(Default)]
struct Sealer {
    bytes: Vec<u8>,
    at: usize,
    tag: u32,
    chain: u32,
}

/// `stream` with right checksums wherever it has the shape of a header, a block or an end.
pub fn sealed(stream: &[u8]) -> Vec<u8> {
    let mut sealer = Sealer { bytes: stream.to_vec(), ..Sealer::default() };
    while sealer.at < stream.len() {
        let start = sealer.at;
        if sealer.header().or_else(|| sealer.record(start)).is_none() {
            sealer.at = start + 1;
        }
    }
    sealer.bytes
}

fn crc(start: u32, bytes: &[u8]) -> u32 {
    let mut hasher = crc32fast::Hasher::new_with_initial(start);
    hasher.update(bytes);
    hasher.finalize()
}

impl Sealer {
    fn header(&mut self) -> Option<()> {
        let start = self.at;
        let &parameters = self.bytes[start..].strip_prefix(MAGIC)?.get(2)?;
        self.at += MAGIC.len() + 3 + usize::from(parameters) + 4;
        (self.tag, self.chain) = (self.check(0, start)?, 0);
        Some(())
    }

    fn record(&mut self, start: usize) -> Option<()> {
        let &flags = self.bytes[start..].strip_prefix(MARKER)?.first()?;
        self.at = start + MARKER.len() + 1;
        let _position = self.varint()?;
        if flags == 0x80 {
            self.put(self.chain)?;
            return self.check(self.tag, start).map(drop);
        }
        let len = self.varint()?;
        let payload_len = if flags & 1 == 1 { len } else { self.varint()? };
        self.put(crc(0, self.bytes.get(self.at + 8..)?.get(..payload_len)?))?;
        let check = self.check(self.tag, start)?;
        self.chain = crc(self.chain, &check.to_le_bytes());
        self.at += payload_len;
        Some(())
    }

    fn varint(&mut self) -> Option<usize> {
        let rest = self.bytes.get(self.at..)?;
        let last = rest.iter().take(9).position(|&byte| byte < 0x80)?;
        self.at += last + 1;
        Some(rest[..=last].iter().rfold(0, |value, &byte| value << 7 | usize::from(byte & 0x7f)))
    }

    fn check(&mut self, tag: u32, start: usize) -> Option<u32> {
        let check = crc(tag, self.bytes.get(start..self.at)?);
        self.put(check).map(|()| check)
    }

    fn put(&mut self, checksum: u32) -> Option<()> {
        let field = self.bytes.get_mut(self.at..self.at + 4)?;
        if field[0] != LEAVE {
            field.copy_from_slice(&checksum.to_le_bytes());
        }
        self.at += 4;
        Some(())
    }
}
