//! Guessing the old encoding of bytes that are not UTF-8.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};

use super::{Encoding, mixed};

/// The likeliest encoding of a block, going by what follows it too. Among sound UTF-8, stray bytes are Windows-1252.
pub(super) fn guess(block: &[u8], following: &[u8]) -> Encoding {
    // The last line at hand may be cut inside a character.
    let following = &following[..memchr::memrchr2(b'\n', b'\r', following).unwrap_or(0)];
    let lines =
        block.split_inclusive(|&byte| byte == b'\n').chain(following.split_inclusive(|&byte| byte == b'\n'));
    let foreign: Vec<u8> = lines.filter(|line| str::from_utf8(line).is_err()).flatten().copied().collect();
    if mixed::is_mostly_utf_8(&foreign)
        || mixed::is_mostly_utf_8(block) && mixed::is_mostly_utf_8(following) && !following.is_ascii()
    {
        return Encoding::WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&foreign, true);
    let guessed = Encoding::narrow(detector.guess(None, Utf8Detection::Deny));
    if guessed.decode(block).is_some() { guessed } else { Encoding::WINDOWS_1252 }
}
