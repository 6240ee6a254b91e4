//! Which format a file is taken for, and which files are refused.

use bitmill::embroidery::{self, Error, Format, Options};

use super::{FLAG, WRITTEN, golden, read_only};
use crate::common::designs::{convert, warnings};
use crate::common::failure;

fn format_of(file: &[u8], from: Option<Format>, suffix: Option<Format>) -> Result<Format, Error> {
    let mut options = Options::default();
    (options.from, options.suffix) = (from, suffix);
    embroidery::read_with(file, &options).map(|(design, _)| design.source.unwrap())
}

#[test]
fn formats_that_are_not_read_are_refused_by_name() {
    let mut jpx = golden("flag.jef");
    jpx.splice(8..8, [0; 8]);
    let dsb = [&convert(FLAG, "dst")[..512], &b"\x80\0\x14".repeat(9), b"\xf8\0\0"].concat();
    let signed = |signature: &[u8]| [signature, b"\x80\x04\0\0\x01\x01"].concat();
    let files = [("VP4", signed(b"%Vp4%\x01")), ("PHB", signed(b"#PHB")), ("PHC", signed(b"#PHC"))];
    for (name, file) in files.into_iter().chain([("JPX", jpx), ("DSB", dsb)]) {
        assert!(failure("husdump -t", file, 1).contains(name), "{name}");
    }
}

#[test]
fn the_suffix_settles_only_what_the_content_leaves_open() {
    let as_exp = |file: &[u8]| format_of(file, None, Some(Format::Exp)).ok();
    let (plain, like_pcs) = (b"\0\0\x09\xff", b"\x32\0\x01\0\x01\0\x01\0\x80\x80\x07\0");
    assert!(embroidery::read(plain).is_err());
    assert_eq!([as_exp(plain), as_exp(like_pcs)], [Some(Format::Exp); 2]);
    assert_eq!(as_exp(&golden("flag.pes")), Some(Format::Pes));
    assert_eq!(as_exp(&golden("flag.jef")), Some(Format::Jef));
    assert_eq!(as_exp(b"*,0,STITCH,0,10\n"), Some(Format::Csv));
    for other in [&b""[..], b"\0\0\x09", b"spawn ls -l\n"] {
        assert_eq!(as_exp(other), None);
    }
}

#[test]
fn a_format_can_be_named_outright() {
    assert_eq!(warnings("husdump -t --from exp", b"\0\0\x09\xff"), "");
    let (mut jef, mut dst) = (golden("flag.jef"), convert(FLAG, "dst"));
    (jef[5], dst[0]) = (1, b' ');
    for (file, format) in [(jef, Format::Jef), (dst, Format::Dst)] {
        assert!(embroidery::read(&file).is_err());
        assert_eq!(format_of(&file, Some(format), None).unwrap(), format);
    }
    assert!(
        failure("husdump --from xxx", golden("flag.pes"), 1).contains("not a design in the XXX")
    );

    // No reader relies on its test having passed.
    for file in WRITTEN.map(|format| convert(FLAG, format)) {
        for (format, len) in Format::all().flat_map(|it| (0..=file.len()).map(move |len| (it, len)))
        {
            assert!(format_of(&file[..len], Some(format), None).ok().is_none_or(|it| it == format));
        }
    }
}

#[test]
fn a_cut_is_noticed_though_a_count_is_too_low() {
    let [(_, mut shv), _, (_, mut pcs)] = read_only();
    // One program's counts leave out the jumps.
    let total = shv.windows(2).position(|mark| mark == b"\xc4\x28").unwrap() + 17;
    (shv[total], shv[total + 18]) = (3, 7);
    pcs.splice(14..14, [1, 1, 0, 0, 0, 0, 0, 0, 4].repeat(3));
    for (whole, cut) in [(&shv, 6), (&pcs, 20 + 9)] {
        assert_eq!(warnings("husdump -t", whole.clone()), "");
        let said = warnings("husdump -t", &whole[..whole.len() - cut]);
        assert!(said.contains("fewer records than it claims"), "{said}");
    }
}
