//! The files that Canvas and Moodle import, and the list of marks that are in neither.

use anyhow::Result;

use super::Grades;
use crate::grading::roster::{Claim, Recipient, Roster};
use crate::grading::sheet;

impl Grades<'_> {
    fn points_of(&self, claim: &Claim, out_of: f64) -> String {
        self.grades[claim.submission].points(out_of).to_string()
    }

    pub(super) fn canvas_sheet(&self) -> Result<String> {
        // An id from another platform is left out, since in Canvas it could belong to a different student.
        let has_canvas_ids = self.roster.is_some_and(|roster| roster.worksheet.is_none());
        let row = |claim: &Claim| {
            let [name, id, section]: [&str; 3] = match *claim.recipient.as_ref().ok()? {
                Recipient::Listed(entry) => [&entry.name, if has_canvas_ids { &entry.id } else { "" }, &entry.section],
                Recipient::CanvasUser(id) => [&claim.person.name, id, ""],
                Recipient::Named => [&claim.person.name, "", ""],
            };
            Some([name, id, section, &self.points_of(claim, self.points)].map(str::to_owned))
        };
        let headings = ["Student", "ID", "Section", self.assignment].map(str::to_owned);
        sheet::write([headings].into_iter().chain(self.register.claims.iter().filter_map(row)))
    }

    /// The rows of the worksheet that get a mark, which is out of the worksheet's own maximum.
    pub(super) fn moodle_sheet(&self) -> Result<Option<String>> {
        let Some(Roster { worksheet: Some(worksheet), .. }) = self.roster else { return Ok(None) };
        let row = |claim: &Claim| {
            let Ok(Recipient::Listed(entry)) = claim.recipient else { return None };
            let mut cells = entry.cells.clone();
            cells[worksheet.grade_column] = self.points_of(claim, worksheet.most);
            Some(cells)
        };
        sheet::write([worksheet.headings.clone()].into_iter().chain(self.register.claims.iter().filter_map(row)))
            .map(Some)
    }

    /// Each mark that goes to no one: the person, the submission, the points and the reason.
    pub fn left_out(&self) -> Vec<[String; 4]> {
        let row = |claim: &Claim| {
            let (key, reason) = (&self.grades[claim.submission].submission.key, claim.recipient.as_ref().err()?);
            Some([&claim.person.name, key, &self.points_of(claim, self.points), reason].map(String::clone))
        };
        self.register.claims.iter().filter_map(row).collect()
    }

    pub(super) fn left_out_sheet(&self) -> Result<Option<String>> {
        let (headings, rows) =
            (["Student", "Submission", self.assignment, "Reason"].map(str::to_owned), self.left_out());
        (!rows.is_empty()).then(|| sheet::write([headings].into_iter().chain(rows))).transpose()
    }
}
