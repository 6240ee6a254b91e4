//! Names that the FAT file system of a USB stick takes, and that a machine can show.

use unicode_normalization::UnicodeNormalization;

/// FAT allows 255 characters, which must also hold a number and a suffix.
const MAX_LEN: usize = 200;

/// `name` without what FAT forbids. It may be empty.
pub fn legal(name: &str) -> String {
    let allowed = name.chars().filter(|c| !matches!(c, '"' | '?') && !c.is_control());
    let name = String::from_iter(allowed).replace(['*', ':', '<', '>', '\\', '|', '/'], "_");
    let end = (0..=MAX_LEN.min(name.len())).rfind(|&end| name.is_char_boundary(end));
    // A leading dot would hide the file.
    let name = name[..end.unwrap_or(0)].trim_matches(['.', ' ']);
    let (first, rest) = name.split_at(name.find('.').unwrap_or(name.len()));
    if is_device(first.trim_end()) { format!("{first}_{rest}") } else { name.into() }
}

/// As [`legal`], in ASCII with accents dropped. It is empty if that drops every letter and digit.
pub fn ascii(name: &str) -> String {
    if name.is_ascii() {
        return legal(name);
    }
    let mut plain = String::new();
    for character in name.nfkd() {
        match spelling(character) {
            _ if character.is_ascii() => plain.push(character),
            spelling if character.is_uppercase() => plain += &spelling.to_uppercase(),
            spelling => plain += spelling,
        }
    }
    let plain = legal(&Vec::from_iter(plain.split_whitespace()).join(" "));
    let has_letters = |name: &str| name.contains(char::is_alphanumeric);
    if has_letters(name) && !has_letters(&plain) { String::new() } else { plain }
}

/// As [`ascii`], for a name that a suffix will follow, and that may thus end in dots or spaces.
pub fn stem(name: &str) -> String {
    let (plain, end) = (ascii(name), &name[name.trim_end_matches(['.', ' ']).len()..]);
    if plain.is_empty() || plain.len() + end.len() > MAX_LEN { plain } else { plain + end }
}

/// The ASCII for the Latin letters and marks that have no Unicode decomposition.
fn spelling(character: char) -> &'static str {
    match character.to_lowercase().next().unwrap_or(character) {
        'ß' => "ss",
        'æ' => "ae",
        'œ' => "oe",
        'þ' => "th",
        'ø' => "o",
        'ł' => "l",
        'đ' | 'ð' => "d",
        'ı' => "i",
        '×' => "x",
        '‘' | '’' => "'",
        '‐'..='―' | '⁄' => "-",
        _ => "",
    }
}

/// Whether DOS and Windows take `name` for a device, whatever its suffix.
fn is_device(name: &str) -> bool {
    matches!(
        name.to_ascii_uppercase().as_bytes(),
        b"CON"
            | b"PRN"
            | b"AUX"
            | b"NUL"
            | [b'C', b'O', b'M', b'0'..=b'9']
            | [b'L', b'P', b'T', b'0'..=b'9']
    )
}

#[test]
fn names_become_legal_and_plain() {
    let cases = [
        ("Rose 4\"×4\"?", "Rose 4x4"),
        ("Set 1:2. ", "Set 1_2"),
        ("Rose\u{301} Größe Łódź Ærø", "Rose Grosse Lodz AEro"),
        ("..a／b", "a_b"),
        ("con", "con_"),
        ("LPT1.old", "LPT1_.old"),
        ("Conch", "Conch"),
        ("バラ - Роза", ""),
        ("(+)  &", "(+)  &"),
        ("–", "-"),
    ];
    for (name, plain) in cases {
        assert_eq!(ascii(name), plain);
    }
    assert_eq!([stem("St."), stem("..")], ["St.", ""]);
    assert_eq!(legal(&"é".repeat(300)), "é".repeat(100));
}
