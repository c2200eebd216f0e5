//! How much each crate of a checker is optimised. Optimising is most of what the first build costs.

use std::env;

/// The profile's name.
pub const NAME: &str = "checker";

/// Cargo's variable for the profile's level of optimisation.
const LEVEL_VARIABLE: &str = "CARGO_PROFILE_CHECKER_OPT_LEVEL";

/// It states everything that matters, so that a user's `release` settings do not.
///
/// Link-time optimisation is off: it saves a few percent of the instructions, and makes a build ten times as long.
/// A library is one unit of code generation, which takes the least work, and libraries are compiled side by side. The
/// rules come last and alone, so they are split among the cores. Settings for a package undo the profile's `strip`.
const SETTINGS: &str = r#"
inherits = "release"
opt-level = 3
codegen-units = 1
lto = false
panic = "abort"
debug = false
debug-assertions = false
overflow-checks = false
incremental = false
strip = true
package.checker = { codegen-units = 16, strip = true }
"#;

/// Crates that run for a moment in each process, and not for each fact or request. They are not optimised.
///
/// Their generic and inline functions are compiled where they are used, and are optimised if that crate is.
const COLD: &[&str] = &[
    "annotate-snippets",
    "anstyle",
    "clap_builder",
    "clap_lex",
    "epilog-checker",
    "epilog-compiler",
    "petgraph",
];

/// Crates that only some files keep busy. They are optimised for size, which takes half the work.
const WARM: &[&str] = &["encoding_rs"];

/// The profile, as a section of a manifest.
pub fn section() -> String {
    let mut section = format!("[profile.{NAME}]{SETTINGS}");
    for name in COLD {
        section += &format!("package.{name}.opt-level = 0\n");
    }
    // Cargo would let these win over the level that the user asks for.
    if env::var_os(LEVEL_VARIABLE).is_none() {
        for name in WARM {
            section += &format!("package.{name}.opt-level = \"s\"\n");
        }
    }
    section
}
