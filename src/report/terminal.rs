//! The summary that `fuzz` and `merge` end with.

use std::io::{self, Write};

use super::{PAGE, PROVISIONAL, RULES_IN_DOUBT, Report};
use crate::campaign::FINDINGS;
use crate::text::counted;
use crate::text::inert;
use crate::triage::Finding;

const FINDINGS_SHOWN: usize = 10;
const PROGRAM_LINES_SHOWN: usize = 25;
const OUTPUT_LINES_SHOWN: usize = 4;
const LINE_WIDTH: usize = 200;

impl Report<'_> {
    pub fn write_summary(&self, out: &mut impl Write) -> io::Result<()> {
        for (index, checker) in self.campaign.options.checkers.iter().enumerate() {
            writeln!(out, "{}: {}", inert(&checker.name), self.standing(index))?;
            for finding in self.findings_of(&checker.name).take(FINDINGS_SHOWN) {
                self.write_finding(out, finding)?;
            }
            if let more @ 1.. = self.findings_of(&checker.name).skip(FINDINGS_SHOWN).count() {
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
        write_excerpt(out, &finding.program, PROGRAM_LINES_SHOWN)?;
        writeln!(out, "  rules:   {}\n  checker: {}", finding.expected, inert(&finding.actual))?;
        write_excerpt(out, &finding.output, OUTPUT_LINES_SHOWN)?;
        if finding.rules_in_doubt {
            writeln!(out, "  {RULES_IN_DOUBT}")?;
        }
        writeln!(out, "  replay:  {}", self.replay_command(finding))
    }
}

fn write_excerpt(out: &mut impl Write, text: &str, lines: usize) -> io::Result<()> {
    for line in text.lines().take(lines) {
        writeln!(out, "      {}", inert(&line.chars().take(LINE_WIDTH).collect::<String>()))?;
    }
    match text.lines().skip(lines).count() {
        0 => Ok(()),
        more => writeln!(out, "      ({} more)", counted(more, "line")),
    }
}
