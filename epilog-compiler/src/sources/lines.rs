//! From bytes of a text to its lines.

/// Where the lines of a text begin. Lines are counted from 0 here.
#[derive(Clone)]
pub(crate) struct Lines {
    starts: Vec<usize>,
    text_length: usize,
}

impl Lines {
    pub fn new(text: &str) -> Self {
        let mut starts = vec![0];
        starts.extend(text.match_indices('\n').map(|(line_feed, _)| line_feed + 1));
        Self { starts, text_length: text.len() }
    }

    /// The line that holds a byte.
    pub fn line(&self, at: usize) -> usize {
        self.starts.partition_point(|&start| start <= at) - 1
    }

    /// The first byte of a line.
    pub fn start(&self, line: usize) -> usize {
        self.starts[line]
    }

    /// The byte after a line and its line feed, which the last line lacks.
    pub fn end(&self, line: usize) -> usize {
        let is_last = line + 1 == self.starts.len();
        if is_last { self.text_length } else { self.starts[line + 1] }
    }
}
