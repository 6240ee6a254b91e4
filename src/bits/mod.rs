//! Bit streams that fill each byte from its top bit.

#[cfg(target_arch = "x86_64")]
pub(crate) mod avx512;
mod reader;
mod word;
mod writer;

pub(crate) use reader::{BitReader, Refill};
pub(crate) use word::MAX_BITS;
pub(crate) use writer::BitWriter;

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bytes_fill_from_the_top_and_end_in_zeros() {
        let mut writer = BitWriter::default();
        writer.write(0b101, 3);
        writer.write(0, 0);
        writer.write(0xff, 8);
        assert_eq!(writer.bit_len(), 11);
        assert_eq!(writer.into_bytes(), [0b1011_1111, 0b1110_0000]);
    }

    #[test]
    fn fields_of_every_width_come_back_across_drains() {
        let mut rng = fastrand::Rng::with_seed(1);
        let widths: Vec<u32> = (0..5000).map(|_| rng.u32(0..=MAX_BITS)).collect();
        let fields: Vec<_> = widths.iter().map(|&n| (rng.u64(..1 << n), n)).collect();
        let (mut writer, mut bytes) = (BitWriter::default(), Vec::new());
        for &(value, count) in &fields {
            writer.write(value, count);
            if rng.u8(..) == 0 {
                bytes.extend_from_slice(writer.drain());
            }
        }
        bytes.extend(writer.into_bytes());
        let mut reader = BitReader::new(&bytes);
        for &(value, count) in &fields {
            assert_eq!(reader.read(count), value);
        }
        assert_eq!(reader.position(), widths.iter().map(|&n| u64::from(n)).sum::<u64>());
    }

    #[test]
    fn reading_past_the_end_gives_zeros_and_shows() {
        let mut reader = BitReader::at(&[0xff, 0xff], 12);
        assert_eq!((reader.read(4), reader.remaining()), (0xf, 0));
        assert_eq!((reader.read(50), reader.remaining()), (0, -50));
    }
}
