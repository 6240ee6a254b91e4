//! Prints numbers as text.

use crate::emod::Integer;

/// Appends `values` in decimal, one a line.
pub(crate) fn print<T: Integer>(values: &[T], text: &mut Vec<u8>) {
    #[cfg(target_arch = "x86_64")]
    if let Some(avx2) = crate::cpu::level().avx2() {
        let done = super::avx2::print(avx2, values, text);
        return print_portably(&values[done..], text);
    }
    print_portably(values, text);
}

fn print_portably<T: Integer>(values: &[T], text: &mut Vec<u8>) {
    let mut digits = itoa::Buffer::new();
    for bits in values.iter().map(|value| value.to_bits()) {
        let number = if T::SIGNED { digits.format(bits as i64) } else { digits.format(bits) };
        text.extend_from_slice(number.as_bytes());
        text.push(b'\n');
    }
}
