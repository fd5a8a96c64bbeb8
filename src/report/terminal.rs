//! The summary that `fuzz` and `merge` end with.

use std::io::{self, Write};

use super::{PAGE, PROVISIONAL, RULES_IN_DOUBT, Report, typeset};
use crate::fuzzing::campaign::FINDINGS;
use crate::fuzzing::triage::Finding;
use crate::text::counted;
use crate::text::inert;

const FINDINGS_SHOWN: usize = 10;
const PROGRAM_LINES_SHOWN: usize = 25;
const OUTPUT_LINES_SHOWN: usize = 4;
const LINE_WIDTH: usize = 400;

impl Report<'_> {
    pub fn write_summary(&self, out: &mut impl Write) -> io::Result<()> {
        for (index, checker) in self.campaign.options.checkers.iter().enumerate() {
            writeln!(out, "{}: {}", inert(&checker.name), self.standing(index))?;
            let new = || self.findings_of(&checker.name).filter(|finding| !finding.known);
            for finding in new().take(FINDINGS_SHOWN) {
                self.write_finding(out, finding)?;
            }
            if let more @ 1.. = new().skip(FINDINGS_SHOWN).count() {
                writeln!(out, "\n  and {more} more, in the report")?;
            }
            writeln!(out)?;
        }
        if self.conclusion.provisional {
            writeln!(out, "{PROVISIONAL}")?;
        }
        writeln!(out, "{}\n{}", self.programs(), self.conclusion.coverage)?;
        writeln!(out, "wrote {} and {}", self.folder.join(FINDINGS).display(), self.folder.join(PAGE).display())
    }

    fn write_finding(&self, out: &mut impl Write, finding: &Finding) -> io::Result<()> {
        writeln!(out, "\n  {}", inert(&finding.summary))?;
        writeln!(out, "  {}, seen {}; smallest program:", finding.kind, counted(finding.count, "time"))?;
        write_excerpt(out, &typeset::underlined(&finding.program, finding.phrase.as_ref()), PROGRAM_LINES_SHOWN)?;
        writeln!(out, "  rules:   {}\n  checker: {}", finding.expected, inert(&finding.actual))?;
        write_excerpt(out, &finding.output, OUTPUT_LINES_SHOWN)?;
        if let Some(advice) = &finding.advice {
            writeln!(out, "  {}", inert(advice))?;
        }
        if let Some(mutant) = self.mutant_of(finding).filter(|_| self.shows_prolog) {
            writeln!(out, "  clause:  {}", inert(&mutant.location.to_string()))?;
            write_excerpt(out, mutant.location.text().trim(), PROGRAM_LINES_SHOWN)?;
        }
        if finding.rules_in_doubt {
            writeln!(out, "  {RULES_IN_DOUBT}")?;
        }
        writeln!(out, "  replay:  {}", self.replay_command(finding))
    }
}

/// The last line is always shown, as that is where a Python traceback says what went wrong.
fn write_excerpt(out: &mut impl Write, text: &str, first_lines: usize) -> io::Result<()> {
    let count = text.lines().count();
    let left_out = if count > first_lines + 2 { first_lines..count - 1 } else { count..count };
    for (index, line) in text.lines().enumerate() {
        if index == left_out.start {
            writeln!(out, "      ({} left out)", counted(left_out.len(), "line"))?;
        } else if !left_out.contains(&index) {
            writeln!(out, "      {}", inert(&line.chars().take(LINE_WIDTH).collect::<String>()))?;
        }
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    #[test]
    fn an_excerpt_keeps_the_first_lines_and_the_last() {
        for (text, expected) in [("", ""), ("a\nb\nc\nd", "a b c d"), ("a\nb\nc\nd\ne\n", "a b (2 lines left out) e")] {
            let mut out = Vec::new();
            super::write_excerpt(&mut out, text, 2).unwrap();
            assert_eq!(crate::text::abridged(str::from_utf8(&out).unwrap(), 80), expected);
        }
    }
}
