//! The code pages in which old ZIP files have their names.

use encoding_rs::Encoding;
use oem_cp::code_table::DECODING_TABLE_CP_MAP;
use oem_cp::code_table_type::TableType;

/// A way to read the bytes of a name.
#[derive(Clone, Copy)]
pub enum CodePage {
    /// Those of Windows, and the East Asian ones.
    Standard(&'static Encoding),
    Dos(&'static TableType),
}

impl CodePage {
    /// Takes a name as iconv does: `CP932`, `Shift_JIS`, `GBK`, `ISO-8859-2` and so on.
    pub fn parse(name: &str) -> Result<Self, &'static str> {
        let name = name.trim().to_ascii_lowercase();
        let numbered = || {
            let number = ["cp", "ibm", "ms", "windows", "oem", ""]
                .iter()
                .find_map(|prefix| name.strip_prefix(prefix)?.trim_matches('-').parse().ok())?;
            let standard = codepage::to_encoding_no_replacement(number).map(Self::Standard);
            standard.or_else(|| DECODING_TABLE_CP_MAP.get(&number).map(Self::Dos))
        };
        let named = Encoding::for_label_no_replacement(name.as_bytes()).map(Self::Standard);
        named.or_else(numbered).ok_or("expected a code page, such as CP932, GBK or CP850")
    }

    pub fn decode(self, name: &[u8]) -> String {
        match self {
            Self::Standard(encoding) => encoding.decode_without_bom_handling(name).0.into(),
            Self::Dos(table) => table.decode_string_lossy(name),
        }
    }
}

#[test]
fn code_pages_go_by_name_or_number() {
    let cases: [(&str, &[u8], &str); 6] = [
        ("CP932", b"\x95\x5c", "表"),
        ("Shift-JIS", b"\x95\x5c", "表"),
        ("gbk", b"\xbb\xa8", "花"),
        ("cp850", b"\x9b", "ø"),
        ("IBM866", b"\x90", "Р"),
        ("windows-1250", b"\xb3", "ł"),
    ];
    for (name, bytes, text) in cases {
        assert_eq!(CodePage::parse(name).unwrap().decode(bytes), text);
    }
    assert!(CodePage::parse("cp1").is_err() && CodePage::parse("").is_err());
}
