//! Embeds the sources of the crates that a checker links against, so that `epilog build` needs nothing else of ours.
//!
//! They are `epilog-checker` and those of our crates that it depends on, as their manifests say. Each tells where it
//! is through its `links` metadata, whether that is a checkout or an unpacked package. Cargo passes that on only from
//! direct dependencies, so this package depends on them all.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::Write;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::{env, fs};

use toml::{Table, Value};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// The crate that a checker's `main` calls.
const CHECKER: &str = "epilog-checker";

/// How the names of our crates begin.
const OURS: &str = "epilog-";

fn main() -> Result<()> {
    let mut embedded = Embedded::default();
    let checker_folder = embedded.add(CHECKER)?;

    let mut code = String::new();
    writeln!(code, "const LIBRARIES: &[Library] = &[{}];", embedded.code)?;
    writeln!(code, "const CHECKER_FOLDER: &str = {checker_folder:?};")?;
    writeln!(code, "const LOCK_FILE: &str = {:?};", lock_file()?)?;
    fs::write(Path::new(&env::var("OUT_DIR")?).join("libraries.rs"), code)?;
    Ok(())
}

/// The crates that are embedded so far.
#[derive(Default)]
struct Embedded {
    /// The folder that each one is unpacked to, by its name.
    folders: BTreeMap<String, String>,
    /// A `Library` for each one, as Rust.
    code: String,
}

impl Embedded {
    /// Embeds a crate and those of ours that it depends on, and returns its folder.
    ///
    /// The folder is named for the crate's contents. They include its manifest, which names the folders of its
    /// dependencies, so a change in any of those gives a new name too.
    fn add(&mut self, name: &str) -> Result<String> {
        if let Some(folder) = self.folders.get(name) {
            return Ok(folder.clone());
        }
        let root = crate_root(name)?;
        let manifest = self.library_manifest(&root)?.to_string();
        let mut sources = BTreeMap::new();
        watch(&root.join("src"));
        list_files(&root.join("src"), "src", &mut sources)?;

        let mut hasher = DefaultHasher::new();
        manifest.hash(&mut hasher);
        let mut files = embedded_file("Cargo.toml", &format!("{manifest:?}.as_bytes()"));
        for (file, path) in &sources {
            (file, fs::read(path)?).hash(&mut hasher);
            files += &embedded_file(file, &contents(file, path));
        }
        let folder = format!("{name}-{:016x}", hasher.finish());
        writeln!(self.code, "Library {{ folder: {folder:?}, files: &[{files}] }},")?;
        self.folders.insert(name.to_owned(), folder.clone());
        Ok(folder)
    }

    /// A manifest for the library alone, which inherits nothing and finds our other crates beside it.
    fn library_manifest(&mut self, root: &Path) -> Result<Table> {
        let mut manifest: Table = read(&root.join("Cargo.toml"))?.parse()?;
        manifest.retain(|key, _| matches!(key, "package" | "features" | "dependencies" | "target"));

        let package = table(&mut manifest, "package").ok_or("a manifest has no package")?;
        package.retain(|key, _| matches!(key, "name" | "version" | "edition"));
        inherit(root, "package", package)?;

        self.link_dependencies(root, &mut manifest)?;
        for (_, platform) in table(&mut manifest, "target").into_iter().flatten() {
            let platform = platform.as_table_mut().ok_or("a manifest's target is not a table")?;
            platform.retain(|key, _| key == "dependencies");
            self.link_dependencies(root, platform)?;
        }
        Ok(manifest)
    }

    /// Spells out the dependencies under `parent`, and points those that are ours at their embedded copies.
    fn link_dependencies(&mut self, root: &Path, parent: &mut Table) -> Result<()> {
        let Some(dependencies) = table(parent, "dependencies") else { return Ok(()) };
        inherit(root, "dependencies", dependencies)?;
        for (name, dependency) in dependencies.iter_mut().filter(|(name, _)| name.starts_with(OURS)) {
            let mut fields = spelled_out(dependency);
            fields.retain(|key, _| !key.starts_with("registry"));
            fields.insert("path".to_owned(), format!("../{}", self.add(name)?).into());
            *dependency = fields.into();
        }
        Ok(())
    }
}

fn embedded_file(name: &str, contents: &str) -> String {
    format!("SourceFile {{ name: {name:?}, contents: {contents} }},")
}

/// An expression for the bytes of a source file.
fn contents(name: &str, path: &Path) -> String {
    if name == "src/lib.rs" {
        // Cargo does not quiet a path dependency, and a user's flags may turn warnings into errors.
        format!("concat!(\"#![allow(warnings)]\", include_str!({path:?})).as_bytes()")
    } else {
        format!("include_bytes!({path:?})")
    }
}

/// The versions that this command is built with. A package has a lock file of its own, and a checkout has the
/// workspace's.
fn lock_file() -> Result<String> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    for lock in [package.join("Cargo.lock"), package.with_file_name("Cargo.lock")] {
        if lock.exists() {
            return read(&lock);
        }
    }
    Ok(String::new())
}

/// Where one of our crates is, according to its own build script.
fn crate_root(name: &str) -> Result<PathBuf> {
    let prefix = format!("DEP_{}_", name.to_uppercase().replace('-', "_"));
    for (variable, value) in env::vars_os() {
        let variable = variable.to_string_lossy();
        if variable.starts_with(&prefix) && variable.ends_with("_ROOT") {
            return Ok(value.into());
        }
    }
    let advice = "give it `links` and a build script like epilog-term's, and make epilog-cli depend on it";
    Err(format!("{name} did not say where its sources are; {advice}").into())
}

/// Adds the files under a folder, by their names in the crate. The folder's own is `prefix`.
fn list_files(folder: &Path, prefix: &str, files: &mut BTreeMap<String, PathBuf>) -> Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let name = format!("{prefix}/{}", entry.file_name().to_string_lossy());
        if entry.path().is_dir() {
            list_files(&entry.path(), &name, files)?;
        } else {
            files.insert(name, entry.path());
        }
    }
    Ok(())
}

/// Replaces each `workspace = true` in a section of a crate's manifest by what the workspace says.
fn inherit(root: &Path, section: &str, entries: &mut Table) -> Result<()> {
    for (key, value) in entries.iter_mut().filter(|(_, value)| value.get("workspace").is_some()) {
        let manifest: Table = read(&root.with_file_name("Cargo.toml"))?.parse()?;
        let shared = manifest.get("workspace").and_then(|workspace| workspace.get(section)?.get(key));
        let shared = shared.ok_or_else(|| format!("the workspace has no {section}.{key}"))?;
        *value = if section == "package" { shared.clone() } else { merge_dependency(shared, value).into() };
    }
    Ok(())
}

/// A dependency of the workspace, with what a crate adds to it.
fn merge_dependency(shared: &Value, own: &Value) -> Table {
    let mut merged = spelled_out(shared);
    for (key, value) in spelled_out(own) {
        match (merged.get_mut(&key), value) {
            (Some(Value::Array(features)), Value::Array(more)) => features.extend(more),
            (_, value) => {
                merged.insert(key, value);
            }
        }
    }
    merged.remove("workspace");
    merged
}

/// A dependency as a table, also where it is written as a bare version.
fn spelled_out(dependency: &Value) -> Table {
    match dependency {
        Value::Table(fields) => fields.clone(),
        version => Table::from_iter([("version".to_owned(), version.clone())]),
    }
}

fn table<'a>(parent: &'a mut Table, key: &str) -> Option<&'a mut Table> {
    parent.get_mut(key)?.as_table_mut()
}

fn read(path: &Path) -> Result<String> {
    watch(path);
    Ok(fs::read_to_string(path)?)
}

/// Has Cargo run this script again when the file or folder changes.
fn watch(path: &Path) {
    println!("cargo::rerun-if-changed={}", path.display());
}
