//! Embeds the sources of the crates that a checker links against, so that `epilog build` needs nothing else of ours.
//!
//! Each crate says where it is through its `links` metadata, whether that is a checkout or an unpacked package. It
//! is embedded under a folder named for its contents, and for those of its dependencies.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The crates, each after those that it depends on, with the folders of its sources that a checker never compiles.
const CRATES: [(&str, &[&str]); 5] = [
    ("epilog-term", &[]),
    ("epilog-runtime", &[]),
    ("epilog-compiler", &["plan", "game", "emit"]),
    ("epilog-interpreter", &[]),
    ("epilog-checker", &[]),
];

fn main() -> Result<()> {
    let mut folders = BTreeMap::new();
    let mut code = String::from("const LIBRARIES: &[Library] = &[\n");
    for (name, unused) in CRATES {
        let root = root(name)?;
        println!("cargo::rerun-if-changed={}", root.join("src").display());
        let manifest = manifest(&root, &folders)?;
        let mut files = BTreeMap::new();
        list(&root.join("src"), "src", unused, &mut files)?;

        let mut hasher = DefaultHasher::new();
        manifest.hash(&mut hasher);
        let mut entries = format!("(\"Cargo.toml\", {manifest:?}.as_bytes()),");
        for (name, path) in &files {
            (name, fs::read(path)?).hash(&mut hasher);
            if name == "src/lib.rs" {
                // Cargo does not quiet a path dependency, and a user's flags may turn warnings into errors.
                write!(
                    entries,
                    "({name:?}, concat!(\"#![allow(warnings)]\", include_str!({path:?})).as_bytes()),"
                )?;
            } else {
                write!(entries, "({name:?}, include_bytes!({path:?})),")?;
            }
        }
        let folder = format!("{name}-{:016x}", hasher.finish());
        writeln!(code, "Library {{ folder: {folder:?}, files: &[{entries}] }},")?;
        folders.insert(name, folder);
    }
    // A package has a lock file of its own, and a checkout has the workspace's.
    let own = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let lock = own.ancestors().take(2).map(|folder| folder.join("Cargo.lock")).find(|lock| lock.exists());
    writeln!(code, "];\nconst LOCK_FILE: &str = {:?};", lock.map_or(Ok(String::new()), |lock| read(&lock))?)?;
    Ok(fs::write(Path::new(&env::var("OUT_DIR")?).join("libraries.rs"), code)?)
}

fn read(path: &Path) -> Result<String> {
    println!("cargo::rerun-if-changed={}", path.display());
    Ok(fs::read_to_string(path)?)
}

fn root(name: &str) -> Result<PathBuf> {
    let prefix = format!("DEP_{}_", name.to_uppercase().replace('-', "_"));
    let wanted = |key: &str| key.starts_with(&prefix) && key.ends_with("_ROOT");
    let found = env::vars_os().find(|(key, _)| key.to_str().is_some_and(wanted));
    Ok(found.ok_or_else(|| format!("{name} did not say where its sources are"))?.1.into())
}

fn list(folder: &Path, prefix: &str, unused: &[&str], files: &mut BTreeMap<String, PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if !entry.path().is_dir() {
            files.insert(format!("{prefix}/{name}"), entry.path());
        } else if !unused.contains(&&*name) {
            list(&entry.path(), &format!("{prefix}/{name}"), &[], files)?;
        }
    }
    Ok(())
}

/// A manifest for the library alone, which inherits nothing and finds our other crates beside it.
fn manifest(root: &Path, folders: &BTreeMap<&str, String>) -> Result<String> {
    let mut manifest: Table = read(&root.join("Cargo.toml"))?.parse()?;
    manifest.retain(|key, _| matches!(key, "package" | "features" | "dependencies" | "target"));
    for (section, table) in manifest.iter_mut().filter_map(|(key, value)| Some((key, value.as_table_mut()?)))
    {
        if section == "package" {
            table.retain(|key, _| matches!(key, "name" | "version" | "edition"));
        }
        for (key, value) in table.iter_mut() {
            if value.get("workspace").is_some() {
                inherit(root, section, key, value)?;
            }
            if let (Some(folder), "dependencies", Value::Table(dependency)) =
                (folders.get(&**key), &**section, value)
            {
                dependency.retain(|key, _| !key.starts_with("registry"));
                dependency.insert("path".to_owned(), format!("../{folder}").into());
            }
        }
    }
    Ok(manifest.to_string())
}

/// Replaces `workspace = true` in a value by what the workspace says.
fn inherit(root: &Path, section: &str, key: &str, value: &mut Value) -> Result<()> {
    let workspace: Table = read(&root.with_file_name("Cargo.toml"))?.parse()?;
    let shared = workspace.get("workspace").and_then(|workspace| workspace.get(section)?.get(key));
    let mut own = value.as_table().cloned().unwrap_or_default();
    own.remove("workspace");
    *value = match shared.ok_or_else(|| format!("the workspace has no {section}.{key}"))?.clone() {
        Value::Table(shared) => Value::Table(shared.into_iter().chain(own).collect()),
        version if !own.is_empty() => {
            Value::Table(own.into_iter().chain([("version".to_owned(), version)]).collect())
        }
        plain => plain,
    };
    Ok(())
}
