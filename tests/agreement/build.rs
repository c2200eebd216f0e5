//! Compiles the cases, the programs for the limits and some random programs and games, all into one crate.

#[expect(dead_code, reason = "the tests use the rest")]
mod generator;

use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

use crate::generator::games::game;
use crate::generator::{extremes, sample, setting};
use epilog_compiler::{Source, check, emit, plan};
use epilog_runtime::Dialect;
use quote::{format_ident, quote};

/// A program's name, its rules, and whether it is in the EpilogJS dialect.
type Entry = (String, String, bool);

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=cases");
    println!("cargo::rerun-if-env-changed=EPILOG_SEED");
    println!("cargo::rerun-if-env-changed=EPILOG_PROGRAMS");
    println!("cargo::rerun-if-env-changed=EPILOG_GAMES");
    println!("cargo::rerun-if-env-changed=EPILOG_CASES");
    let mut entries = Vec::new();
    let wanted = env::var("EPILOG_CASES").ok();
    for file in fs::read_dir("cases")? {
        let path = file?.path();
        if wanted.as_ref().is_none_or(|wanted| path.ends_with(format!("{wanted}.toml"))) {
            entries.append(&mut cases(&path)?);
        }
    }
    if wanted.is_none() {
        entries.extend((0..).zip(extremes()).map(|(n, text)| (format!("extreme.{n}"), text, false)));
    }
    let first = setting("EPILOG_SEED", 0);
    for seed in first..first + setting("EPILOG_PROGRAMS", 24) {
        let program = sample(seed, 0);
        entries.push((format!("random.{seed}"), program.text, program.dialect));
    }
    entries.sort();
    let (mut code, mut table) = (String::new(), Vec::new());
    for (n, (name, text, dialect)) in entries.iter().enumerate() {
        let module = format_ident!("program_{n}");
        code += &format!("// {name}\npub mod {module} {{ {} }}\n", compile(name, text, *dialect, false)?);
        table.push(quote!(Compiled {
            name: #name,
            text: #text,
            dialect: #dialect,
            starting: epilog_runtime::starting::<generated::#module::Rules>,
        }));
    }
    let mut players = Vec::new();
    for seed in first..first + setting("EPILOG_GAMES", 8) {
        let module = format_ident!("game_{seed}");
        code +=
            &format!("pub mod {module} {{ {} }}\n", compile(&module.to_string(), &game(seed), false, true)?);
        players.push(quote!((#seed, play::<generated::#module::Board>)));
    }
    let folder = PathBuf::from(env::var("OUT_DIR")?);
    fs::write(folder.join("modules.rs"), code)?;
    fs::write(folder.join("table.rs"), quote!([#(#table),*]).to_string())?;
    fs::write(folder.join("players.rs"), quote!([#(#players),*]).to_string())?;
    Ok(())
}

/// The programs of a file of cases. Each `value` to check becomes a view.
fn cases(path: &Path) -> Result<Vec<Entry>, Box<dyn Error>> {
    let stem = path.file_stem().unwrap_or_default().display();
    let mut entries = Vec::new();
    for (name, case) in fs::read_to_string(path)?.parse::<toml::Table>()? {
        let mut text = case.get("rules").and_then(toml::Value::as_str).unwrap_or_default().to_owned();
        for (n, (term, _)) in
            case.get("value").and_then(toml::Value::as_table).into_iter().flatten().enumerate()
        {
            text += &format!("\nvalue_{n}(V) :- evaluate({term},V)");
        }
        entries.push((format!("{stem}.{name}"), text, case.get("dialect").is_some()));
    }
    Ok(entries)
}

fn compile(name: &str, text: &str, dialect: bool, game: bool) -> Result<String, String> {
    let checked = check(
        vec![Source::new("rules.epilog", text)],
        if dialect { Dialect::EpilogJs } else { Dialect::Textbook },
    );
    let program = checked.program.as_ref().ok_or_else(|| format!("{name}: {}", checked.render()))?;
    println!("compiling {name}");
    let plan = plan::plan(program, plan::PlanOptions { game });
    Ok(emit::emit(program, &plan, &quote!(::epilog_runtime)).to_string())
}
