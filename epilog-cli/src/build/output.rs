//! Putting a checker where the user asked for it.

use std::path::{Path, PathBuf};
use std::{env, fs, io, process};

use super::files::cannot;

/// Refuses an output that could not be written or would destroy something, before the time is spent.
pub fn check_output(output: &Path, rules: &[PathBuf]) -> io::Result<()> {
    let output = runnable_name(output, env::consts::EXE_EXTENSION);
    let folder = output.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let reason = if output.exists() && !output.is_file() {
        "it is not a file; give the checker's own name"
    } else if rules.iter().any(|file| is_same_file(file, &output)) {
        "it is one of the rule files"
    } else if !folder.is_dir() {
        "its folder does not exist"
    } else {
        return Ok(());
    };
    Err(cannot("write the checker to", &output)(io::Error::other(reason)))
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

/// Copies the executable to `output` in one step, which also works while an older checker of that name is running.
pub fn install(executable: &Path, output: &Path) -> io::Result<()> {
    // Cargo may have built for another system, and its name for the file says which.
    let extension = executable.extension().unwrap_or_default().to_string_lossy();
    let output = runnable_name(output, &extension);
    let partial = output.with_file_name(format!(".epilog-{}.partial", process::id()));
    let installed = fs::copy(executable, &partial).and_then(|_| fs::rename(&partial, &output));
    if installed.is_err() {
        // The first error is the one to report.
        let _ = fs::remove_file(&partial);
    }
    installed.map_err(cannot("write the checker to", &output))
}

/// Adds `.exe` to a name that lacks it, for a system whose executables have that extension.
fn runnable_name(output: &Path, system_extension: &str) -> PathBuf {
    let has_extension = output.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("exe"));
    match output.file_name() {
        Some(name) if system_extension == "exe" && !has_extension => {
            let mut name = name.to_owned();
            name.push(".exe");
            output.with_file_name(name)
        }
        _ => output.to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_checker_for_windows_ends_in_exe_once() {
        for (asked, written) in [
            ("policy", "policy.exe"),
            ("bin/policy.v2", "bin/policy.v2.exe"),
            ("policy.exe", "policy.exe"),
            ("POLICY.EXE", "POLICY.EXE"),
            ("..", ".."),
        ] {
            assert_eq!(runnable_name(Path::new(asked), "exe"), Path::new(written));
            assert_eq!(runnable_name(Path::new(asked), ""), Path::new(asked));
        }
    }
}
