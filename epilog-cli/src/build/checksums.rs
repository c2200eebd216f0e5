//! Telling whether the files that Cargo reuses are still as it made them.
//!
//! Cargo goes by their times alone. It would link a library with a block of zeros in it, or hand over an executable
//! that a crash left empty.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// The checksums of all that Cargo has compiled in one target folder. They are kept there, one to a line.
pub struct Checksums {
    known: HashSet<u64>,
    file: File,
}

impl Checksums {
    /// Whether a build has used this target folder.
    pub fn exist(target: &Path) -> bool {
        list_path(target).is_file()
    }

    pub fn open(target: &Path) -> io::Result<Self> {
        fs::create_dir_all(target)?;
        let path = list_path(target);
        let file = File::options().append(true).create(true).open(&path)?;
        // A line that is itself damaged vouches for nothing.
        let lines = String::from_utf8_lossy(&fs::read(path)?).into_owned();
        let known = lines.lines().filter_map(|line| line.parse().ok()).collect();
        Ok(Self { known, file })
    }

    /// Notes a file that Cargo has just made. That is saved at once, so an interrupted build can be resumed.
    pub fn record(&mut self, path: &Path) -> io::Result<()> {
        let sum = checksum(&fs::read(path)?);
        if self.known.insert(sum) {
            self.file.write_all(format!("{sum}\n").as_bytes())?;
        }
        Ok(())
    }

    /// Fails unless a file holds what was recorded.
    pub fn verify(&self, path: &Path) -> io::Result<()> {
        if self.known.contains(&checksum(&fs::read(path)?)) {
            Ok(())
        } else {
            Err(io::Error::other("it is damaged"))
        }
    }
}

fn list_path(target: &Path) -> PathBuf {
    target.join("checksums")
}

/// A hash against accidents only. Every build reads all the libraries, so it takes eight bytes at a step.
fn checksum(bytes: &[u8]) -> u64 {
    const ODD_MULTIPLIER: u64 = 0x9e37_79b9_7f4a_7c15;
    let mix = |sum: u64, word: u64| (sum.rotate_left(23) ^ word).wrapping_mul(ODD_MULTIPLIER);
    let (words, rest) = bytes.as_chunks();
    let mut sum = bytes.len() as u64;
    for &word in words {
        sum = mix(sum, u64::from_le_bytes(word));
    }
    for &byte in rest {
        sum = mix(sum, byte.into());
    }
    sum
}
