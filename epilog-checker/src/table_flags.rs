//! The flags that settle how an ambiguous file is read.

use clap::{Arg, ArgAction, ArgMatches};
use epilog_session::load::{DecimalMark, EmptyCells, LoadOptions, NamedEncoding};

fn flag(name: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).help(help).global(true).help_heading("Reading tables")
}

/// The flags, for a command line to take.
pub(crate) fn flags() -> [Arg; 6] {
    [
        flag("header", "The first row of each table, or of those named, is a header")
            .value_name("RELATIONS")
            .action(ArgAction::Append)
            .num_args(0..)
            .require_equals(true)
            .value_delimiter(','),
        flag("no-header", "The first row of any other table is data").action(ArgAction::SetTrue),
        flag("separator", "What stands between cells, as in ';' or tab [default: found from the file]")
            .value_name("CHARACTER")
            .value_parser(separator),
        flag("decimal", "The decimal mark of numbers [default: found from the file]")
            .value_name("MARK")
            .value_parser(["point", "comma"]),
        flag(
            "empty",
            "Skip a row with an empty cell, or read the cell as the empty text [default: an error]",
        )
        .value_name("HOW")
        .value_parser(["skip", "text"]),
        flag(
            "encoding",
            "The encoding of any data file without a byte-order mark, as in windows-1251 \
             [default: found from the file]",
        )
        .value_name("NAME")
        .value_parser(encoding),
    ]
}

/// What the flags of a command line say.
pub(crate) fn read(matches: &ArgMatches) -> LoadOptions {
    let word = |name| matches.get_one::<String>(name);
    LoadOptions {
        header: matches.get_many::<String>("header").map(|names| names.cloned().collect()),
        no_header: matches.get_flag("no-header"),
        separator: matches.get_one("separator").copied(),
        decimal: word("decimal")
            .map(|mark| if mark == "point" { DecimalMark::Point } else { DecimalMark::Comma }),
        empty: word("empty").map(|how| if how == "skip" { EmptyCells::Skip } else { EmptyCells::Text }),
        encoding: matches.get_one("encoding").copied(),
    }
}

fn separator(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | b"\\t" | b"\t" => Ok(b'\t'),
        &[sign] if sign.is_ascii_punctuation() && !b"\"_.".contains(&sign) => Ok(sign),
        _ => Err("write one sign, such as ',', ';' or '|', or the word tab"),
    }
}

fn encoding(name: &str) -> Result<NamedEncoding, &'static str> {
    NamedEncoding::find(name)
        .ok_or("write a name such as utf-8, windows-1252, windows-1251, shift_jis or gbk")
}
