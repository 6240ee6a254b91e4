//! Stage 7: four bytes as five digits of RFC 1924. A last group of k bytes has k + 1 digits.

use super::error::Error;

const DIGITS: &[u8; 85] =
    b"0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz!#$%&()*+-;<=>?@^_`{|}~";
const NO_DIGIT: u8 = 0x80;

const VALUES: [u8; 256] = {
    let (mut values, mut value) = ([NO_DIGIT; 256], 0);
    while value < DIGITS.len() {
        values[DIGITS[value] as usize] = value as u8;
        value += 1;
    }
    values
};

pub(crate) fn is_digit(character: char) -> bool {
    VALUES.get(character as usize).is_some_and(|&value| value != NO_DIGIT)
}

pub(crate) fn value_of(digit: u8) -> u8 {
    VALUES[usize::from(digit)]
}

/// Appends the digits for `bytes`.
pub(crate) fn encode(bytes: &[u8], text: &mut Vec<u8>) {
    let digits = |group| {
        let value = u32::from_be_bytes(group);
        [4, 3, 2, 1, 0].map(|place| DIGITS[(value / 85u32.pow(place) % 85) as usize])
    };
    let (groups, tail) = bytes.as_chunks();
    text.reserve(5 * (groups.len() + 1));
    text.extend(groups.iter().flat_map(|&group| digits(group)));
    if !tail.is_empty() {
        let padded = std::array::from_fn(|index| tail.get(index).copied().unwrap_or(0));
        text.extend_from_slice(&digits(padded)[..=tail.len()]);
    }
}

/// Turns digits into bytes, in as many steps as they come in.
#[derive(Default)]
pub(super) struct Decoder {
    pub(super) bytes: Vec<u8>,
    /// The unfinished group, and how many digits it has.
    value: u64,
    digits: usize,
}

impl Decoder {
    /// Takes the digits at the start of `text`, and returns the rest.
    pub(super) fn push<'a>(&mut self, mut text: &'a [u8]) -> Result<&'a [u8], Error> {
        loop {
            while self.digits == 0
                && let Some((group, rest)) = text.split_first_chunk::<5>()
                && let values = group.map(|digit| VALUES[usize::from(digit)])
                && values.iter().fold(0, |all, value| all | value) < NO_DIGIT
            {
                self.push_group(values.iter().fold(0, |sum, &value| sum * 85 + u64::from(value)))?;
                text = rest;
            }
            match text.first().map(|&digit| VALUES[usize::from(digit)]) {
                None | Some(NO_DIGIT) => return Ok(text),
                Some(value) => self.push_digit(value)?,
            }
            text = &text[1..];
        }
    }

    pub(super) fn finish(mut self) -> Result<Vec<u8>, Error> {
        if self.digits == 1 {
            return Err(Error::LoneDigit { group: self.group() });
        }
        // Padding with the highest digit undoes the rounding down that cutting the group short
        // caused.
        let missing = (5 - self.digits) % 5;
        (0..missing).try_for_each(|_| self.push_digit(84))?;
        self.bytes.truncate(self.bytes.len() - missing);
        Ok(self.bytes)
    }

    fn push_digit(&mut self, value: u8) -> Result<(), Error> {
        (self.value, self.digits) = (self.value * 85 + u64::from(value), (self.digits + 1) % 5);
        if self.digits > 0 {
            return Ok(());
        }
        let value = std::mem::take(&mut self.value);
        self.push_group(value)
    }

    #[inline(always)]
    fn push_group(&mut self, value: u64) -> Result<(), Error> {
        let word = u32::try_from(value)
            .map_err(|_| Error::GroupOverflow { group: self.group(), value })?;
        self.bytes.extend_from_slice(&word.to_be_bytes());
        Ok(())
    }

    fn group(&self) -> usize {
        self.bytes.len() / 4 + 1
    }
}
