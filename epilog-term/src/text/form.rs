//! Telling UTF-8 from UTF-16.

/// A way to write Unicode as bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnicodeForm {
    /// UTF-8.
    Utf8,
    /// UTF-16 with the low byte first, as Windows writes it.
    Utf16Le,
    /// UTF-16 with the high byte first.
    Utf16Be,
}

/// How much of a text is looked at to find its form.
const SAMPLE: usize = 4096;

impl UnicodeForm {
    /// Its usual name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Utf8 => "UTF-8",
            Self::Utf16Le => "UTF-16LE",
            Self::Utf16Be => "UTF-16BE",
        }
    }

    /// Its byte-order mark.
    pub fn mark(self) -> &'static [u8] {
        match self {
            Self::Utf8 => b"\xef\xbb\xbf",
            Self::Utf16Le => b"\xff\xfe",
            Self::Utf16Be => b"\xfe\xff",
        }
    }

    /// The form whose byte-order mark the bytes begin with.
    pub fn marked(bytes: &[u8]) -> Option<Self> {
        [Self::Utf8, Self::Utf16Le, Self::Utf16Be].into_iter().find(|form| bytes.starts_with(form.mark()))
    }

    /// The form of a text that begins with these bytes. Whatever is not plainly UTF-16 is taken for UTF-8.
    pub fn of(bytes: &[u8]) -> Self {
        if let Some(form) = Self::marked(bytes) {
            return form;
        }
        let sample = &bytes[..bytes.len().min(SAMPLE)];
        let little = Utf16Evidence::gather(sample, Self::Utf16Le);
        let big = Utf16Evidence::gather(sample, Self::Utf16Be);
        let better = if big.strength() > little.strength() { big } else { little };
        if better.is_convincing(sample) { better.form } else { Self::Utf8 }
    }

    /// The units of UTF-16 that the bytes hold. An odd byte at the end is left out.
    pub(super) fn units(self, bytes: &[u8]) -> impl Iterator<Item = u16> {
        assert!(self != Self::Utf8, "only UTF-16 has units of two bytes");
        let (pairs, _odd_byte) = bytes.as_chunks();
        pairs.iter().map(move |&pair| match self {
            Self::Utf16Be => u16::from_be_bytes(pair),
            _ => u16::from_le_bytes(pair),
        })
    }
}

/// What speaks for reading bytes without a mark as UTF-16 in one byte order.
struct Utf16Evidence {
    form: UnicodeForm,
    /// The units that are not zero, and so cannot be padding.
    units: usize,
    /// Those whose high byte would be a stray control character in UTF-8: ASCII, and nearly every alphabet.
    alphabetic: usize,
    line_feeds: usize,
}

impl Utf16Evidence {
    fn gather(sample: &[u8], form: UnicodeForm) -> Self {
        let mut evidence = Self { form, units: 0, alphabetic: 0, line_feeds: 0 };
        for unit in form.units(sample).filter(|&unit| unit != 0) {
            let [high, _low] = unit.to_be_bytes();
            evidence.units += 1;
            evidence.alphabetic += usize::from(high < b' ' && !(b'\t'..=b'\r').contains(&high));
            evidence.line_feeds += usize::from(unit == u16::from(b'\n'));
        }
        evidence
    }

    fn strength(&self) -> (usize, usize) {
        (self.line_feeds, self.alphabetic)
    }

    /// Text of one byte a character with a few stray zeros must not pass, or it would be read as Chinese.
    fn is_convincing(&self, sample: &[u8]) -> bool {
        if 2 * self.alphabetic > self.units {
            return true;
        }
        // Chinese, Japanese, Korean and the scripts of India show only in the ends of their lines.
        let line_feed_bytes = sample.iter().filter(|&&byte| byte == b'\n').count();
        let every_line_agrees = self.line_feeds >= 2 && self.line_feeds == line_feed_bytes;
        let most_lines_agree = self.line_feeds >= 1 && 2 * self.line_feeds >= line_feed_bytes;
        let could_be_utf8 = !str::from_utf8(sample).is_err_and(|error| error.error_len().is_some());
        let is_padded = self.units < sample.len() / 2;
        every_line_agrees || (most_lines_agree && !could_be_utf8 && !is_padded)
    }
}
