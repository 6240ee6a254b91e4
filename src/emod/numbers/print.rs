//! Numbers to text.

#[cfg(target_arch = "x86_64")]
use crate::emod::avx2::Avx2;
use crate::emod::integer::Integer;

/// Appends `values` in decimal, one a line.
pub(crate) fn print<T: Integer>(values: &[T], text: &mut Vec<u8>) {
    #[cfg(target_arch = "x86_64")]
    let values = &values[Avx2::detect().map_or(0, |avx2| avx2.print(values, text))..];
    print_plainly(values, text);
}

fn print_plainly<T: Integer>(values: &[T], text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    for bits in values.iter().map(|value| value.to_bits()) {
        let number = if T::SIGNED { digits.format(bits as i64) } else { digits.format(bits) };
        text.extend_from_slice(number.as_bytes());
        text.push(b'\n');
    }
}
