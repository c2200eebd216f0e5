//! An explanation as one page that needs no script and loads nothing.

use std::fmt::{self, Display, Formatter, Write};

use epilog_interpreter::{Explanation, Step};

const STYLE: &str = include_str!("page.css");
/// An explanation with more steps than this starts with its deeper ones folded.
const UNFOLDED_STEPS: usize = 60;
/// Browsers give up on elements nested some hundreds deep, so deeper steps are listed at this depth.
const MAX_DEPTH: usize = 100;

/// It displays as the page.
pub(super) struct Page<'a>(pub(super) &'a Explanation);

impl Display for Page<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(explanation) = self;
        let goal = Escaped(explanation.goal());
        let VerdictStyle { class, words, .. } = VerdictStyle::of(explanation.holds());
        write!(
            out,
            r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{goal} {words}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1><code>{goal}</code> <span class="{class}">{words}</span></h1>
<p class="key">Under each step are its reasons. Click a step to fold or unfold them.</p>
<input type="checkbox" id="rules" checked> <label for="rules">Show the text of the rules</label>
<ul class="tree">
"#
        )?;
        write_steps(explanation.steps(), out)?;
        writeln!(out, "</ul>\n</body>\n</html>")
    }
}

fn write_steps(steps: &[Step], out: &mut Formatter<'_>) -> fmt::Result {
    let unfolded = unfolded_depth(steps);
    for (index, step) in steps.iter().enumerate() {
        let depth = step.depth.min(MAX_DEPTH);
        let next_depth = steps.get(index + 1).map_or(0, |next| next.depth.min(MAX_DEPTH));
        if next_depth > depth {
            let open = if depth < unfolded { " open" } else { "" };
            write!(out, "<li><details{open}><summary id=\"step{index}\">")?;
            write_line(step, out)?;
            writeln!(out, "</summary>")?;
            write_rule(step, out)?;
            writeln!(out, "<ul>")?;
        } else {
            write!(out, "<li><div id=\"step{index}\">")?;
            write_line(step, out)?;
            write!(out, "</div>")?;
            write_rule(step, out)?;
            writeln!(out, "</li>")?;
            for _ in next_depth..depth {
                writeln!(out, "</ul></details></li>")?;
            }
        }
    }
    Ok(())
}

/// The depth above which steps start unfolded: as deep as it can be while few steps show.
fn unfolded_depth(steps: &[Step]) -> usize {
    let steps_down_to = |depth| steps.iter().filter(|step| step.depth <= depth).count();
    // The depths of a tree have no gaps, so a tree with too many steps has too many within this range.
    match (0..=UNFOLDED_STEPS).find(|&depth| steps_down_to(depth) > UNFOLDED_STEPS) {
        Some(crowded) => crowded.saturating_sub(1).max(2),
        None => usize::MAX,
    }
}

fn write_line(step: &Step, out: &mut Formatter<'_>) -> fmt::Result {
    let VerdictStyle { class, words, mark } = VerdictStyle::of(step.holds);
    write!(out, r#"<span class="{class}" role="img" aria-label="{words}">{mark}</span> "#)?;
    write!(out, r#"<code>{}</code> <span class="note">{}</span>"#, Escaped(&step.goal), Escaped(&step.note))?;
    if let Some(index) = step.see {
        write!(out, r##" <a href="#step{index}">go there</a>"##)?;
    }
    Ok(())
}

fn write_rule(step: &Step, out: &mut Formatter<'_>) -> fmt::Result {
    match &step.place {
        Some(place) if place.text != step.goal => write!(out, "<pre>{}</pre>", Escaped(&place.text)),
        _ => Ok(()),
    }
}

/// How the page shows whether a goal holds.
struct VerdictStyle {
    class: &'static str,
    words: &'static str,
    mark: char,
}

impl VerdictStyle {
    fn of(holds: bool) -> Self {
        if holds {
            Self { class: "yes", words: "holds", mark: '✓' }
        } else {
            Self { class: "no", words: "does not hold", mark: '✗' }
        }
    }
}

/// Text that stays text in HTML.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, out: &mut Formatter<'_>) -> fmt::Result {
        let Self(text) = self;
        for character in text.chars() {
            match character {
                '&' => out.write_str("&amp;")?,
                '<' => out.write_str("&lt;")?,
                '>' => out.write_str("&gt;")?,
                '"' => out.write_str("&quot;")?,
                _ => out.write_char(character)?,
            }
        }
        Ok(())
    }
}
