//! Relative paths in the environment. The user means them from the current folder, but Cargo runs in the cache.

use std::env;
use std::ffi::{OsStr, OsString};
use std::io;
use std::path::{self, Path};

/// What a variable holds.
#[derive(Clone, Copy)]
enum Holds {
    /// A file or folder.
    Path,
    /// A list of folders, like `PATH`.
    SearchPath,
    /// A path if it has a slash, and otherwise a name to look up, like `cargo` or `stable`.
    PathOrName,
}

/// The variables with paths that Cargo, rustup, and the compilers and linkers under them read. `*` is any text.
const VARIABLES: &[(Holds, &[&str])] = &[
    (
        Holds::Path,
        &["CARGO_HOME", "RUSTUP_HOME", "HOME", "USERPROFILE", "SCCACHE_DIR", "CCACHE_DIR", "SDKROOT"],
    ),
    (Holds::Path, &["TMPDIR", "TMP", "TEMP"]),
    (Holds::Path, &["CARGO_HTTP_CAINFO", "CARGO_HTTP_PROXY_CAINFO", "CURL_CA_BUNDLE", "SSL_CERT_FILE"]),
    (
        Holds::SearchPath,
        &["PATH", "*LIBRARY_PATH", "CPATH", "C_INCLUDE_PATH", "LIB", "INCLUDE", "SSL_CERT_DIR"],
    ),
    (Holds::SearchPath, &["RUST_TARGET_PATH"]),
    (Holds::PathOrName, &["CARGO", "RUSTC", "RUSTC*_WRAPPER", "CARGO_BUILD_RUSTC*", "RUSTUP_TOOLCHAIN"]),
    (Holds::PathOrName, &["CARGO_BUILD_TARGET", "CARGO_TARGET_*_LINKER"]),
    (Holds::PathOrName, &["CC", "CC_*", "HOST_CC", "TARGET_CC", "AR", "AR_*", "HOST_AR", "TARGET_AR"]),
];

/// The variables of this process that hold paths, with every path made absolute.
pub fn absolute_paths() -> io::Result<Vec<(OsString, OsString)>> {
    let mut variables = Vec::new();
    for (name, value) in env::vars_os() {
        if let Some(holds) = what_is_in(&name)
            && !value.is_empty()
        {
            variables.push((name, anchor(holds, &value)?));
        }
    }
    Ok(variables)
}

fn what_is_in(name: &OsStr) -> Option<Holds> {
    // Windows ignores case, and has `Path`.
    let name = name.to_str()?.to_ascii_uppercase();
    let fits = |pattern: &&str| match pattern.split_once('*') {
        Some((start, end)) => name.starts_with(start) && name.ends_with(end),
        None => name == *pattern,
    };
    VARIABLES.iter().find(|(_, patterns)| patterns.iter().any(fits)).map(|&(holds, _)| holds)
}

fn anchor(holds: Holds, value: &OsStr) -> io::Result<OsString> {
    match holds {
        Holds::PathOrName if !starts_with_path(value) => Ok(value.to_owned()),
        Holds::Path | Holds::PathOrName => anchor_path(Path::new(value)),
        Holds::SearchPath => anchor_list(value),
    }
}

fn anchor_path(path: &Path) -> io::Result<OsString> {
    Ok(if path.is_absolute() { path.into() } else { path::absolute(path)?.into() })
}

fn anchor_list(list: &OsStr) -> io::Result<OsString> {
    let mut folders = Vec::new();
    for folder in env::split_paths(list) {
        // On Unix an empty entry stands for the current folder.
        let folder = match folder.as_os_str().is_empty() {
            true if cfg!(unix) => Path::new("."),
            true => continue,
            false => &folder,
        };
        folders.push(anchor_path(folder)?);
    }
    // The current folder's name may hold the separator of such a list, and then cannot be put in one.
    Ok(env::join_paths(folders).unwrap_or_else(|_| list.to_owned()))
}

/// Whether a value is a path, or a command that starts with one: `tools/cc -m64` does, and `ccache /bin/cc` does not.
fn starts_with_path(value: &OsStr) -> bool {
    let text = value.to_string_lossy();
    let is_whole_path = Path::new(value).exists();
    let start = text.split_once(' ').filter(|_| !is_whole_path).map_or(&*text, |(first, _)| first);
    start.contains(path::is_separator)
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn relative_paths_start_from_the_current_folder() {
        let here = env::current_dir().unwrap();
        for (name, value, expected) in [
            ("CARGO_HOME", ".cargo", "@/.cargo"),
            ("RUSTUP_HOME", "../rustup", "@/../rustup"),
            ("TMPDIR", "/var/tmp/", "/var/tmp/"),
            ("PATH", "bin:/usr/bin::./tools", "@/bin:/usr/bin:@:@/tools"),
            ("LD_LIBRARY_PATH", "lib", "@/lib"),
            ("RUSTC_WRAPPER", "sccache", "sccache"),
            ("RUSTC_WORKSPACE_WRAPPER", "./wrap", "@/wrap"),
            ("CARGO_TARGET_X86_64_UNKNOWN_LINUX_MUSL_LINKER", "cross/ld", "@/cross/ld"),
            ("CC_x86_64_unknown_linux_musl", "cross/cc -m64", "@/cross/cc -m64"),
            ("CC", "ccache /usr/bin/cc", "ccache /usr/bin/cc"),
        ] {
            let holds = what_is_in(name.as_ref()).unwrap();
            let expected = expected.replace('@', here.to_str().unwrap());
            assert_eq!(anchor(holds, value.as_ref()).unwrap(), *expected, "{name}");
        }
        assert!(what_is_in("RUSTFLAGS".as_ref()).is_none());
    }
}
