//! An explanation as one page that needs no script and loads nothing.

use std::fmt::{self, Display, Write as _};
use std::io::{self, Write};

use epilog_interpreter::{Explanation, Step};

const STYLE: &str = include_str!("page.css");
/// An explanation with more steps than this starts with its deeper ones folded.
const UNFOLDED_STEPS: usize = 60;
/// Browsers give up on elements nested some hundreds deep, so deeper steps are listed at this depth.
const MAX_DEPTH: usize = 100;

pub(super) fn write(explanation: &Explanation, out: &mut impl Write) -> io::Result<()> {
    let (goal, steps) = (Escaped(explanation.goal()), explanation.steps());
    let (class, verdict) = verdict(explanation.holds());
    write!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{goal} {verdict}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1><code>{goal}</code> <span class="{class}">{verdict}</span></h1>
<p class="key">Under each step are its reasons. Click a step to fold or unfold them.</p>
<input type="checkbox" id="rules" checked> <label for="rules">Show the text of the rules</label>
<ul class="tree">
"#
    )?;
    let depth = |index: usize| steps.get(index).map_or(0, |step| step.depth.min(MAX_DEPTH));
    let unfolded = unfolded_depth(steps);
    for (index, step) in steps.iter().enumerate() {
        let (here, next) = (depth(index), depth(index + 1));
        if next > here {
            let open = if here < unfolded { " open" } else { "" };
            writeln!(out, "<li><details{open}><summary id=\"step{index}\">{}</summary>", Line(step))?;
            writeln!(out, "{}<ul>", RuleText(step))?;
        } else {
            writeln!(out, "<li><div id=\"step{index}\">{}</div>{}</li>", Line(step), RuleText(step))?;
            (next..here).try_for_each(|_| writeln!(out, "</ul></details></li>"))?;
        }
    }
    writeln!(out, "</ul>\n</body>\n</html>")
}

fn verdict(holds: bool) -> (&'static str, &'static str) {
    if holds { ("yes", "holds") } else { ("no", "does not hold") }
}

/// The greatest depth down to which the steps are few enough to show at first.
fn unfolded_depth(steps: &[Step]) -> usize {
    let mut depths: Vec<_> = steps.iter().map(|step| step.depth).collect();
    depths.sort_unstable();
    depths.get(UNFOLDED_STEPS).map_or(usize::MAX, |depth| depth.saturating_sub(1).max(2))
}

struct Line<'a>(&'a Step);

impl Display for Line<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (step, (class, verdict)) = (self.0, verdict(self.0.holds));
        let (mark, goal, note) =
            (if step.holds { '✓' } else { '✗' }, Escaped(&step.goal), Escaped(&step.note));
        write!(f, r#"<span class="{class}" role="img" aria-label="{verdict}">{mark}</span> "#)?;
        write!(f, r#"<code>{goal}</code> <span class="note">{note}</span>"#)?;
        step.see.map_or(Ok(()), |index| write!(f, r##" <a href="#step{index}">go there</a>"##))
    }
}

struct RuleText<'a>(&'a Step);

impl Display for RuleText<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let place = self.0.place.as_ref().filter(|place| place.text != self.0.goal);
        place.map_or(Ok(()), |place| write!(f, "<pre>{}</pre>", Escaped(&place.text)))
    }
}

/// Text that stays text in HTML.
struct Escaped<'a>(&'a str);

impl Display for Escaped<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.chars().try_for_each(|character| match character {
            '&' => f.write_str("&amp;"),
            '<' => f.write_str("&lt;"),
            '>' => f.write_str("&gt;"),
            '"' => f.write_str("&quot;"),
            _ => f.write_char(character),
        })
    }
}
